"""What audits add to other pages."""

from typing import Any

from audits.selection.queries import TAKEN
from rlcr.accounts.access import Request
from rlcr.accounts.models import Role
from rlcr.changes.models import AutomatedRequest


def on_automated_request(request: Request, automated: AutomatedRequest) -> dict[str, Any] | None:
    findings = list(automated.findings.select_related("audit").order_by("audit"))
    may_open = request.user.holds(Role.REVIEWER) and not automated.findings.filter(TAKEN).exists()
    return {"findings": findings, "may_open": may_open} if findings or may_open else None
