"""Template filters for figures and times. Only `roughly` rounds, and it says when it has."""

from datetime import date, datetime
from decimal import Decimal

from django import template
from django.template.defaultfilters import pluralize

from rlcr.rules.business_days import DAY
from rlcr.rules.exact import rounded
from rlcr.rules.markets import say_hours
from rlcr.rules.pacific import day_of, end_of, say_day, say_time, say_time_of_day

register = template.Library()
Figure = Decimal | int | str | None
NOTHING = "–"
register.filter("hours", say_hours)


@register.filter
def number(value: Figure, places: int = 0) -> str:
    """`2,000` or `231.67`: at least `places` decimals, and all that the value has."""
    if value is None or value == "":
        return NOTHING
    whole, _, fraction = f"{Decimal(value):,f}".partition(".")
    fraction = fraction.rstrip("0").ljust(places, "0")
    return f"{whole}.{fraction}" if fraction else whole


@register.filter
def amount(value: Figure) -> str:
    """`4,627.19`, for a column whose heading gives the unit."""
    return number(value, 2)


@register.filter
def dollars(value: Figure) -> str:
    text = amount(value)
    return text if text == NOTHING else f"${text}".replace("$-", "-$")


@register.filter
def roughly(price: Decimal) -> str:
    """`about $9.63` for an average that runs on. Gas is quoted to four decimals, so that many are shown in full."""
    return dollars(price) if price == round(price, 4) else f"about {dollars(rounded(price))}"


@register.filter
def day(value: date | None) -> str:
    if not value:
        return NOTHING
    return say_day(day_of(value) if isinstance(value, datetime) else value)


@register.filter
def moment(value: datetime | None, seconds: bool = False) -> str:
    return say_time(value, seconds=seconds) if value else NOTHING


@register.filter
def time_of_day(value: datetime | None) -> str:
    return say_time_of_day(value) if value else NOTHING


@register.filter
def time_left(due: datetime, now: datetime) -> str:
    """`1 h 05 min left` or `3 calendar days ago`. Minutes are rounded down, so as not to promise too much."""
    seconds = due.timestamp() - now.timestamp()
    hours, minutes = divmod(int(abs(seconds)) // 60, 60)
    if hours >= 48:
        days = abs((_last_day(due) - day_of(now)).days)
        span = f"{days} calendar day{pluralize(days)}"  # Most clocks count business days, so say which.
    elif hours:
        span = f"{hours} h {minutes:02} min"
    else:
        span = f"{minutes} min" if minutes else "under a minute"
    return f"{span} left" if seconds >= 0 else f"{span} ago"


@register.filter
def deadline(due: datetime, now: datetime) -> str:
    """For lists: a countdown in the last two days, and before that the date."""
    if due.timestamp() - now.timestamp() < 2 * DAY.total_seconds():
        return time_left(due, now)
    last = _last_day(due)
    return f"by {say_day(last) if due == end_of(last) else say_time(due)}"


def _last_day(due: datetime) -> date:
    """Midnight belongs to the next day, which would be a day too many."""
    eve = day_of(due) - DAY
    return eve if due == end_of(eve) else day_of(due)
