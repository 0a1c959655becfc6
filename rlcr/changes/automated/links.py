from collections.abc import Sequence

from django.urls import reverse

from rlcr.changes.models import AutomatedRequest


def link_to(requests: Sequence[AutomatedRequest]) -> str:
    """A request's own page; for several, the list of their trade dates."""
    if len(requests) == 1:
        return requests[0].get_absolute_url()
    days = [request.trade_date for request in requests]
    return reverse("changes:automated_list", query={"first_day": str(min(days)), "last_day": str(max(days))})
