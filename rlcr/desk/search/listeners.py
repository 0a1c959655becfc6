from datetime import datetime

from rlcr.cases.models import Entry, Evidence
from rlcr.cases.tasks import soon
from rlcr.desk.models import FileText
from rlcr.desk.search.index import index_case, index_file
from rlcr.desk.tasks import read_files


def on_entry(entry: Entry) -> None:
    index_case(entry.case)


def on_evidence(evidence: Evidence) -> None:
    FileText.objects.get_or_create(evidence=evidence)
    index_file(evidence)
    soon(read_files)


def read_files_left_over(now: datetime) -> None:
    if FileText.objects.filter(unread=True).exists():
        soon(read_files)
