from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand

from rlcr.site import demo, embedded, schema
from rlcr.site.demo import guide


class Command(BaseCommand):
    help = "Serve a simulation with made-up data, in a folder that is thrown away afterwards."

    def add_arguments(self, parser: ArgumentParser) -> None:
        embedded.add_port(parser)

    def handle(self, *, port: int, **_: Any) -> None:
        with embedded.listen(port) as listener:
            print("Making up the sample data...", flush=True)
            schema.migrate()
            demo.play()
            settings.DEMO = True
            print(guide.text())
            embedded.serve(listener)
