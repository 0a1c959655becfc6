from datetime import datetime

from celery import shared_task
from django.utils import timezone

from recovery.allowances.models import Version
from rlcr.cases.tasks import soon


@shared_task
def check_version(version_id: int) -> None:
    from recovery.allowances.claims.check import (
        run_check,  # It ends in an action, and actions queue this task.
    )

    run_check(version_id)


def resume_checks(now: datetime) -> None:
    """For the sweep: queue each check that no worker holds, having been lost with its worker or broker."""
    for pk in Version.objects.filter(check_due_at__lte=timezone.now()).values_list("pk", flat=True):
        soon(check_version, pk)
