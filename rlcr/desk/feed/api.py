from typing import Any
from uuid import UUID

from ninja import Field, Query, Router, Schema
from pydantic import BaseModel

from rlcr.accounts.access import Request
from rlcr.cases.schemas import EntryOut, entry_json
from rlcr.desk.feed.actions import release
from rlcr.desk.feed.queries import items_after
from rlcr.desk.models import FeedItem

router = Router(tags=["Cases"])


class FeedQuery(Schema):
    cursor: UUID | None = Field(None, description="From the last answer. Leave it out to start at the first.")
    limit: int = Field(100, ge=1, le=1000)


class ChangeOut(EntryOut):
    cursor: UUID
    case: str
    kind: str
    sc: str


class ChangesOut(BaseModel):
    items: list[ChangeOut]
    cursor: UUID | None
    more: bool


def _change_json(item: FeedItem) -> dict[str, Any]:
    case = item.entry.case
    about = {"cursor": item.cursor, "case": case.ref, "kind": case.kind, "sc": case.sc.scid}
    return about | entry_json(item.entry, case)


@router.get("/changes", response=ChangesOut)
def list_changes(request: Request, query: Query[FeedQuery]) -> dict[str, Any]:
    """The timeline entries of the caller's cases, each once. Keep `cursor`, and send it next time."""
    release()
    found = list(items_after(query.cursor, request.user)[: query.limit + 1])
    items = found[: query.limit]
    return {
        "items": [_change_json(item) for item in items],
        "cursor": items[-1].cursor if items else query.cursor,
        "more": len(found) > query.limit,
    }
