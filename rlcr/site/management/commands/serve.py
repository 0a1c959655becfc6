from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from rlcr.clock.actions import fix_mode
from rlcr.site import embedded


class Command(BaseCommand):
    help = "Run the site, its worker and its scheduler on this machine's loopback address."

    def add_arguments(self, parser: ArgumentParser) -> None:
        embedded.add_port(parser)
        parser.add_argument("--simulation", action="store_true", help="a clock to set, and no mail leaves")

    def handle(self, *, port: int, simulation: bool, **_: Any) -> None:
        with embedded.listen(port) as listener:
            fix_mode(simulation=simulation)
            embedded.serve(listener)
