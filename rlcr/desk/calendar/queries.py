from calendar import SUNDAY, Calendar
from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet, Window
from django.db.models.functions import RowNumber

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
    ranked = deadlines.filter(due_on__year=day.year, due_on__month=day.month).annotate(
        place=Window(RowNumber(), partition_by="due_on", order_by=["due_at", "pk"]),
        that_day=Window(Count("pk"), partition_by="due_on"),
    )
    shown: dict[date, list[Deadline]] = defaultdict(list)
    more = {}
    for deadline in ranked.filter(place__lte=SHOWN_A_DAY):
        shown[deadline.due_on].append(deadline)
        more[deadline.due_on] = deadline.that_day - len(shown[deadline.due_on])
    business = business_calendar()
    return [
        Day(each, business.holiday(each), business.is_business_day(each), shown[each], more.get(each, 0))
        if each.month == day.month
        else None
        for each in Calendar(SUNDAY).itermonthdates(day.year, day.month)
    ]
