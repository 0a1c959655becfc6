"""The two markets, their hours, and when each takes bids (30.5.1).

A market is open at its opening instant and closed at its closing instant. All times returned are UTC.
"""

from collections.abc import Iterable, Mapping
from datetime import date, datetime, timedelta
from enum import StrEnum
from functools import lru_cache

from rlcr.rules.business_days import DAY, BusinessCalendar
from rlcr.rules.pacific import end_of, instant, say_day
from rlcr.rules.parameters import Parameters
from rlcr.rules.refusals import Refusal

HOUR = timedelta(hours=1)


class Market(StrEnum):
    DAM = "DAM"
    RTM = "RTM"

    @property
    def label(self) -> str:
        return "Day-ahead" if self is Market.DAM else "Real-time"


# As files spell the markets, in capitals and with letters only.
MARKET_WORDS = dict.fromkeys(["DAM", "DA", "DAYAHEAD"], Market.DAM)
MARKET_WORDS |= dict.fromkeys(["RTM", "RT", "REALTIME"], Market.RTM)


class Component(StrEnum):
    MINIMUM_LOAD = "minimum_load"
    START_UP = "start_up"
    ENERGY = "energy"
    TRANSITION = "transition"

    @property
    def label(self) -> str:
        return self.replace("start_", "start-").replace("_", " ").capitalize()

    @property
    def unit(self) -> str:
        return {"minimum_load": "$/h", "start_up": "$/start", "energy": "$/MWh"}.get(self, "$/transition")


# Transitions have no request of their own: they follow start-up (O.1.2.2).
REQUESTABLE = (Component.MINIMUM_LOAD, Component.START_UP, Component.ENERGY)
MARKET_CHOICES = [(market.value, market.label) for market in Market]
COMPONENT_CHOICES = [(component.value, component.label) for component in Component]


@lru_cache(maxsize=1024)
def _hour_starts(day: date) -> Mapping[int, datetime]:
    midnight = instant(day)
    length = (end_of(day) - midnight) // HOUR
    third = {23: [], 24: [3], 25: [25, 3]}[length]
    return {hour: midnight + n * HOUR for n, hour in enumerate([1, 2, *third, *range(4, 25)])}


def hours_of(day: date) -> tuple[int, ...]:
    """The hours ending, in the order that they run: no 3 in spring; 1, 2, 25, 3 in autumn."""
    return tuple(_hour_starts(day))


def check_hour(day: date, hour: int, field: str = "hour", rule: str = "") -> None:
    if hour not in _hour_starts(day):
        message = f"{say_day(day)} has no hour ending {hour}. Its hours are {say_hours(sorted(hours_of(day)))}."
        raise Refusal(message, field=field, rule=rule)


def hour_start(day: date, hour: int) -> datetime:
    check_hour(day, hour)
    return _hour_starts(day)[hour]


def hours_between(day: date, first: int, last: int) -> tuple[int, ...]:
    """The day's hours from `first` to `last`. HE25 runs between 2 and 3; an hour the day lacks is skipped."""
    return tuple(hour for hour in hours_of(day) if hour_order(first) <= hour_order(hour) <= hour_order(last))


def hour_order(hour: int) -> tuple[int, int]:
    """A key that sorts hours as they run."""
    return (2, 1) if hour == 25 else (hour, 0)


def say_hours(hours: Iterable[int]) -> str:
    """Hours in words, with each run written as a range."""
    runs: list[list[int]] = []
    for hour in hours:
        if runs and hour == runs[-1][-1] + 1:
            runs[-1].append(hour)
        else:
            runs.append([hour])
    return ", ".join(f"HE{run[0]}–{run[-1]}" if run[1:] else f"HE{run[0]}" for run in runs)


def market_opens(trade_date: date, market: Market, parameters: Parameters) -> datetime:
    if market == Market.DAM:
        return instant(trade_date - parameters.dam_opens_days * DAY)
    return instant(trade_date - DAY, parameters.rtm_open)


def market_closes(trade_date: date, market: Market, parameters: Parameters, hour: int = 24) -> datetime:
    """When bids for an hour close. Without an hour: when the whole market has closed."""
    if market == Market.DAM:
        return instant(trade_date - DAY, parameters.dam_close)
    return hour_start(trade_date, hour) - timedelta(minutes=parameters.rtm_close_minutes)


def unclosed_hours(trade_date: date, market: Market, at: datetime, parameters: Parameters) -> tuple[int, ...]:
    """The hours that a decision made at this moment can still reach, whether or not the market has opened."""
    return tuple(hour for hour in hours_of(trade_date) if at < market_closes(trade_date, market, parameters, hour))


def open_hours(trade_date: date, market: Market, at: datetime, parameters: Parameters) -> tuple[int, ...]:
    """The hours that take bids at this moment."""
    if at < market_opens(trade_date, market, parameters):
        return ()
    return unclosed_hours(trade_date, market, at, parameters)


def manual_request_due(
    trade_date: date, market: Market, calendar: BusinessCalendar, parameters: Parameters
) -> datetime:
    """The last instant that is on time: 08:00 on the last business day up to the market's run (O.1.3)."""
    runs_on = trade_date - DAY if market == Market.DAM else trade_date
    return instant(calendar.on_or_before(runs_on), parameters.manual_request_deadline)
