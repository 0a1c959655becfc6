"""Who may do what. Actions call `require`; a page for certain roles says so with `@needs`."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from django.http import HttpRequest

from rlcr.accounts.models import ISO_ROLES, Role, User
from rlcr.rules.refusals import Conflict, NotAllowed

View = TypeVar("View", bound=Callable[..., Any])


class Request(HttpRequest):
    """A request from someone who has signed in or shown a token."""

    user: User


def require(user: User, role: Role, sc_id: int | None = None) -> None:
    if not user.holds(role, sc_id):
        side = "at the ISO" if role in ISO_ROLES else "at the Scheduling Coordinator"
        raise NotAllowed(f"This needs the {role} role {side}. An ISO admin can change your role.")


def needs(role: Role) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: Request, *args: Any, **kwargs: Any) -> Any:
            require(request.user, role)
            return view(request, *args, **kwargs)

        return cast(View, guarded)

    return decorate


def require_admin(by: User | None) -> None:
    """None is the command line, which may do all that an admin may."""
    if by:
        require(by, Role.ADMIN)


def require_active(user: User) -> None:
    if not user.is_active:
        raise Conflict(f"{user.email} is deactivated. Reactivate them first.")
