from typing import Any

from django.core.management.base import BaseCommand

from rlcr.cases.diagrams import manual_page


class Command(BaseCommand):
    help = "Print each kind of case's states, actions and deadlines, as Markdown."

    def handle(self, **_: Any) -> None:
        self.stdout.write(manual_page())
