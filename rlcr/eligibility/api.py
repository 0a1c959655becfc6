from datetime import date
from typing import Any

from ninja import Field, Query, Router, Schema

from rlcr.accounts.access import Request
from rlcr.eligibility.presenter import fields
from rlcr.eligibility.queries import periods_for
from rlcr.web.api import Items, Paging, Text, page_of

router = Router(tags=["Audits"])


class IneligibilityOut(Schema):
    ref: str
    sc: str
    state: str
    audit: str = Field(description="The audit whose notice set the period.")
    notice_date: date
    days: int
    first_day: date
    last_day: date = Field(description="By the count of days alone.")
    barred_through: date | None = Field(description="The last day in fact; null while a dispute lasts.")
    explanation: str


@router.get("/ineligibility", response=Items[IneligibilityOut])
def list_periods(request: Request, paging: Query[Paging], sc: Text = "") -> dict[str, Any]:
    """Periods past and present, oldest first."""
    periods = periods_for(request.user)
    return page_of(
        periods.filter(sc__scid__iexact=sc.strip()) if sc else periods,
        paging,
        lambda period: {"ref": period.ref, "sc": period.sc.scid, "state": period.state, **fields(period, request.user)},
    )
