import logging
import os
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand
from django.db import connections

from rlcr.site.celery import QUEUES, app


class Command(BaseCommand):
    help = "Production: run a Celery worker."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--queue", action="append", choices=QUEUES, help="may be repeated; default all")
        parser.add_argument("--workers", type=int, help="processes; default one for each queue")

    def handle(self, *, queue: list[str] | None, workers: int | None, **_: Any) -> None:
        logging.captureWarnings(True)  # Celery warns before it would do this itself.
        queues = queue or QUEUES
        if hasattr(os, "nice") and queues != ["sweep"]:
            os.nice(15)  # On a host that also serves pages, mail and files wait for a submission.
        connections.close_all()  # The workers must not inherit one.
        alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
        size = f"--concurrency={workers or len(queues)}"
        app.start(["--quiet", "worker", f"--queues={','.join(queues)}", size, *alone])
