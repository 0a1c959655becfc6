from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from rlcr.accounts.access import Request
from rlcr.accounts.activity import log_activity
from rlcr.desk.reports.forms import ScopeForm, periods
from rlcr.desk.reports.table import Table, all_reports, report_named
from rlcr.web.downloads import table_download


@require_safe
def show(request: Request, slug: str = "") -> HttpResponse:
    report = report_named(slug) if slug else all_reports()[0]
    form = ScopeForm(request.GET, report)
    context = {
        "report": report,
        "reports": all_reports(),
        "form": form,
        "periods": periods().items(),
        "table": Table.of(report, form.scope(request.user)) if form.is_valid() else None,
    }
    return render(request, "desk/report.html", context, status=422 if form.errors else 200)


@require_safe
def export(request: Request, slug: str, extension: str) -> HttpResponseBase:
    report = report_named(slug)
    scope = ScopeForm(request.GET, report).scope(request.user)
    if request.user.is_iso:
        log_activity(request.user, "export", f"report: {report.title}", first=scope.first, last=scope.last)
    name = f"{slug}-by-{scope.by}-{scope.first}-to-{scope.last}.{extension}"
    return table_download(name, Table.of(report, scope).sheet)
