from datetime import date, datetime
from decimal import Decimal
from typing import Any

from ninja import Field, Query, Router, Schema, Status

from audits.actions import offer_from_locker, open_audit
from audits.actions.opening import MOST_REQUESTS
from audits.models import Sample
from audits.queries import find_audit
from audits.selection.actions import draw_sample
from audits.selection.forms import WindowForm
from audits.selection.queries import Candidate, Window, never_audited, rank
from rlcr.accounts.access import Request, require
from rlcr.accounts.models import Role
from rlcr.cases.schemas import CaseOut, case_json
from rlcr.web.api import Day, Id, Items, Paging, Text, page_of

router = Router(tags=["Audits"])


class AuditIn(Schema):
    requests: list[Id] = Field(max_length=MOST_REQUESTS, description="Ids of one SC's automated requests.")
    message: Text = Field("", description="Added to the notice.")
    sample: Id | None = Field(None, description="The random sample that they were drawn in.")


@router.post("/audits", response={201: CaseOut})
def post_audit(request: Request, body: AuditIn) -> Status[dict[str, Any]]:
    sample = Sample.objects.filter(pk=body.sample).first() if body.sample else None
    audit = open_audit(body.requests, by=request.user, message=body.message, sample=sample)
    return Status(201, case_json(audit.ref, request.user))


@router.post("/audits/{ref}/offers", response=CaseOut)
def post_offer(request: Request, ref: Text) -> dict[str, Any]:
    """Offer the locker files that were kept for the audit's requests. They keep their first time stamps."""
    offer_from_locker(find_audit(ref, request.user), by=request.user)
    return case_json(ref, request.user)


class WindowIn(Schema):
    first_day: Day | None = Field(None, description="By default 30 days before today.")
    last_day: Day | None = Field(None, description="By default the last trade date whose market is open.")
    sc: Text | None = None

    def window(self) -> Window:
        return WindowForm(self.dict(include=set(WindowIn.model_fields))).window()


class CandidateOut(Schema):
    id: int = Field(alias="request.id")
    sc: str = Field(alias="request.sc.scid")
    resource: str = Field(alias="request.resource.res_id")
    trade_date: date = Field(alias="request.trade_date")
    market: str = Field(alias="request.market")
    component: str = Field(alias="request.component")
    implied_price: Decimal | None = Field(alias="price")
    points: int
    reasons: list[str]

    @staticmethod
    def resolve_reasons(candidate: Candidate) -> list[str]:
        return list(map(str, candidate.reasons))


@router.get("/audit-candidates", response=Items[CandidateOut])
def list_candidates(request: Request, where: Query[WindowIn], paging: Query[Paging]) -> dict[str, Any]:
    """Requests that were never audited, those with the most reasons for an audit first."""
    require(request.user, Role.MONITOR)
    return page_of(rank(never_audited(request.user, where.window())), paging)


class SampleIn(WindowIn):
    size: int = Field(ge=1, le=MOST_REQUESTS)
    seed: Text = Field("", max_length=100)


class SampleOut(Schema):
    id: int
    at: datetime
    seed: str
    first_day: date
    last_day: date
    population: list[int]
    drawn: list[int]


@router.post("/audit-samples", response={201: SampleOut})
def post_sample(request: Request, body: SampleIn) -> Status[Sample]:
    require(request.user, Role.REVIEWER)
    return Status(201, draw_sample(body.window(), by=request.user, size=body.size, seed=body.seed))
