"""What follows from a failed audit (O.2.1)."""

from dataclasses import dataclass
from datetime import date, timedelta

from rlcr.rules.business_days import BusinessCalendar
from rlcr.rules.parameters import Parameters


@dataclass(frozen=True)
class Bar:
    notice_date: date
    days: int
    first_day: date
    last_day: date


def bar_after(notice_date: date, failed_before: bool, calendar: BusinessCalendar, tariff: Parameters) -> Bar:
    """It starts some business days after the notice, but its days count from the notice itself."""
    days = tariff.later_ineligibility_days if failed_before else tariff.first_ineligibility_days
    first_day = calendar.add(notice_date, tariff.ineligibility_start_days)
    return Bar(notice_date, days, first_day, notice_date + timedelta(days=days))
