from datetime import datetime
from decimal import Decimal

import pytest

from rlcr.rules.pacific import PACIFIC
from rlcr.web.formats import deadline, dollars, number, roughly, time_left

NOW = datetime(2019, 9, 9, 7, 30, tzinfo=PACIFIC)


def test_figures_are_shown_without_rounding():
    assert dollars(Decimal("4977.195")) == "$4,977.195"
    assert dollars(Decimal("-5")) == "-$5.00"
    assert number(Decimal("2000.00")) == "2,000"


@pytest.mark.parametrize(
    ("price", "words"),
    [("9.628261", "about $9.63"), ("3.950001", "about $3.95"), ("3.9125", "$3.9125"), ("3.9", "$3.90")],
)
def test_an_average_is_rounded_only_if_it_runs_on_and_then_says_so(price, words):
    assert roughly(Decimal(price)) == words


@pytest.mark.parametrize(
    ("due", "words"),
    [
        ("2019-09-09 08:00", "30 min left"),
        ("2019-09-11 07:29", "47 h 59 min left"),
        ("2019-09-13 08:00", "by Fri 13 Sep 2019, 08:00 PT"),
        ("2019-09-14 00:00", "by Fri 13 Sep 2019"),
        ("2019-09-06 00:00", "4 calendar days ago"),
    ],
)
def test_a_list_counts_down_the_last_two_days_and_else_names_the_last_day(due, words):
    assert deadline(datetime.fromisoformat(due).replace(tzinfo=PACIFIC), NOW) == words


def test_days_left_say_that_they_are_not_business_days():
    assert time_left(datetime(2019, 9, 17, tzinfo=PACIFIC), NOW) == "7 calendar days left"
    assert time_left(datetime(2019, 9, 12, 7, 0, tzinfo=PACIFIC), NOW) == "3 calendar days left"
