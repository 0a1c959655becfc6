"""Telling people. A notice is a row written with the change that it reports; mail follows from the row."""

from collections.abc import Iterable

from django.utils import timezone

from rlcr.accounts.models import SC, Role, User
from rlcr.cases.models import Case, Notice
from rlcr.cases.tasks import send_mail, soon
from rlcr.clock import queries as clock


def tell_sc(
    sc: SC,
    kind: str,
    text: str,
    *,
    case: Case | None = None,
    link: str = "",
    once: str = "",
    but: User | None = None,
) -> None:
    """Tell everyone who acts for the SC. Give a case or a link; `once` is a key that is never told twice."""
    _tell(User.objects.holding(Role.VIEWER, sc), sc, kind, text, case, link, once, but)


def tell_staff(
    kind: str,
    text: str,
    *,
    role: Role = Role.REVIEWER,
    case: Case | None = None,
    link: str = "",
    once: str = "",
    but: User | None = None,
) -> None:
    """Tell staff with that role or above. For reviewers, a case's assignee stands for them all."""
    if case and case.is_private:
        return
    assignee = case.assignee if case and role == Role.REVIEWER else None
    users = [assignee] if assignee and assignee.holds(role) else User.objects.holding(role)
    _tell(users, None, kind, text, case, link, once, but)


def _tell(
    users: Iterable[User],
    sc: SC | None,
    kind: str,
    text: str,
    case: Case | None,
    link: str,
    once: str,
    but: User | None,
) -> None:
    link = link or (case.get_absolute_url() if case else "/")
    shared = {
        "sc": sc,
        "case": case,
        "kind": kind,
        "text": text,
        "link": link,
        "once": once,
        "at": clock.now(),
    }
    notices = [Notice(user=user, mail_due_at=timezone.now(), **shared) for user in users if user != but]
    if Notice.objects.bulk_create(notices, ignore_conflicts=bool(once)):
        soon(send_mail)
