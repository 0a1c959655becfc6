from typing import Any

from rlcr.accounts.models import User
from rlcr.cases.presenters import Presenter
from rlcr.eligibility.models import IneligibilityPeriod
from rlcr.rules.pacific import say_day


def facts(period: IneligibilityPeriod, user: User) -> list[tuple[str, str]]:
    return [
        ("Failed audit", period.cause),
        ("Notice", say_day(period.notice_date)),
        ("Length", f"{period.days} days from the notice"),
        ("First day", say_day(period.first_day)),
        ("Last day", say_day(period.last_day)),
    ]


def fields(period: IneligibilityPeriod, user: User) -> dict[str, Any]:
    return {
        **{name: getattr(period, name) for name in ("notice_date", "days", "first_day", "last_day")},
        "barred_through": None if period.disputed else period.barred_through,
        "audit": period.cause,
        "explanation": period.explanation,
    }


PRESENTER = Presenter("eligibility/period.html", facts, fields)
