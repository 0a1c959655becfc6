from typing import Annotated, Any

from ninja import Field, Query, Router, Schema, Status

from rlcr.accounts import actions
from rlcr.accounts.access import Request
from rlcr.accounts.models import SC
from rlcr.accounts.queries import sc_for
from rlcr.web.api import Items, Paging, Text, page_of

router = Router()
Name = Annotated[Text, Field(max_length=200)]


class SCFacts(Schema):
    scid: Text
    name: Name = ""
    market_based_rates: bool = True


class SCChange(Schema):
    name: Name | None = None
    market_based_rates: bool | None = None


@router.get("/scs", response=Items[SCFacts], summary="List the SCs that the caller may see")
def list_scs(request: Request, paging: Query[Paging]) -> dict[str, Any]:
    return page_of(SC.objects.visible_to(request.user), paging)


@router.post("/scs", response={201: SCFacts}, summary="Add an SC (admin)")
def add_sc(request: Request, body: SCFacts) -> Status[SC]:
    return Status(201, actions.add_sc(by=request.user, **body.model_dump()))


@router.get("/scs/{scid}", response=SCFacts, summary="Read an SC")
def read_sc(request: Request, scid: str) -> SC:
    return sc_for(request.user, scid)


@router.patch("/scs/{scid}", response=SCFacts, summary="Change an SC (admin)")
def change_sc(request: Request, scid: str, body: SCChange) -> SC:
    return actions.change_sc(sc_for(request.user, scid), by=request.user, **body.model_dump())
