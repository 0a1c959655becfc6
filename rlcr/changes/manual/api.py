from typing import Any

from ninja import Router, Schema, Status

from rlcr.accounts.access import Request
from rlcr.cases.schemas import CaseOut, case_json
from rlcr.changes.manual.actions import draft_request
from rlcr.rules.markets import Component, Market
from rlcr.web.api import Amount, Day, Text

router = Router(tags=["Manual requests"])


class ManualRequestIn(Schema):
    resource: Text
    trade_date: Day
    market: Market
    price: Amount
    volume: Amount
    components: list[Component]
    explanation: Text


@router.post("/manual-requests", response={201: CaseOut})
def post_manual_request(request: Request, body: ManualRequestIn) -> Status[dict[str, Any]]:
    """Make a draft. Add evidence to it, then take its `submit` action."""
    return Status(201, case_json(draft_request(by=request.user, **body.dict()).ref, request.user))
