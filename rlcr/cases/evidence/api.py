from datetime import date, datetime
from decimal import Decimal

from django.http import FileResponse
from django.urls import reverse
from ninja import File, Form, Router, Schema, Status
from ninja.files import UploadedFile

from rlcr.accounts.access import Request
from rlcr.cases.evidence import views
from rlcr.cases.evidence.actions import add_evidence
from rlcr.cases.models import Evidence
from rlcr.cases.queries import find_case
from rlcr.web.api import Amount, Day, Id, Text

router = Router(tags=["Evidence"])


class EvidenceIn(Schema):
    kind: Evidence.Kind
    price: Amount | None = None
    volume: Amount | None = None
    dated: Day | None = None
    delivery_date: Day | None = None


class EvidenceOut(Schema):
    id: int
    name: str
    size: int
    sha256: str
    url: str
    kind: str
    price: Decimal | None
    volume: Decimal | None
    dated: date | None
    delivery_date: date | None
    uploaded_at: datetime

    @staticmethod
    def resolve_url(evidence: Evidence) -> str:
        return reverse("api:download_evidence", args=[evidence.pk])


@router.post("/cases/{ref}/evidence", response={201: EvidenceOut})
def upload_evidence(
    request: Request, ref: Text, file: File[UploadedFile], details: Form[EvidenceIn]
) -> Status[Evidence]:
    return Status(201, add_evidence(find_case(ref, request.user), file, by=request.user, **details.dict()))


@router.get("/evidence/{evidence_id}/file")
def download_evidence(request: Request, evidence_id: Id) -> FileResponse:
    return views.download(request, evidence_id)
