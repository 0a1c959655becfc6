from collections.abc import Sequence
from datetime import datetime

from rlcr.cases.models import Case, Entry, Evidence
from rlcr.cases.tasks import soon
from rlcr.desk.models import FileText
from rlcr.desk.search.index import index_case, index_locker_file
from rlcr.desk.tasks import read_file


def on_entries(case: Case, entries: Sequence[Entry]) -> None:
    index_case(case)


def on_evidence(evidence: Evidence) -> None:
    """A case is indexed when the file's entry is written or its text is read, whichever comes first."""
    FileText.objects.bulk_create([FileText(evidence=evidence)], ignore_conflicts=True)
    if not evidence.case_id:
        index_locker_file(evidence)
    soon(read_file, evidence.pk)


def read_files_left_over(now: datetime) -> None:
    # Newest first, so that files which cannot be read hold up no other.
    for pk in FileText.objects.filter(unread=True).order_by("-pk").values_list("pk", flat=True)[:100]:
        soon(read_file, pk)
