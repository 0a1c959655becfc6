from datetime import date
from decimal import Decimal
from typing import Any

from ninja import Field, Query, Router, Schema
from pydantic import BaseModel

from rlcr.accounts.access import Request
from rlcr.desk.reports.declaration import By
from rlcr.desk.reports.forms import ScopeForm
from rlcr.desk.reports.table import Table, report_named
from rlcr.web.api import Day, Text

router = Router(tags=["Reports"])


class ReportQuery(Schema):
    first: Day | None = Field(None, description="With `last`, the period. By default, the last 12 months.")
    last: Day | None = None
    by: By | None = None


class RowOut(BaseModel):
    key: str
    figures: dict[str, int | Decimal]


class ReportOut(BaseModel):
    first: date
    last: date
    items: list[RowOut]
    totals: dict[str, int | Decimal]


@router.get("/reports/{slug}", response=ReportOut)
def get_report(request: Request, slug: Text, query: Query[ReportQuery]) -> dict[str, Any]:
    """The report at /reports/{slug}/, such as `manual-requests`."""
    report = report_named(slug)
    scope = ScopeForm(query.dict(), report).scope(request.user)
    table = Table.of(report, scope)
    items = [row._asdict() for row in table.rows]
    return {"first": scope.first, "last": scope.last, "items": items, "totals": table.totals}
