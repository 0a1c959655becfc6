import sys
from argparse import ArgumentParser
from getpass import getpass
from typing import Any

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.management import BaseCommand

from rlcr.accounts.actions import add_user, invite
from rlcr.accounts.activity import log_activity
from rlcr.accounts.models import Role, User
from rlcr.accounts.tokens import issue_token


class Command(BaseCommand):
    help = "Add a user, and the SC if it is new. Run it again to give the same user a role at another SC."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--role", required=True, type=str.lower, help=", ".join(Role.values))
        parser.add_argument("--sc", metavar="SCID", help="where a submitter or viewer acts")
        parser.add_argument("--name", default="", help="how pages show a new user")
        parser.add_argument("--token", action="store_true", help="ask nothing, and print an API token last")

    def handle(self, *, email: str, role: str, sc: str | None, name: str, token: bool, **options: Any) -> None:
        user = add_user(email, role, sc, name=name)
        self.stdout.write(f"{user.email} has the {role} role at {sc.upper() if sc else 'the ISO'}.")
        if token:
            self.stdout.write(issue_token(user, "Command line"))
        elif not user.has_usable_password() and not self.ask_for_password(user):
            link = invite(user, by=None, mail=False).link
            self.stdout.write(f"They can set a password here within three days:\n{link}")

    def ask_for_password(self, user: User) -> bool:
        while sys.stdin.isatty() and (password := getpass("Password (or Enter, for a link that sets one): ")):
            try:
                validate_password(password, user)
                if getpass("Again: ") != password:
                    raise ValidationError("The two passwords differ.")
            except ValidationError as error:
                self.stderr.write(" ".join(error.messages))
                continue
            user.set_password(password)
            user.save(update_fields=["password"])
            log_activity(None, "set password", user)
            return True
        return False
