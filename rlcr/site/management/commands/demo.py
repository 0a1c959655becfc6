from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from rlcr.cases.story import PASSWORD
from rlcr.site import demo, embedded, schema


class Command(BaseCommand):
    help = "Serve a simulation with made-up data, in a folder that is thrown away afterwards."

    def add_arguments(self, parser: ArgumentParser) -> None:
        embedded.add_port(parser)

    def handle(self, *, port: int, **_: Any) -> None:
        with embedded.listen(port) as listener:
            print("Making up the sample data...", flush=True)
            schema.migrate()
            story = demo.play()
            print(f"\nSign in with the password {PASSWORD} as:\n")
            for user in story.cast:
                print(f"  {user.email:<24}{user.name}")
            print()
            embedded.serve(listener)
