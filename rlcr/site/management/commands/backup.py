from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand

from rlcr.rules.refusals import Refusal, refuse
from rlcr.site.backup.layout import FILES, summary
from rlcr.site.backup.write import back_up


class Command(BaseCommand):
    help = "Write the database and the evidence to one file. Safe while the site runs."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **_: Any) -> None:
        try:
            manifest, lost = back_up(file)
        except OSError as error:
            raise Refusal(f"{file} could not be written: {error.strerror}.") from error
        self.stdout.write(f"Wrote {summary(manifest)} to {file}.")
        refuse(
            [
                Refusal(f"The evidence store has lost {name}. The backup keeps the copy from the one that it replaced.")
                if FILES + name in manifest["sha256"]
                else Refusal(f"The backup lacks {name}, which the evidence store has lost.")
                for name in lost
            ]
        )
