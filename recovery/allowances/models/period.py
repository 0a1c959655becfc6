from datetime import date

from rlcr.rules.pacific import say_date


def say_period(first: date | None, last: date | None) -> str:
    return " to ".join(say_date(day) for day in dict.fromkeys((first, last)) if day)
