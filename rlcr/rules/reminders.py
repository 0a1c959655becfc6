"""When to remind the holder of a business-day clock."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime, time

from rlcr.rules.business_days import BusinessCalendar
from rlcr.rules.pacific import day_of, instant


@dataclass(frozen=True)
class BusinessHours:
    calendar: BusinessCalendar
    opens: time
    closes: time

    def from_(self, moment: datetime) -> datetime:
        """That moment if it is in business hours, else the next opening."""
        day = day_of(moment)
        if self.calendar.is_business_day(day) and moment < instant(day, self.closes):
            return max(moment, instant(day, self.opens))
        return instant(self.calendar.add(day, 1), self.opens)

    def reminders(self, started_at: datetime, due_on: date, days_before: Collection[int]) -> list[datetime]:
        """At the start, then on the morning of each of those business days before the last."""
        first = self.from_(started_at)
        mornings = {instant(self.calendar.add(due_on, -days), self.opens) for days in days_before}
        return [first, *sorted(morning for morning in mornings if morning > first)]
