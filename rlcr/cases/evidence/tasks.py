from datetime import datetime

from celery import shared_task
from django.conf import settings

from rlcr.cases.evidence.scanning import scan_waiting
from rlcr.cases.models import Evidence
from rlcr.cases.tasks import soon


@shared_task
def scan() -> None:
    scan_waiting()


def retry_scans(now: datetime) -> None:
    if settings.CLAMAV_URL and Evidence.objects.filter(scan=Evidence.Scan.WAITING).exists():
        soon(scan)
