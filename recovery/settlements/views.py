import io

from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from recovery.claims.queries import claims_visible_to
from recovery.models.claim import APPROVED
from recovery.settlements.actions import make_file
from recovery.settlements.layout import TYPES
from recovery.settlements.queries import files_visible_to, find_file, waiting
from rlcr.accounts.access import Request, needs
from rlcr.accounts.models import Role
from rlcr.rules.refusals import Conflict
from rlcr.web.components import paged


@needs(Role.MONITOR)
def settlements(request: Request) -> HttpResponse:
    if request.method == "POST":
        try:
            messages.success(request, f"You made {make_file(by=request.user)}. Download it below.")
        except Conflict as conflict:
            messages.warning(request, str(conflict))
        return redirect("recovery:settlements")
    sent = claims_visible_to(request.user).filter(state__in=APPROVED, settlements_file__isnull=False)
    context = {
        "lines": [(TYPES[line["TYPE"]], line) for line in waiting(request.user).lines()],
        "page": paged(request, files_visible_to(request.user)),
        "unsettled": sent.count(),
    }
    return render(request, "recovery/settlements.html", context)


@require_safe
@needs(Role.MONITOR)
def download(request: Request, number: int) -> FileResponse:
    file = find_file(number, request.user)
    kind = "text/csv; charset=utf-8"
    return FileResponse(io.BytesIO(file.content), as_attachment=True, filename=str(file), content_type=kind)
