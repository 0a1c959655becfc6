import io
import sys
from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand

from rlcr.accounts.activity import log_activity
from rlcr.market.kinds import KINDS, kind_named
from rlcr.tables import csv_chunks


class Command(BaseCommand):
    help = "Print one kind of market data as CSV that `import` reads back."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", help=", ".join(KINDS))

    def handle(self, *, kind: str, **options: Any) -> None:
        data = kind_named(kind)
        log_activity(None, "exported market data", kind)
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", newline="")  # Whatever the console's own habits.
        for chunk in csv_chunks(data.headers, data.table(data.stored())):
            self.stdout.write(chunk, ending="")
