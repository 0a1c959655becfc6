from typing import Any, Literal

from ninja import Query, Router, Schema, Status

from rlcr.accounts import actions
from rlcr.accounts.access import Request
from rlcr.accounts.actions.sign_in import Invitation
from rlcr.accounts.api.scs import Name
from rlcr.accounts.models import Role, User
from rlcr.accounts.queries import sc_for, user_for, users_for
from rlcr.web.api import Items, Paging, Text, page_of

router = Router()


class HeldRole(Schema):
    role: Role
    sc: Text | None = None  # None: at the ISO.


class UserFacts(Schema):
    id: int
    email: str
    name: str
    state: Literal["invited", "active", "deactivated"]
    roles: list[HeldRole]


class NewUser(HeldRole):
    email: Text
    name: Name = ""


class UserChange(Schema):
    name: Name | None = None
    active: bool | None = None


class PasswordLink(Schema):
    link: str
    mailed: bool


@router.get("/me", response=UserFacts, summary="Read the token's user and their roles")
def me(request: Request) -> User:
    return request.user


@router.get("/users", response=Items[UserFacts], summary="List users (admin)")
def list_users(request: Request, paging: Query[Paging], q: Text = "") -> dict[str, Any]:
    return page_of(users_for(request.user, q), paging)


@router.post("/users", response={201: UserFacts}, summary="Add a user, and the SC if new (admin)")
def add_user(request: Request, body: NewUser) -> Status[User]:
    return Status(201, actions.add_user(by=request.user, **body.model_dump()))


@router.get("/users/{int:id}", response=UserFacts, summary="Read a user (admin)")
def read_user(request: Request, id: int) -> User:
    return user_for(request.user, id)


@router.patch("/users/{int:id}", response=UserFacts, summary="Rename, deactivate or reactivate (admin)")
def change_user(request: Request, id: int, body: UserChange) -> User:
    return actions.change_user(user_for(request.user, id), by=request.user, **body.model_dump())


@router.put("/users/{int:id}/role", response=UserFacts, summary="Set the role at an SC or the ISO (admin)")
def grant_role(request: Request, id: int, body: HeldRole) -> User:
    user = user_for(request.user, id)
    sc = sc_for(request.user, body.sc) if body.sc else None
    return actions.grant_role(user, body.role, sc, by=request.user)


@router.delete("/users/{int:id}/role", response=UserFacts, summary="Remove the role at an SC or the ISO (admin)")
def remove_role(request: Request, id: int, sc: Text | None = None) -> User:
    user = user_for(request.user, id)
    return actions.remove_role(user, None if sc is None else sc_for(request.user, sc), by=request.user)


@router.post("/users/{int:id}/password-link", response=PasswordLink, summary="Invite a user (admin)")
def invite(request: Request, id: int) -> Invitation:
    return actions.invite(user_for(request.user, id), by=request.user)
