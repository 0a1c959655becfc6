from collections.abc import Sequence
from datetime import datetime, timedelta

from django.utils import timezone

from rlcr.cases.models import Case, Entry, Evidence
from rlcr.cases.tasks import soon
from rlcr.desk.models import FileText
from rlcr.desk.search.index import index_case, index_locker_file
from rlcr.desk.tasks import read_file

RETRY_AFTER = timedelta(minutes=15)


def on_entries(case: Case, entries: Sequence[Entry]) -> None:
    index_case(case)


def on_evidence(evidence: Evidence) -> None:
    """A case is indexed when the file's entry is written or its text is read, whichever comes first."""
    FileText.objects.bulk_create([FileText(evidence=evidence)], ignore_conflicts=True)
    if not evidence.case_id:
        index_locker_file(evidence)
    soon(read_file, evidence.pk)


def read_files_left_over(now: datetime) -> None:
    """Each file that is queued goes to the back of the line, so those that cannot be read hold up no other."""
    due = FileText.objects.filter(unread=True, due_at__lte=timezone.now())
    for pk in due.order_by("due_at").values_list("pk", flat=True)[:100]:
        if due.filter(pk=pk).update(due_at=timezone.now() + RETRY_AFTER):  # Or another sweep has taken it.
            soon(read_file, pk)
