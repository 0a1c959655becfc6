from django.http import FileResponse
from django.views.decorators.http import require_safe

from rlcr.accounts.access import Request
from rlcr.cases.record.export import export_of


@require_safe
def export(request: Request, ref: str) -> FileResponse:
    return export_of(ref, request.user, internal=request.GET.get("internal") != "false")
