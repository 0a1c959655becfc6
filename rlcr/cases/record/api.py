from django.http import FileResponse
from ninja import Router

from rlcr.accounts.access import Request
from rlcr.cases.record.export import export_of
from rlcr.web.api import Text

router = Router(tags=["Cases"])


@router.get("/cases/{ref}/export")
def export_case(request: Request, ref: Text, internal: bool = True) -> FileResponse:
    """The case as a zip. Staff get internal notes and files too, unless `internal` is false."""
    return export_of(ref, request.user, internal=internal)
