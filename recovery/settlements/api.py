from datetime import datetime
from typing import Any

from django.http import FileResponse
from django.urls import reverse
from ninja import Query, Router, Schema, Status

from recovery.models import SettlementsFile
from recovery.settlements import views
from recovery.settlements.actions import make_file
from recovery.settlements.queries import files_visible_to
from rlcr.accounts.access import Request
from rlcr.web.api import Id, Items, Paging, page_of

router = Router(tags=["Settlements"])


class SettlementsFileOut(Schema):
    number: int
    layout: int
    made_at: datetime
    items: int
    sha256: str
    url: str

    @staticmethod
    def resolve_url(file: SettlementsFile) -> str:
        return reverse("api:download_settlements_file", args=[file.number])


@router.post("/settlements-files", response={201: SettlementsFileOut})
def post_settlements_file(request: Request) -> Status[SettlementsFile]:
    """Gather every approved cost and audit correction that is in no file yet. 409 if there is none."""
    return Status(201, make_file(by=request.user))


@router.get("/settlements-files", response=Items[SettlementsFileOut])
def list_settlements_files(request: Request, paging: Query[Paging]) -> dict[str, Any]:
    return page_of(files_visible_to(request.user), paging)


@router.get("/settlements-files/{number}/file")
def download_settlements_file(request: Request, number: Id) -> FileResponse:
    return views.download(request, number)
