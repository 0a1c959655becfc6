"""What automated requests add to other pages."""

from typing import Any

from rlcr.accounts.access import Request
from rlcr.cases.models import Case
from rlcr.changes.automated.queries import requests_beside

BESIDE = 10  # How many requests a case's page lists.


def on_case(request: Request, case: Case) -> dict[str, Any] | None:
    found = requests_beside(case, request.user, BESIDE + 1)
    return {"requests": found[:BESIDE], "more": found[BESIDE:]} if found else None
