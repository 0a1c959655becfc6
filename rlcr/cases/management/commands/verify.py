from typing import Any

from django.core.management.base import BaseCommand

from rlcr.cases.models import Case, Entry, Evidence
from rlcr.cases.record.verify import findings
from rlcr.rules.refusals import Refusal


class Command(BaseCommand):
    help = "Check every timeline and every file against its hash, and name what differs."

    def handle(self, **_: Any) -> None:
        count = 0
        for finding in findings():
            self.stdout.write(finding)
            count += 1
        if count:
            raise Refusal(f"The record does not verify. Differences: {count:,}.")
        files = Evidence.objects.exclude(sc=None).values("file").distinct().count()
        self.stdout.write(
            f"The record verifies. Cases: {Case.objects.count():,}. "
            f"Timeline entries: {Entry.objects.count():,}. Files: {files:,}."
        )
