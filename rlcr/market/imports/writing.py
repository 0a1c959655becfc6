"""The one way in which market data changes: in bulk, with its history, and heard by the floors above."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from django.db import connection
from django.db.models import QuerySet

from rlcr.accounts.models import User
from rlcr.clock.queries import now
from rlcr.market import hooks
from rlcr.market.imports.reading import Reading
from rlcr.market.kinds import DataKind
from rlcr.market.kinds.base import Record
from rlcr.market.kinds.findings import Place
from rlcr.market.models import Batch, Revision

T = TypeVar("T")
CHUNK = 900  # Ids in one query, within the oldest SQLite's limit.
SAMPLE = 25
LOCK = int.from_bytes(b"market")


class Edit(NamedTuple):
    pk: int | None
    before: Record | None
    after: Record | None
    place: Place = ("", 0)


@dataclass
class Outcome:
    kind: str
    dry_run: bool
    rows: int
    added: int = 0
    changed: int = 0
    unchanged: int = 0
    skipped: int = 0  # Blank prices and repeated rows.
    warnings: list[str] = field(default_factory=list)
    effects: list[str] = field(default_factory=list)  # What follows, in the words of the floors above.
    sample: list[Revision] = field(default_factory=list)  # The first few changed rows, then added ones.

    def __str__(self) -> str:
        counts = f"{self.added:,} added, {self.changed:,} changed, {self.unchanged:,} unchanged"
        return counts + (f", {self.skipped:,} left out" if self.skipped else "")


def lock() -> None:
    """One change at a time, so that checks across rows hold. On SQLite the transaction is the lock."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [LOCK])


def differences(reading: Reading, *, merge: bool = True) -> list[Edit]:
    """The records that are new, or differ from what is stored. It empties the reading, to save memory."""
    kind, new = reading.kind, reading.records
    edits = []
    for pk, old in kind.records(_nearby(reading)):
        if found := new.pop(kind.identify(old), None):
            place, record = found
            if (record := kind.merge(record, old) if merge else record) == old:
                reading.unchanged += 1
                continue
            _warn_of_losses(reading, old, record)
            shared = tuple(value if value == was else was for was, value in zip(old, record, strict=True))
            edits.append(Edit(pk, shared, record, place))
    for key in list(new):
        place, record = new.pop(key)
        edits.append(Edit(None, None, record, place))
    new.clear()
    return edits


def _warn_of_losses(reading: Reading, old: Record, new: Record) -> None:
    """A row replaces the stored one whole, which may surprise someone who sent only the columns to change."""
    for column, was, value in zip(reading.kind.fields, old, new, strict=True):
        if (
            was
            and was != value
            and value in (column.default, ())
            and column.headers[0] not in reading.findings.headers
        ):
            reading.findings.gather(
                "The file lacks {}, so changed rows lose what they had there.", column.name
            )


def _nearby(reading: Reading) -> QuerySet[Any]:
    """Stored rows that the records could replace: a day's prices need not read years of them."""
    kind = reading.kind
    rows = kind.stored().order_by()
    for n, column in enumerate(kind.fields):
        if column.path == kind.dated_by and (days := {record[n] for _, record in reading.records.values()}):
            rows = rows.filter(**{f"{column.path}__range": (min(days), max(days))})
    return rows


def write(reading: Reading, edits: list[Edit], by: User | None, source: str, *, dry_run: bool) -> Outcome:
    """Call inside a transaction, which the caller rolls back after a dry run."""
    kind, findings = reading.kind, reading.findings
    outcome = Outcome(kind.name, dry_run, reading.rows, unchanged=reading.unchanged)
    if edits:
        ids = {names.field.path: names.save(by, findings) for names in reading.names}
        findings.problems.check()
        change, places = _store(kind, edits, ids, by)
        for row, column, cause in kind.review(change, findings):
            findings.refuse(places.get(row.pk, ("", 0)), column, cause)
        findings.problems.check()
        outcome.added = sum(edit.before is None for edit in edits)
        outcome.changed = len(edits) - outcome.added
        outcome.effects = [sentence for preview in hooks.previews for sentence in preview(change)]
        batch = Batch(at=now(), by=by, kind=kind.name, source=source)
        outcome.sample = [_revision(kind, batch, edit) for edit in edits[:SAMPLE]]
        if not dry_run:
            batch.save()
            for chunk in _chunks(edits):
                Revision.objects.bulk_create(_revision(kind, batch, edit) for edit in chunk)
            for listener in hooks.on_change:
                listener(change)
    outcome.skipped = max(0, reading.rows - reading.unchanged - len(edits))
    outcome.warnings = findings.warnings
    return outcome


def _store(
    kind: DataKind, edits: list[Edit], ids: dict[str, dict[str, int]], by: User | None
) -> tuple[hooks.Change, dict[int, Place]]:
    rows: Any = kind.model._default_manager
    columns = [column.name for column in kind.model._meta.concrete_fields if not column.primary_key]
    added: list[int] = []
    changed: list[int] = []
    deleted: list[Any] = []
    places: dict[int, Place] = {}
    for chunk in _chunks(edits):
        stored = rows.in_bulk([edit.pk for edit in chunk if edit.pk])
        written = []
        for edit in chunk:
            moved = edit.before and (
                not edit.after or kind.identify(edit.before) != kind.identify(edit.after)
            )
            if moved:  # To the floors above, a row under a new key is one deleted and one added.
                deleted.append(rows.get(pk=edit.pk))
            if not edit.after:
                stored[edit.pk].delete()
                continue
            row = _filled(kind, stored.get(edit.pk), edit.after, ids)
            kind.complete(row, edit.before)
            written.append((row, edit.place, changed if edit.before and not moved else added))
        rows.bulk_create(
            [row for row, _, _ in written], update_conflicts=True, unique_fields=["id"], update_fields=columns
        )
        for row, place, pks in written:
            places[row.pk] = place
            pks.append(row.pk)
    return hooks.Change(kind.name, by, Stored(rows, added), Stored(rows, changed), deleted), places


def _filled(kind: DataKind, row: Any, record: Record, ids: dict[str, dict[str, int]]) -> Any:
    values = {
        column.attribute: ids[column.path].get(value) if column.path in ids else value
        for column, value in zip(kind.fields, record, strict=True)
    }
    if row is None:
        return kind.model(**values)
    for name, value in values.items():
        setattr(row, name, value)
    return row


def _revision(kind: DataKind, batch: Batch, edit: Edit) -> Revision:
    subject = str((edit.after or edit.before or [""])[0])
    return Revision(
        batch=batch, subject=subject, before=kind.texts(edit.before), after=kind.texts(edit.after)
    )


def _chunks(items: Sequence[T]) -> Iterator[list[T]]:
    rest = iter(items)
    while chunk := list(islice(rest, CHUNK)):
        yield chunk


class Stored(Sequence[Any]):
    """Rows by id, loaded a few at a time, since an import may hold a million."""

    def __init__(self, rows: Any, pks: list[int]) -> None:
        self._rows, self._pks = rows, pks

    def __len__(self) -> int:
        return len(self._pks)

    def __getitem__(self, index: Any) -> Any:
        pks = self._pks[index]
        return Stored(self._rows, pks) if isinstance(index, slice) else self._rows.get(pk=pks)

    def __iter__(self) -> Iterator[Any]:
        for chunk in _chunks(self._pks):
            yield from self._rows.filter(pk__in=chunk).order_by("pk")
