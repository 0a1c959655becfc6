from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render

from rlcr.accounts.access import Request, needs
from rlcr.accounts.models import Role
from rlcr.market.forms import HistoryForm
from rlcr.market.kinds import KINDS
from rlcr.market.models import Revision
from rlcr.market.parameters import DEFINITIONS
from rlcr.market.views.revisions import changes
from rlcr.rules.pacific import end_of, instant
from rlcr.web.components import paged


@needs(Role.MONITOR)
def history(request: Request) -> HttpResponse:
    form = HistoryForm(request.GET)
    chosen = form.chosen()
    rows = Revision.objects.visible_to(request.user).select_related("batch__by").order_by("-pk")
    if "kind" in chosen:
        rows = rows.filter(batch__kind=chosen["kind"])
    if "q" in chosen:
        labelled = [name for name, one in DEFINITIONS.items() if chosen["q"].casefold() in one.label.casefold()]
        rows = rows.filter(Q(subject__icontains=chosen["q"]) | Q(subject__in=labelled))
    if "since" in chosen:
        rows = rows.filter(batch__at__gte=instant(chosen["since"]))
    if "until" in chosen:
        rows = rows.filter(batch__at__lt=end_of(chosen["until"]))
    page = paged(request, rows)
    revisions = [changes(revision, KINDS[revision.batch.kind]) for revision in page]
    return render(request, "market/history.html", {"form": form, "page": page, "revisions": revisions})
