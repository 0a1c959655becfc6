from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest

from rlcr.rules.audits.evidence import Audited, Paper, checks, existed, timely
from rlcr.rules.audits.ranking import Sign, draw, hugs_threshold, prices_differ, reasons
from rlcr.rules.business_days import BusinessCalendar
from rlcr.rules.levels import Slot
from rlcr.rules.markets import Component, Market
from rlcr.rules.screening import Screened
from tests.fixtures.clock import pt

CALENDAR = BusinessCalendar()
REQUEST = Audited(date(2019, 9, 5), Market.RTM, pt("2019-09-04 14:00"), is_gas=True, price=Decimal("4.00"))
QUOTE = Paper("q", "quote", pt("2019-09-04 13:00"), Decimal(4), Decimal(900), date(2019, 9, 4), date(2019, 9, 5))
SUMS = Paper("c", "calculation", pt("2019-09-10 10:00"))


def day(text):
    return text and date.fromisoformat(f"2019-{text}")


@pytest.mark.parametrize(
    ("stamped", "dated", "passed"),
    [
        ("09-04 14:00:00", None, True),
        ("09-04 14:00:01", None, None),
        ("09-10 10:00:00", "09-04", None),
        ("09-10 10:00:00", "09-05", False),
    ],
)
def test_only_our_own_stamp_proves_that_a_file_existed(stamped, dated, passed):
    assert existed(replace(QUOTE, stamped_at=pt(f"2019-{stamped}"), dated=day(dated)), REQUEST).passed is passed


@pytest.mark.parametrize(
    ("market", "trade_date", "dated", "delivery", "passed", "words"),
    [
        ("DAM", "09-05", "09-04", "09-05", True, "next-day"),
        ("RTM", "09-05", "09-05", "09-05", True, "same-day"),
        ("DAM", "09-05", "09-05", "09-05", False, "needs next-day"),
        ("RTM", "09-05", "09-03", "09-05", False, "before the last trading day, Wed 4 Sep"),
        ("RTM", "09-05", "08-20", "09-05", False, "an earlier month"),
        ("RTM", "09-05", "09-06", "09-05", False, "after the trade date"),
        ("RTM", "09-05", "09-05", "09-06", False, "delivery on Fri 6 Sep"),
        ("DAM", "09-03", "08-30", "08-31", True, "next-day"),  # Friday's package, over Labor Day.
        ("RTM", "09-05", None, "09-05", None, "needs its own date"),
    ],
)
def test_gas_must_be_next_day_or_in_real_time_same_day(market, trade_date, dated, delivery, passed, words):
    request = replace(REQUEST, market=Market(market), trade_date=day(trade_date))
    check = timely(replace(QUOTE, dated=day(dated), delivery_date=day(delivery)), request, CALENDAR)
    assert (check.passed, words in check.text) == (passed, True)


def failing(request, *papers):
    return [check.text for check in checks(request, papers, CALENDAR) if not check.passed]


def test_the_price_must_be_covered_by_a_file_that_counts():
    assert failing(REQUEST, QUOTE, SUMS) == []
    assert failing(REQUEST, replace(QUOTE, price=Decimal("3.995")), SUMS) == []
    stale = replace(QUOTE, price=Decimal(9), dated=date(2019, 8, 1))
    cheap = replace(QUOTE, price=Decimal("3.99"))
    assert failing(REQUEST, cheap, stale, SUMS)[0] == "The evidence's $3.99 is below the implied $4.00."
    assert "is needed" in failing(REQUEST, SUMS)[0]
    assert failing(replace(REQUEST, is_gas=False), stale, SUMS) == []


def test_a_flow_order_charge_needs_its_notice_but_a_missing_calculation_only_warns():
    order, sums = checks(replace(REQUEST, flow_order=True), [QUOTE], CALENDAR)[-2:]
    assert (order.passed, "imbalance" in order.text, sums.passed) == (False, True, None)


@pytest.mark.parametrize(("asked", "hugs"), [("118.99", False), ("119", True), ("120", True), ("120.01", False)])
def test_the_top_twentieth_of_the_room_hugs_the_threshold(asked, hugs):
    assert hugs_threshold([Screened(Slot(Component.ENERGY), Decimal(asked), Decimal(100), Decimal(120))]) is hugs


def test_rounding_is_not_a_different_price():
    assert not prices_differ([Decimal("3.20"), Decimal("3.201")])
    assert prices_differ([Decimal("3.20"), Decimal("3.30")])


@pytest.mark.parametrize(
    ("price", "days", "signs"), [("3.60", 4, []), ("3.61", 5, [Sign.ABOVE_TRADING, Sign.FREQUENT])]
)
def test_a_fifth_over_same_day_trading_and_five_dates_in_ten_stand_out(price, days, signs):
    today = REQUEST.trade_date
    asked = {today - timedelta(days=back) for back in [*range(days), 10, -1]}
    found = reasons(today, [Decimal(price)], after_rejection=False, hugs=False, same_day=Decimal(3), dates_asked=asked)
    assert [reason.sign for reason in found] == signs


def test_a_draw_is_what_sha256sum_gives():
    assert draw(range(1, 11), 3, "rlcr") == [1, 5, 9]
