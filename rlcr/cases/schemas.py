"""A case as the API gives it."""

from datetime import date, datetime
from typing import Any

from pydantic import BaseModel, ConfigDict

from rlcr.accounts.models import User
from rlcr.cases import timeline
from rlcr.cases.evidence.api import EvidenceOut
from rlcr.cases.models import Case, Deadline, Entry
from rlcr.cases.presenters import presenters
from rlcr.cases.queries import find_case, load_record, open_actions


class DeadlineOut(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    name: str
    holder: str
    status: Deadline.Status
    due_on: date
    due_at: datetime
    started_at: datetime
    ended_at: datetime | None
    counted_from: date | None
    business_days: int | None


class EntryOut(BaseModel):
    at: datetime
    actor: str | None
    action: str
    summary: str
    text: str
    data: dict[str, Any]
    internal: bool


class CaseOut(BaseModel):
    """One case also has the fields of its kind; a list leaves those out."""

    model_config = ConfigDict(extra="allow")

    ref: str
    kind: str
    state: str
    title: str
    sc: str
    assignee: str | None
    waiting_on: str | None
    created_at: datetime
    received_at: datetime | None
    actions: list[str]
    deadlines: list[DeadlineOut]
    evidence: list[EvidenceOut]
    timeline: list[EntryOut]


def entry_json(entry: Entry, case: Case) -> dict[str, Any]:
    return {
        "at": entry.at,
        "actor": entry.actor_name or None,
        "action": entry.action,
        "summary": f"{entry.actor_name or 'The site'} {timeline.wording(entry, case)}",
        "text": entry.text,
        "data": {key.removeprefix("_"): value for key, value in entry.data.items()},
        "internal": entry.internal,
    }


def cases_json(cases: list[Any], user: User) -> list[dict[str, Any]]:
    """What every case has, for cases that are already their own kinds."""
    load_record(cases, user)
    return [
        {
            **{name: getattr(case, name) for name in ("ref", "kind", "state", "title", "created_at", "received_at")},
            "sc": case.sc.scid,
            "assignee": case.assignee.email if case.assignee and user.is_iso else None,
            "waiting_on": case.waiting_on or None,
            "actions": [action.step.name for action in open_actions(case, user)],
            "deadlines": case.all_deadlines,
            "evidence": case.files,
            "timeline": [entry_json(entry, case) for entry in case.timeline],
        }
        for case in cases
    ]


def case_json(ref: str, user: User) -> dict[str, Any]:
    """The answer for `response=CaseOut`."""
    case = find_case(ref, user)
    (shared,) = cases_json([case], user)  # This loads the record, which the presenter may read too.
    return {**presenters[case.kind].fields(case, user), **shared}
