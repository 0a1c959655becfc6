"""Business days: weekdays that are not on the holiday list."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cache

import holidays

DAY = timedelta(days=1)
STATUTORY = {  # 5 U.S.C. 6103(a)
    "New Year's Day",
    "Birthday of Martin Luther King, Jr.",
    "Washington's Birthday",
    "Memorial Day",
    "Juneteenth National Independence Day",
    "Independence Day",
    "Labor Day",
    "Columbus Day",
    "Veterans Day",
    "Thanksgiving Day",
    "Christmas Day",
}


@cache
def standard_holidays(year: int) -> Mapping[date, str]:
    """The statutory US federal holidays as observed, and the day after Thanksgiving."""
    # The library's federal list includes one-off closures, so the days are picked by name.
    listed = holidays.country_holidays("US", years=year, categories="government", language="en_US")
    days = {
        day: name
        for day in sorted(listed)
        for name in listed.get_list(day)
        if day.weekday() < 5 and name.removesuffix(" (observed)") in STATUTORY
    }
    thanksgiving = next((day for day, name in days.items() if name == "Thanksgiving Day"), None)
    if thanksgiving:
        days[thanksgiving + DAY] = "Day after Thanksgiving"
    return dict(sorted(days.items()))


@dataclass(frozen=True)
class BusinessCalendar:
    """The standard holidays, with the days that staff have added and removed."""

    added: Mapping[date, str] = field(default_factory=dict)
    removed: frozenset[date] = frozenset()

    def holiday(self, day: date) -> str | None:
        if day in self.removed:
            return None
        return self.added.get(day) or standard_holidays(day.year).get(day)

    def is_business_day(self, day: date) -> bool:
        return day.weekday() < 5 and self.holiday(day) is None

    def add(self, day: date, business_days: int) -> date:
        """The Nth business day after `day`, which is day 0; before it if N is negative."""
        step = DAY if business_days > 0 else -DAY
        for _ in range(abs(business_days)):
            day += step
            while not self.is_business_day(day):
                day += step
        return day

    def on_or_before(self, day: date) -> date:
        return self.add(day + DAY, -1)

    def count(self, after: date, through: date) -> int:
        """How many business days follow `after`, up to and including `through`."""
        return sum(self.is_business_day(after + DAY * n) for n in range(1, (through - after).days + 1))
