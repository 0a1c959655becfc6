"""Handing a file over, and noting which staff had it."""

from django.http import FileResponse

from rlcr.accounts.activity import log_activity
from rlcr.accounts.models import User
from rlcr.cases.evidence import media
from rlcr.cases.evidence.queries import find_readable
from rlcr.cases.models import Evidence
from rlcr.rules.refusals import Unavailable


def log_access(user: User, action: str, evidence: Evidence, **data: object) -> None:
    if user.is_iso:
        log_activity(user, action, evidence.name, case=str(evidence.case or ""), sha256=evidence.sha256, **data)


def download_of(evidence_id: int, user: User) -> FileResponse:
    evidence = find_readable(evidence_id, user)
    try:
        file = evidence.file.open()
    except FileNotFoundError:
        raise Unavailable(f"{evidence.name} is missing from the store. Tell an ISO admin.") from None
    log_access(user, "downloaded evidence", evidence)
    # Text may be HTML or SVG, and some browsers open mail, so neither is sent as what it is.
    opaque = evidence.media_type in (media.TEXT, media.EML)
    return FileResponse(
        file,
        as_attachment=True,
        filename=evidence.name,
        content_type="application/octet-stream" if opaque else evidence.media_type,
        headers={"Content-Security-Policy": "default-src 'none'; sandbox"},
    )
