from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from rlcr.accounts.access import Request
from rlcr.clock import queries as clock
from rlcr.market.queries import parameters_on


@require_safe
def terms(request: Request) -> HttpResponse:
    """The figures in it are today's parameters, so it cannot go stale."""
    return render(request, "desk/help.html", {"p": parameters_on(clock.today())})
