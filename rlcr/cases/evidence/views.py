from django.http import FileResponse
from django.shortcuts import get_object_or_404

from rlcr.accounts.access import Request
from rlcr.accounts.activity import log_activity
from rlcr.cases.models import Evidence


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
