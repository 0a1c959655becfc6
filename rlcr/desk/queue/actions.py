from collections.abc import Collection

from django.db import transaction

from rlcr.accounts.models import SC, Role, User
from rlcr.cases.actions.common import assign, contributor_role
from rlcr.cases.models import Case
from rlcr.desk.models import SavedView
from rlcr.rules.refusals import NotAllowed, NotFound, Refusal


def assign_all(refs: Collection[str], *, by: User, to: User | None) -> int:
    """All of them or none."""
    cases = list(Case.objects.visible_to(by).filter(ref__in=refs).order_by("pk"))
    if not cases:
        raise Refusal("Tick the cases to assign first.")
    with transaction.atomic():
        for case in cases:
            assign(case, by=by, to=to)
    return len(cases)


def audiences(user: User) -> dict[str, str]:
    """Whom the user may share a view with, by key. Those who only read share with nobody."""
    if user.is_iso:
        return {"iso": "All ISO staff"} if user.holds(contributor_role(user)) else {}
    scs = SC.objects.visible_to(user)
    return {str(sc.pk): f"Everyone at {sc}" for sc in scs if user.holds(Role.SUBMITTER, sc.pk)}


def save_view(*, by: User, name: str, query: str, share: str = "") -> None:
    """Saving under one of your own names replaces that view."""
    if share and share not in audiences(by):
        raise NotAllowed("You cannot share a view with them.")
    shared = {"for_staff": share == "iso", "sc_id": int(share) if share.isdigit() else None}
    SavedView.objects.update_or_create(owner=by, name=name, defaults={"query": query, **shared})


def delete_view(pk: int, *, by: User) -> None:
    view = SavedView.objects.visible_to(by).filter(pk=pk).first()
    if view is None:
        raise NotFound("There is no such view.")
    if view.owner != by and not by.holds(Role.MANAGER):
        raise NotAllowed("Only whoever saved a view, or a manager, can delete it.")
    view.delete()
