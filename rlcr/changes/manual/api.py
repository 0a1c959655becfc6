from typing import Any

from ninja import Field, File, Router, Schema, Status
from ninja.files import UploadedFile

from rlcr.accounts.access import Request, require
from rlcr.accounts.models import Role
from rlcr.cases.evidence.api import EvidenceIn
from rlcr.cases.evidence.storing import store
from rlcr.cases.schemas import CaseOut, case_json
from rlcr.changes.manual.actions import draft_request
from rlcr.rules.markets import Component, Market
from rlcr.rules.refusals import Refusal
from rlcr.web.api import Amount, Day, Text

router = Router(tags=["Manual requests"])


class ManualRequestIn(Schema):
    resource: Text
    trade_date: Day
    market: Market
    price: Amount
    volume: Amount
    components: list[Component]
    explanation: Text


@router.post("/manual-requests", response={201: CaseOut})
def post_manual_request(request: Request, body: ManualRequestIn) -> Status[dict[str, Any]]:
    """Make a draft. Add evidence to it, then take its `submit` action."""
    return Status(201, case_json(draft_request(by=request.user, **body.dict()).ref, request.user))


class SubmissionIn(ManualRequestIn):
    evidence: list[EvidenceIn] = Field(description="What each `file` shows, in the same order.")


@router.post("/manual-requests/submissions", response={201: CaseOut})
def post_submission(
    request: Request, submission: SubmissionIn, file: File[list[UploadedFile]]
) -> Status[dict[str, Any]]:
    """Make a request, add its evidence and submit it, in one call. A refusal leaves no draft."""
    require(request.user, Role.SUBMITTER)
    fields = submission.dict()
    shown = fields.pop("evidence")
    if len(shown) != len(file):
        raise Refusal(f"Describe each file once: {len(file)} sent, {len(shown)} described.", field="evidence")
    files = (store(upload, by=request.user, **details) for upload, details in zip(file, shown, strict=True))
    made = draft_request(by=request.user, **fields, evidence=files, send=True)
    return Status(201, case_json(made.ref, request.user))
