from decimal import Decimal
from typing import Any

from ninja import Query, Router, Schema

from recovery.scalars.proposals import accept_proposal, proposals
from rlcr.accounts.access import Request
from rlcr.web.api import Amount, Day, Items, Paging, Text, page_of

router = Router(tags=["Recovery claims"])


class ProposalOut(Schema):
    resource: str
    scalar: Decimal
    claims: list[str]


class AcceptanceIn(Schema):
    first_day: Day
    last_day: Day
    scalar: Amount | None = None


class AcceptanceOut(Schema):
    warnings: list[str]


@router.get("/scalar-proposals", response=Items[ProposalOut])
def list_scalar_proposals(request: Request, paging: Query[Paging]) -> dict[str, Any]:
    return page_of(
        proposals(request.user),
        paging,
        lambda p: {"resource": p.resource.res_id, "scalar": p.scalar, "claims": [c.ref for c in p.claims]},
    )


@router.post("/scalar-proposals/{resource}/acceptance", response=AcceptanceOut)
def accept_scalar_proposal(request: Request, resource: Text, body: AcceptanceIn) -> dict[str, Any]:
    """Set the resource's feedback scalar for the period: the one proposed, unless you give another."""
    return {"warnings": list(accept_proposal(resource, by=request.user, **body.dict()).warnings)}
