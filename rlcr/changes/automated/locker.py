"""The evidence locker. A file is time-stamped and hashed, and the ISO learns nothing of it (30.11.3.2)."""

from collections.abc import Collection, Sequence
from typing import Any

from django.core.files import File
from django.db import transaction

from rlcr.accounts.access import require
from rlcr.accounts.models import SC, Role, User
from rlcr.cases.evidence.actions import put_in_locker, store
from rlcr.cases.models import Evidence
from rlcr.changes.automated.queries import locker_of
from rlcr.changes.models import AutomatedRequest
from rlcr.rules.refusals import NotFound, Refusal, refuse


def submits_for(user: User) -> list[SC]:
    return [sc for sc in SC.objects.visible_to(user) if user.holds(Role.SUBMITTER, sc.pk)]


def locker_owner(user: User, scid: str | None) -> SC:
    """The SC named, or the only one that the user submits for."""
    require(user, Role.SUBMITTER)
    own = submits_for(user)
    named = [sc for sc in own if not scid or sc.scid.upper() == scid.upper()]
    if len(named) != 1:
        raise Refusal(f"Say whose locker: {' or '.join(map(str, own))}.", field="sc")
    return named[0]


def locker_files(user: User, ids: Collection[int]) -> list[Evidence]:
    files = list(locker_of(user).filter(pk__in=ids)) if ids else []
    if len(files) < len(set(ids)):
        raise NotFound("Your locker has no such file.", field="evidence")
    return files


def add_to_locker(file: "File[Any]", sc: SC, *, by: User, **details: Any) -> Evidence:
    require(by, Role.SUBMITTER, sc.pk)
    return put_in_locker(store(file, by=by, **details), sc, by=by)


def evidence_refusals(scs: Collection[SC], files: Sequence[Evidence]) -> list[Refusal]:
    if not files or (len(scs) < 2 and all(file.sc_id in (None, sc.pk) for file in files for sc in scs)):
        return []
    message = "A file belongs to one Scheduling Coordinator. Send each one's requests with its own files."
    return [Refusal(message, field="evidence")]


def keep_evidence(requests: Sequence[AutomatedRequest], files: Sequence[Evidence], *, by: User) -> None:
    """Put files that the user has uploaded or found in the locker, and note which requests they support."""
    refuse(evidence_refusals({request.sc for request in requests}, files))
    with transaction.atomic():
        for file in files:
            put_in_locker(file, requests[0].sc, by=by).automated_requests.add(*requests)
