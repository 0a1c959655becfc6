from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from rlcr.accounts.access import Request
from rlcr.accounts.activity import log_activity
from rlcr.cases.evidence.uploads import Uploads
from rlcr.cases.models import Evidence
from rlcr.web.problems import problem


@require_POST
def upload(request: Request) -> HttpResponse:
    """Keep one file for a form that is still being filled in, and answer with its row."""
    uploads = Uploads(request, default_kind=request.POST.get("default_kind", ""))
    if not uploads.rows:
        return problem(422, " ".join(uploads.errors) or "Choose a file.")
    return render(request, "cases/evidence/upload_row.html", {"row": uploads.rows[0]}, status=201)


def download(request: Request, evidence_id: int) -> FileResponse:
    evidence = get_object_or_404(Evidence.objects.visible_to(request.user), pk=evidence_id)
    if request.user.is_iso:
        log_activity(
            request.user, "download", evidence.name, case=str(evidence.case or ""), sha256=evidence.sha256
        )
    return FileResponse(
        evidence.file.open(),
        as_attachment=True,
        filename=evidence.name,
        content_type="application/octet-stream",
    )
