from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from rlcr.accounts.actions import invite, reset_two_step
from rlcr.accounts.models import User


class Command(BaseCommand):
    help = "Let a locked-out user back in: turn off their two-step sign-in, and print a password link."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")

    def handle(self, *, email: str, **options: Any) -> None:
        if not (user := User.objects.filter(email=email.strip().lower(), is_active=True).first()):
            raise CommandError(f"No active user has the address {email}.")
        reset_two_step(user, by=None)
        self.stdout.write(f"They can set a password here within three days:\n{invite(user, by=None, mail=False).link}")
