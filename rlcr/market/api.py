from ninja import File, Form, Router, Schema, UploadedFile

from rlcr.accounts.access import Request
from rlcr.market.imports import Outcome, import_file
from rlcr.web.api import Text

router = Router(tags=["Market data"])


class Imported(Schema):
    kind: str
    dry_run: bool
    rows: int
    added: int
    changed: int
    unchanged: int
    skipped: int
    warnings: list[str]
    effects: list[str]


@router.post("/imports/{kind}", response=Imported)
def import_market_data(
    request: Request, kind: str, file: File[UploadedFile], hub: Form[Text] = "", dry_run: Form[bool] = False
) -> Outcome:
    """Import a CSV file or a workbook: all rows, or none. Needs the manager role."""
    assert file.file
    # Ignoring a dry run that was asked for in the query would save what was meant as a trial.
    dry_run = dry_run or request.GET.get("dry_run", "").lower() in ("1", "true", "yes", "on")
    hub = hub or request.GET.get("hub", "")
    return import_file(kind, file.file, by=request.user, hub=hub, source=file.name or "", dry_run=dry_run)
