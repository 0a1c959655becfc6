"""What recovery adds to other pages: the home page, and each request's."""

from itertools import groupby, islice
from typing import Any

from django.db.models import Q

from recovery.claims.queries import claims_visible_to
from recovery.recoverable.queries import recoverable_by
from rlcr.accounts.access import Request
from rlcr.accounts.models import Role, User
from rlcr.cases.models import Case
from rlcr.changes.models import AutomatedRequest, ManualRequest


def on_home(request: Request, user: User) -> dict[str, Any] | None:
    """The five most pressing trade dates, each with its resources."""
    if user.is_iso or not (rows := recoverable_by(user)):
        return None
    days = [list(same) for _, same in islice(groupby(rows, lambda row: row.trade_date), 5)]
    resources = [(same[0], sorted({row.resource.res_id for row in same})) for same in days]
    return {"count": len(rows), "days": resources}


def on_automated_request(request: Request, automated: AutomatedRequest) -> dict[str, Any] | None:
    return _beside(automated, request.user, with_claims=True)


def on_case(request: Request, case: Case) -> dict[str, Any] | None:
    """A case's page already lists the claims that share its subject."""
    return _beside(case, request.user, with_claims=False) if isinstance(case, ManualRequest) else None


def _beside(made: AutomatedRequest | ManualRequest, user: User, *, with_claims: bool) -> dict[str, Any] | None:
    same = Q(resource=made.resource_id, trade_date=made.trade_date, market=made.market)
    rows = [] if user.is_iso else recoverable_by(user, same)
    row = next((row for row in rows if any(ground.request == made for ground in row.grounds)), None)
    claims = list(claims_visible_to(user).filter(same)) if with_claims else []
    if not (row or claims):
        return None
    return {"row": row, "claims": claims, "may_claim": user.holds(Role.SUBMITTER, made.sc_id)}
