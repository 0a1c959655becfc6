from typing import Any

from django.http import Http404, HttpResponse, StreamingHttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRefresh

from recovery.allowances import layouts
from recovery.allowances.claims.actions import file_claim
from recovery.allowances.claims.forms import ClaimForm
from recovery.allowances.claims.presenter import figures_of
from recovery.allowances.claims.queries import claims_visible_to, find_version, sheets_of
from rlcr.accounts.access import Request, needs
from rlcr.accounts.activity import log_activity
from rlcr.accounts.models import Role
from rlcr.cases.actions.engine import open_from
from rlcr.tables import Sheet
from rlcr.web.components import paged
from rlcr.web.downloads import table_download
from rlcr.web.refusals import refusals_on

TEMPLATES = {"claim.xlsx": layouts.OF_A_CLAIM} | {
    f"{layout.slug}.csv": (layout,) for layout in (*layouts.OF_A_CLAIM, layouts.POSITIONS)
}


@require_safe
def claims(request: Request) -> HttpResponse:
    return render(request, "allowances/claims.html", {"page": paged(request, claims_visible_to(request.user))})


@needs(Role.SUBMITTER)
def new_claim(request: Request) -> HttpResponse:
    sent = (request.POST, request.FILES) if request.method == "POST" else ()
    form = ClaimForm(*sent, user=request.user)
    with refusals_on(form):
        if form.is_valid():
            return redirect(open_from(form, file_claim, by=request.user))
    context = {"form": form, "layouts": layouts.OF_A_CLAIM}
    return render(request, "allowances/new_claim.html", context, status=422 if sent else 200)


@require_safe
def template(request: Request, name: str) -> StreamingHttpResponse:
    if name not in TEMPLATES:
        raise Http404
    return table_download(name, *(Sheet(layout.name, layout.headers) for layout in TEMPLATES[name]))


@require_safe
def version(request: Request, ref: str, number: int) -> HttpResponse:
    found = find_version(ref, number, request.user)
    context = figures_of(found)
    tabs: dict[str, Any] = {
        "differences": found.differences.all(),
        "months": context.get("months", []),
        "days": context.get("days", []),
        "hours": found.hours.all(),
    }
    tab = request.GET.get("show", "")
    tab = tab if tab in tabs else "differences" if found.difference_count else "days"
    context |= {"tabs": list(tabs), "tab": tab, "page": paged(request, tabs[tab], 100)}
    return render(request, "allowances/version.html", context)


@require_safe
def progress(request: Request, ref: str, number: int) -> HttpResponse:
    found = find_version(ref, number, request.user)
    if not found.is_checking:
        return HttpResponseClientRefresh()
    return render(request, "allowances/progress.html", {"version": found})


@require_safe
def workbook(request: Request, ref: str, number: int) -> StreamingHttpResponse:
    found = find_version(ref, number, request.user)
    if request.user.is_iso:
        log_activity(request.user, "exported an allowance check", found.claim.ref, version=number)
    return table_download(f"{found.claim.ref}-version-{number}.xlsx", *sheets_of(found))
