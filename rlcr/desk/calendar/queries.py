from calendar import SUNDAY, Calendar, monthrange
from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from rlcr.accounts.models import User
from rlcr.cases.models import Case, Deadline
from rlcr.desk.models.calendar import Whose
from rlcr.market.queries import business_calendar

SHOWN_A_DAY = 4


def outstanding(user: User, whose: str) -> QuerySet[Deadline]:
    """The deadlines that are running, or missed and still what their case waits for."""
    cases = Case.objects.visible_to(user).open()
    if whose == Whose.MINE and user.is_iso:
        cases = cases.filter(assignee=user)
    replaced = Deadline.objects.filter(case=OuterRef("case"), name=OuterRef("name"), pk__gt=OuterRef("pk"))
    owed = Q(~Exists(replaced), status=Deadline.Status.MISSED, due_at=F("case__next_due_at"))
    deadlines = Deadline.objects.filter(Q(status=Deadline.Status.RUNNING) | owed, case__in=cases)
    if whose in (Whose.ISO, Whose.SC):
        deadlines = deadlines.filter(holder=whose)
    return deadlines.select_related("case__sc").order_by("due_at", "pk")


@dataclass(frozen=True)
class Day:
    date: date
    holiday: str | None
    is_business_day: bool
    deadlines: list[Deadline]
    more: int


def month_of(day: date, deadlines: QuerySet[Deadline]) -> list[Day | None]:
    """Whole weeks from Sunday, with None for the days of other months."""
    month = (day.replace(day=1), day.replace(day=monthrange(day.year, day.month)[1]))
    # Ids alone: the database is slow to rank whole rows by day.
    due: dict[date, list[int]] = defaultdict(list)
    for due_on, pk in deadlines.filter(due_on__range=month).values_list("due_on", "pk"):
        due[due_on].append(pk)
    firsts = Deadline.objects.filter(pk__in=[pk for ids in due.values() for pk in ids[:SHOWN_A_DAY]])
    shown: dict[date, list[Deadline]] = defaultdict(list)
    for deadline in firsts.select_related("case__sc").order_by("due_at", "pk"):
        shown[deadline.due_on].append(deadline)
    business = business_calendar()
    return [
        Day(each, business.holiday(each), business.is_business_day(each), shown[each], len(due[each][SHOWN_A_DAY:]))
        if each.month == day.month
        else None
        for each in Calendar(SUNDAY).itermonthdates(day.year, day.month)
    ]
