from datetime import date, timedelta

import numpy as np
import pytest

from rlcr.rules.business_days import BusinessCalendar, standard_holidays
from rlcr.rules.markets import (
    Market,
    hour_start,
    hours_between,
    hours_of,
    manual_request_due,
    market_closes,
    market_opens,
    open_hours,
    say_hours,
    unclosed_hours,
)
from rlcr.rules.parameters import Parameters
from rlcr.rules.refusals import Refusal
from tests.fixtures.clock import pt

CALENDAR, TARIFF = BusinessCalendar(), Parameters()
MONDAY, SPRING, AUTUMN = date(2019, 9, 9), date(2019, 3, 10), date(2019, 11, 3)


def federal_holidays(year):
    """From 5 U.S.C. 6103, by numpy's own weekday arithmetic."""

    def nth(month, weekday, n):
        return np.busday_offset(f"{year}-{month:02}", n, roll="forward", weekmask=weekday).item()

    fixed = [date(year, *day) for day in [(1, 1), (7, 4), (11, 11), (12, 25), *[(6, 19)] * (year >= 2021)]]
    observed = [day + timedelta({5: -1, 6: 1}.get(day.weekday(), 0)) for day in fixed]
    mondays = [nth(1, "Mon", 2), nth(2, "Mon", 2), nth(6, "Mon", -1), nth(9, "Mon", 0), nth(10, "Mon", 1)]
    return [*observed, *mondays, nth(11, "Thu", 3), nth(11, "Thu", 3) + timedelta(1)]


def test_business_days_agree_with_numpy_over_ten_years():
    closed = np.busdaycalendar(holidays=[day for year in range(2017, 2030) for day in federal_holidays(year)])
    days = np.arange("2018-01-01", "2028-01-01", dtype="datetime64[D]")
    for count in (-3, 1, 5, 30):
        expected = np.busday_offset(days, count, roll="backward" if count > 0 else "forward", busdaycal=closed)
        assert [CALENDAR.add(day, count) for day in days.tolist()] == expected.tolist()
    assert CALENDAR.count(date(2017, 12, 31), date(2027, 12, 31)) == np.is_busday(days, busdaycal=closed).sum()


@pytest.mark.parametrize(
    ("start", "count", "end"),
    [
        (date(2026, 11, 20), 5, "2026-12-01"),
        (MONDAY, 30, "2019-10-22"),
        (MONDAY, 60, "2019-12-06"),
        (MONDAY, 90, "2020-01-22"),
    ],
)
def test_the_starting_day_is_day_zero(start, count, end):
    assert str(CALENDAR.add(start, count)) == end


def test_a_one_off_closure_is_no_holiday_unless_staff_add_it():
    mourning, columbus = date(2018, 12, 5), date(2019, 10, 14)
    assert mourning not in standard_holidays(2018)
    changed = BusinessCalendar({mourning: "Closed"}, frozenset([columbus]))
    assert (changed.is_business_day(mourning), changed.is_business_day(columbus)) == (False, True)


def test_the_days_on_which_the_clocks_change():
    assert hours_of(SPRING) == (1, 2, *range(4, 25))
    assert hours_of(AUTUMN) == (1, 2, 25, *range(3, 25))
    assert hour_start(SPRING, 4) == pt("2019-03-10 03:00")
    assert hour_start(AUTUMN, 25).isoformat() == "2019-11-03T09:00:00+00:00"  # The second 01:00.
    assert market_closes(SPRING, Market.RTM, TARIFF, 4) == pt("2019-03-10 00:45")
    assert market_closes(AUTUMN, Market.RTM, TARIFF, 25) == pt("2019-11-03 00:45")
    assert (hours_between(AUTUMN, 2, 3), hours_between(SPRING, 2, 4)) == ((2, 25, 3), (2, 4))
    assert hours_between(AUTUMN, 1, 24) == hours_of(AUTUMN)
    assert say_hours(hours_of(SPRING)) == "HE1–2, HE4–24"


@pytest.mark.parametrize(("day", "hour"), [(SPRING, 3), (MONDAY, 25), (MONDAY, 0)])
def test_an_hour_that_the_day_lacks_is_refused(day, hour):
    with pytest.raises(Refusal, match=f"has no hour ending {hour}"):
        hour_start(day, hour)


@pytest.mark.parametrize(
    ("market", "at", "first"),
    [
        ("DAM", "2019-09-01 23:59:59", None),
        ("DAM", "2019-09-02 00:00:00", 1),
        ("DAM", "2019-09-08 09:59:59", 1),
        ("DAM", "2019-09-08 10:00:00", None),
        ("RTM", "2019-09-08 12:59:59", None),
        ("RTM", "2019-09-08 13:00:00", 1),
        ("RTM", "2019-09-09 09:44:59", 12),
        ("RTM", "2019-09-09 09:45:00", 13),
        ("RTM", "2019-09-09 21:45:00", None),
    ],
)
def test_a_market_is_open_as_it_opens_and_closed_as_it_closes(market, at, first):
    assert open_hours(MONDAY, Market(market), pt(at), TARIFF) == (tuple(range(first, 25)) if first else ())


def test_a_decision_reaches_hours_that_have_not_yet_opened():
    friday = pt("2019-09-06 09:00")
    assert friday < market_opens(MONDAY, Market.RTM, TARIFF)
    assert len(unclosed_hours(MONDAY, Market.RTM, friday, TARIFF)) == 24


@pytest.mark.parametrize(
    ("day", "market", "due"),
    [
        ("2019-09-10", "DAM", "2019-09-09"),
        ("2019-09-10", "RTM", "2019-09-10"),
        ("2019-09-09", "DAM", "2019-09-06"),
        ("2019-09-03", "DAM", "2019-08-30"),  # Labor Day.
        ("2019-09-08", "RTM", "2019-09-06"),
    ],
)
def test_a_manual_request_is_due_at_eight_on_a_business_day(day, market, due):
    assert manual_request_due(date.fromisoformat(day), Market(market), CALENDAR, TARIFF) == pt(f"{due} 08:00")
