from datetime import date


def say_period(first: date | None, last: date | None) -> str:
    return " to ".join(f"{day.day} {day:%b %Y}" for day in dict.fromkeys((first, last)) if day)
