from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from rlcr.accounts.access import Request
from rlcr.accounts.panels import filled
from rlcr.desk.hooks import home_panels


@require_safe
def home(request: Request) -> HttpResponse:
    main = filled([panel for panel in home_panels if panel.order < 100], request, request.user)
    side = filled([panel for panel in home_panels if panel.order >= 100], request, request.user)
    return render(request, "desk/home.html", {"main": main, "side": side})
