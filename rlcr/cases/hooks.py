"""Where floors above add to this one, when their app is ready."""

from collections.abc import Callable, Sequence
from datetime import datetime

from rlcr.accounts.panels import Panel
from rlcr.cases.models import Case, Entry, Evidence

# These run in the transaction that made the change.
on_entries: list[Callable[[Case, Sequence[Entry]], None]] = []  # All that one change added to a timeline.
on_evidence: list[Callable[[Evidence], None]] = []  # A file has reached a case or a locker.
on_removal: list[Callable[[Case], None]] = []  # A file has been taken off a draft.

# Every sweep calls these with the time. Each must be quick when idle, and safe to run twice at once.
# One that loops does each row under `tasks.alone`.
sweep_jobs: list[Callable[[datetime], None]] = []

case_panels: list[Panel[Case]] = []  # At the side of every case's page.
