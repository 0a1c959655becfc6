from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand

from rlcr.market.imports import import_file
from rlcr.market.kinds import KINDS
from rlcr.rules.refusals import Refusal


class Command(BaseCommand):
    help = "Import market data from a CSV file or a workbook: all rows, or none."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", help=", ".join(KINDS))
        parser.add_argument("file", type=Path)
        parser.add_argument("--hub", default="", metavar="NAME", help="for gas prices with no hub column")
        parser.add_argument("--dry-run", action="store_true", help="say what would change, and change nothing")

    def handle(self, *, kind: str, file: Path, hub: str, dry_run: bool, **options: Any) -> None:
        try:
            opened = file.open("rb")
        except OSError as error:
            raise Refusal(f"{file} cannot be read: {error.strerror}.") from None
        with opened:
            if not opened.seekable():
                raise Refusal(f"{file} is a pipe. Save it as a file first.")
            outcome = import_file(kind, opened, by=None, hub=hub, source=file.name, dry_run=dry_run)
        for line in [*(f"Warning: {warning}" for warning in outcome.warnings), *outcome.effects]:
            self.stdout.write(line)
        self.stdout.write(f"{kind}: {outcome}." + (" This was a dry run: nothing was saved." if dry_run else ""))
