"""The sweep: does whatever has fallen due. Running it late, twice or twice at once changes nothing."""

from django.utils import timezone

from rlcr.cases import hooks
from rlcr.cases.actions.engine import in_passing
from rlcr.cases.deadlines.actions import cases_to_redate, confirm_dates, redate
from rlcr.cases.deadlines.reminders import remind
from rlcr.cases.models import Case, Deadline, Heartbeat, Notice
from rlcr.cases.tasks import alone, left_to_the_sweep, send_mail, soon
from rlcr.clock import queries as clock


def _catch_up_dates() -> None:
    """For deadlines that were dated while a change of holidays or parameters was under way."""
    confirm_dates()
    for case in cases_to_redate():
        with alone(f"case {case.pk}"), left_to_the_sweep():
            redate(case)


def run_sweep() -> None:
    with alone("redating"):
        _catch_up_dates()
    now = clock.now()
    due = Deadline.objects.filter(wake_at__lte=now).order_by("wake_at").values_list("case_id", "case__kind")
    for case_id, kind in dict.fromkeys(due):
        with alone(f"case {case_id}"), left_to_the_sweep(), in_passing(Case(id=case_id, kind=kind)) as act:
            remind(act.case, act.deadlines, act.now)
    for job in hooks.sweep_jobs:
        with alone(job.__name__):
            job(now)
    if Notice.objects.filter(mail_due_at__lte=timezone.now()).exists():
        soon(send_mail)
    Heartbeat.objects.update_or_create(id=1, defaults={"at": timezone.now()})
