from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from rlcr.accounts.access import Request
from rlcr.accounts.models import User
from rlcr.eligibility.queries import bars_ahead, periods_for
from rlcr.web.components import paged


@require_safe
def index(request: Request) -> HttpResponse:
    periods = periods_for(request.user)
    context = {"current": periods.open(), "page": paged(request, periods.filter(waiting_on="").reverse())}
    return render(request, "eligibility/index.html", context)


def context(request: HttpRequest) -> dict[str, Any]:
    """For the banner that a barred SC sees on every page. Read only if a page shows it."""
    user = getattr(request, "user", None)
    return {"own_bars": lambda: bars_ahead(user)} if isinstance(user, User) and not user.is_iso else {}
