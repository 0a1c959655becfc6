from django.contrib.auth.hashers import make_password
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from rlcr.accounts.access import require_active, require_admin
from rlcr.accounts.actions.scs import sc_named
from rlcr.accounts.activity import log_activity, save_changes
from rlcr.accounts.models import ISO_ROLES, SC, Role, User
from rlcr.rules.refusals import Conflict, Refusal


@transaction.atomic
def add_user(
    email: str,
    role: str,
    sc: SC | str | None = None,
    *,
    by: User | None = None,
    name: str = "",
    password: str | None = None,
) -> User:
    """Give the person at this address a role. The user, and an SC given by its SCID, are made if new.

    The name and password are for a new user; one who is already here keeps theirs.
    """
    require_admin(by)
    email = _address(email)
    user, new = User.objects.get_or_create(email=email, defaults={"name": name, "password": make_password(password)})
    if new:
        log_activity(by, "added user", user)
    return grant_role(user, role, sc_named(sc, by=by) if sc and isinstance(sc, str) else sc or None, by=by)


@transaction.atomic
def grant_role(user: User, role: str, sc: SC | None = None, *, by: User | None) -> User:
    """Set the user's role at the ISO, or at one SC."""
    user = _locked(user, by)
    if role not in Role.values:
        raise Refusal(f"'{role}' is not a role. Choose from {', '.join(Role.values)}.", field="role")
    if role in ISO_ROLES and sc:
        raise Refusal(f"The {role} role is held at the ISO, so leave out the SC.", field="sc")
    if role not in ISO_ROLES and not sc:
        raise Refusal(f"The {role} role is held at a Scheduling Coordinator, so give its SCID.", field="sc")
    require_active(user)
    if user.iso_role if sc else user.memberships.exists():
        side = "is ISO staff" if sc else "acts for a Scheduling Coordinator"
        raise Conflict(f"{user.email} {side}, and nobody is on both sides. Remove that role first.")
    if sc:
        membership = user.memberships.filter(sc=sc).first()
        before = membership.role if membership else ""
        user.memberships.update_or_create(sc=sc, defaults={"role": str(role)})
    else:
        before = user.iso_role
        save_changes(user, iso_role=str(role))
        _keep_an_admin(user, before)
    if before != role:
        log_activity(by, "gave role", user, at=str(sc or "ISO"), role={"from": before, "to": role})
    return user


@transaction.atomic
def remove_role(user: User, sc: SC | None = None, *, by: User | None) -> User:
    """Take away the user's role at one SC, or else at the ISO."""
    user = _locked(user, by)
    if sc:
        before = user.memberships.filter(sc=sc).values_list("role", flat=True).first() or ""
        user.memberships.filter(sc=sc).delete()
    else:
        before = user.iso_role
        save_changes(user, iso_role="")
        _keep_an_admin(user, before)
    if before:
        log_activity(by, "removed role", user, at=str(sc or "ISO"), role=before)
    return user


@transaction.atomic
def change_user(user: User, *, by: User | None, name: str | None = None, active: bool | None = None) -> User:
    """Rename, deactivate or reactivate. Users are never deleted, because timelines name them."""
    user = _locked(user, by)
    if changes := save_changes(user, name=name):
        log_activity(by, "changed user", user, **changes)
    if save_changes(user, is_active=active):
        log_activity(by, "reactivated user" if active else "deactivated user", user)
        if not active:
            _keep_an_admin(user, user.iso_role)
            # For good: reactivating must not wake a token, a link or a browser that was left signed in.
            user.tokens.filter(revoked_at=None).update(revoked_at=timezone.now())
            user.end_sessions()
    return user


def _address(text: str) -> str:
    email = text.strip().lower()
    try:
        validate_email(email if len(email) <= 254 else "")
    except ValidationError:
        raise Refusal("Give an e-mail address, such as trader@example.com.", field="email") from None
    return email


def _locked(user: User, by: User | None) -> User:
    """Reread the user. Locking the admins too stops two of them removing each other at once."""
    require_admin(by)
    rows = User.objects.select_for_update(no_key=True).filter(Q(pk=user.pk) | Q(iso_role=Role.ADMIN))
    return {row.pk: row for row in rows.order_by("pk")}[user.pk]


def _keep_an_admin(user: User, role_before: str) -> None:
    if role_before == Role.ADMIN and not User.objects.holding(Role.ADMIN).exists():
        raise Conflict(f"{user.email} is the last admin. Make someone else an admin first.")
