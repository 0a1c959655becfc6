"""Storing evidence and putting it on cases. Once the ISO has a file, it is never replaced or deleted."""

import hashlib
import uuid
from copy import copy
from typing import Any

from django.core.files import File
from django.core.files.storage import default_storage
from django.db import transaction

from rlcr.accounts.access import require
from rlcr.accounts.models import SC, Role, User
from rlcr.cases import hooks
from rlcr.cases.actions.act import Act
from rlcr.cases.actions.common import contributor_role
from rlcr.cases.actions.engine import changing
from rlcr.cases.models import Case, Evidence
from rlcr.clock import queries as clock
from rlcr.rules.refusals import Conflict, NotAllowed, NotFound, Refusal, TooLarge

LARGEST_FILE = 100 * 1024 * 1024


def store(file: "File[Any]", *, by: User | None, **details: Any) -> Evidence:
    """Keep a file for `attach` or `put_in_locker`. Call it before taking a lock: storage can be slow."""
    name = file.name or "file"
    if not file.size:
        raise Refusal(f"{name} is empty. Save it again and upload that.", field="file")
    if file.size > LARGEST_FILE:
        raise TooLarge(f"{name} is over 100 MB. Split it or upload a smaller copy.", field="file")
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    key = uuid.uuid4().hex
    file.seek(0)
    key = default_storage.save(f"{key[:2]}/{key}", file)
    same = {"form_token": details.pop("form_token", None), "uploaded_by": by, "sha256": digest.hexdigest()}
    details |= {"file": key, "name": name, "size": file.size, "uploaded_at": clock.now()}
    if not same["form_token"]:
        return Evidence.objects.create(**same, **details)
    evidence, new = Evidence.objects.get_or_create(details, **same)
    if not new:  # A double click.
        default_storage.delete(key)
    return evidence


def _reread(evidence: Evidence) -> None:
    """Learn whether another click of the same button has placed it meanwhile."""
    if not evidence.sc_id:
        evidence.refresh_from_db(fields=["sc", "case"], from_queryset=Evidence.objects.select_for_update())


def _place(evidence: Evidence, sc: SC, case: Case | None) -> Evidence:
    if evidence.sc_id not in (None, sc.pk):
        raise NotFound("There is no such file.")
    if evidence.sc_id:
        source, evidence = evidence, copy(evidence)
        evidence.id, evidence.source, evidence.form_token = None, source, None
        evidence._state.adding = True
    evidence.sc, evidence.case = sc, case
    evidence.save()
    for hear in hooks.on_evidence:
        hear(evidence)
    return evidence


def put_in_locker(evidence: Evidence, sc: SC, *, by: User) -> Evidence:
    """Keep a file private to the SC until it offers it."""
    require(by, Role.SUBMITTER, sc.pk)
    with transaction.atomic():
        _reread(evidence)
        there = Evidence.objects.filter(sc=sc, case=None, file=evidence.file.name).first()
        return there or _place(evidence, sc, None)


def attach(act: Act, evidence: Evidence) -> Evidence:
    """Put a stored file on the act's case. One from a locker or another case is shared, not moved."""
    _reread(evidence)
    if evidence.sc_id and (there := act.case.evidence.filter(file=evidence.file.name).first()):
        return there
    evidence = _place(evidence, act.case.sc, act.case)
    if not act.case.is_private:
        act.record_evidence(evidence)
    return evidence


def check_may_add(case: Case, by: User) -> None:
    require(by, contributor_role(by), case.sc_id)
    if not case.is_open:
        raise Conflict(f"{case.ref} is {case.state_label.lower()}, so its evidence is complete.")


def offer_evidence(case: Case, evidence: Evidence, *, by: User) -> Evidence:
    """Put a file that the user can see on a case."""
    with changing(case, by) as act:
        check_may_add(act.case, by)
        if not Evidence.objects.visible_to(by).filter(pk=evidence.pk).exists():
            raise NotFound("There is no such file.")
        if evidence.internal and not by.is_iso:
            raise NotAllowed("Only ISO staff add internal files.")
        return attach(act, evidence)


def add_evidence(case: Case, file: "File[Any]", *, by: User, **details: Any) -> Evidence:
    if not Case.objects.visible_to(by).filter(pk=case.pk).exists():
        raise NotFound("There is no such case.")
    check_may_add(case, by)
    return offer_evidence(case, store(file, by=by, **details), by=by)


def remove_evidence(evidence: Evidence, *, by: User) -> None:
    """Take a file off a draft."""
    if evidence.case is None:
        raise Conflict("A file in the locker stays there, as proof of when it existed.")
    with changing(evidence.case, by) as act:
        require(by, contributor_role(by), act.case.sc_id)
        if not act.case.is_private:
            raise Conflict(
                "Evidence that has been submitted stays on the case. Add a corrected file instead."
            )
        key = evidence.file.name
        evidence.delete()
        if not Evidence.objects.filter(file=key).exists():
            transaction.on_commit(lambda: default_storage.delete(key), robust=True)
