"""Every rule runs in Pacific time, whatever the server's zone."""

from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

PACIFIC = ZoneInfo("America/Los_Angeles")


def instant(day: date, wall_time: time = time.min) -> datetime:
    """A Pacific wall time, as UTC: Python compares and subtracts times of one zone by the wall clock."""
    return datetime.combine(day, wall_time, PACIFIC).astimezone(UTC)


def end_of(day: date) -> datetime:
    return instant(day + timedelta(days=1))


def day_of(moment: datetime) -> date:
    return moment.astimezone(PACIFIC).date()


def say_date(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


def say_day(day: date) -> str:
    return f"{day:%a} {say_date(day)}"


def say_time_of_day(moment: datetime, *, seconds: bool = False) -> str:
    return f"{moment.astimezone(PACIFIC):{'%H:%M:%S' if seconds else '%H:%M'}} PT"


def say_time(moment: datetime, *, seconds: bool = False) -> str:
    return f"{say_day(day_of(moment))}, {say_time_of_day(moment, seconds=seconds)}"
