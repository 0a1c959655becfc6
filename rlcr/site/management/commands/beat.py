from typing import Any

from django.core.management.base import BaseCommand
from django.db import connections

from rlcr.site.celery import app


class Command(BaseCommand):
    help = "Production: run the scheduler, Celery beat. A second one does no harm."

    def handle(self, **_: Any) -> None:
        connections.close_all()
        app.start(["--quiet", "beat"])
