from datetime import date

from django.db.models import Q, QuerySet

from rlcr.accounts.models import SC, User
from rlcr.cases.queries import settled
from rlcr.eligibility.models import IneligibilityPeriod


def bar_on(sc: SC, trade_date: date) -> IneligibilityPeriod | None:
    """The period that bars the trade date; of several, the one that lasts longest.

    It goes by dates and not by state, so it is right whether or not a sweep has run.
    """
    periods = IneligibilityPeriod.objects.filter(
        Q(disputed=True) | Q(barred_through__gte=trade_date), sc=sc, first_day__lte=trade_date
    )
    return periods.select_related("sc").order_by("disputed", "barred_through").last()


def periods_for(user: User) -> QuerySet[IneligibilityPeriod]:
    """The list and its history, oldest first."""
    return settled(IneligibilityPeriod.objects.visible_to(user)).select_related("sc").order_by("pk")
