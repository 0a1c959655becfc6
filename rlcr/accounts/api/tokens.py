from datetime import datetime
from typing import Annotated, Any, Literal

from django.shortcuts import get_object_or_404
from ninja import Field, Query, Router, Schema, Status

from rlcr.accounts.access import Request
from rlcr.accounts.models import Token
from rlcr.accounts.tokens import LONGEST_DAYS, make_token, revoke_token
from rlcr.web.api import Items, Paging, Text, page_of

router = Router()


class TokenFacts(Schema):
    id: int
    user_id: int
    name: str
    state: Literal["live", "expired", "revoked"]
    created_at: datetime
    expires_at: datetime
    last_used_at: datetime | None


class NewToken(Schema):
    name: Annotated[Text, Field(min_length=1, max_length=100)]
    days: int = Field(90, ge=1, le=LONGEST_DAYS)


class MadeToken(TokenFacts):
    secret: str


@router.get("/tokens", response=Items[TokenFacts], summary="List the caller's tokens; an admin sees all")
def list_tokens(request: Request, paging: Query[Paging]) -> dict[str, Any]:
    return page_of(Token.objects.visible_to(request.user), paging)


@router.post("/tokens", response={201: MadeToken}, summary="Make a token for the caller")
def add_token(request: Request, body: NewToken) -> Status[dict[str, Any]]:
    token, secret = make_token(request.user, body.name, body.days, by=request.user)
    return Status(201, TokenFacts.from_orm(token).model_dump() | {"secret": secret})


@router.post("/tokens/{int:id}/revoke", response=TokenFacts, summary="Revoke a token")
def revoke(request: Request, id: int) -> Token:
    return revoke_token(get_object_or_404(Token.objects.visible_to(request.user), pk=id), by=request.user)
