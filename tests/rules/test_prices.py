from datetime import date, timedelta

import pytest

from rlcr.rules.hub_updates import VerifiedPrice, hub_update
from rlcr.rules.markets import Market
from rlcr.rules.prices import GasIndex, GhgQuote, choose_index, ghg_price
from tests.fixtures.clock import pt
from tests.fixtures.tariff import CHARGES, MONDAY, D


def september(day):
    return date(2019, 9, day)


def index(price, published, first, last=None, **more):
    return GasIndex(D(price), september(published), september(first), september(last or first), **more)


def chosen(indices, day, at="2019-09-30 12:00", market=Market.RTM):
    found = choose_index(indices, september(day), market, pt(at), CHARGES)
    return found and (found.price, found.is_current(september(day)))


THURSDAY, FRIDAY = index(1, 5, 6), index(2, 6, 7, 9)


def test_a_friday_package_is_current_for_saturday_only():
    assert [chosen([THURSDAY, FRIDAY], day) for day in (6, 7, 8, 9)] == [(1, True), (2, True), (2, False), (2, False)]


def test_with_no_index_for_the_day_the_latest_before_it_serves_and_never_a_later_one():
    indices = [THURSDAY, FRIDAY, index(3, 10, 11)]
    assert chosen(indices, 10) == (2, False)
    assert chosen(indices, 5) is None


def test_an_index_that_covers_the_day_goes_before_a_newer_one_that_does_not():
    assert chosen([FRIDAY, index(3, 7, 8)], 9) == (2, False)


def test_an_index_counts_from_nine_on_its_day():
    assert chosen([THURSDAY, FRIDAY], 7, at="2019-09-06 08:59:59") == (1, False)
    assert chosen([THURSDAY, FRIDAY], 7, at="2019-09-06 09:00:00") == (2, True)


def test_an_index_for_one_market_goes_before_one_for_both():
    indices = [index(9, 5, 6, market=Market.DAM), THURSDAY]
    assert chosen(indices, 6, market=Market.DAM) == (9, True)
    assert chosen(indices, 6, market=Market.RTM) == (1, True)
    assert chosen([*indices, FRIDAY], 12, market=Market.DAM) == (2, False)


@pytest.mark.parametrize(
    ("trades", "earlier_volume", "days_earlier", "expected"),
    [(5, 20000, 84, (7, True)), (4, 20000, 84, (2, False)), (5, 19999, 84, (2, False)), (5, 0, 91, (7, True))],
)
def test_a_monday_only_index_needs_trades_and_volume(trades, earlier_volume, days_earlier, expected):
    monday = index(7, 6, 9, monday_only=True, volume=D(30000), trades=trades)
    then = MONDAY - timedelta(days_earlier)
    earlier = GasIndex(D(6), then - timedelta(3), then, then, monday_only=True, volume=D(earlier_volume))
    assert chosen([FRIDAY, monday, earlier], 9) == expected
    assert chosen([FRIDAY, monday, earlier], 10) == (2, False)


def test_the_ghg_price_is_the_mean_of_each_vendors_latest_with_a_lag():
    quotes = [
        GhgQuote("A", september(8), D(20)),
        GhgQuote("A", september(7), D(17)),
        GhgQuote("B", september(2), D(16)),
    ]
    at = pt("2019-09-09 12:00")
    assert ghg_price(quotes, MONDAY, Market.RTM, at, CHARGES) == 18
    assert ghg_price(quotes, MONDAY, Market.DAM, at, CHARGES) == D("16.5")
    assert ghg_price(quotes, september(2), Market.RTM, at, CHARGES) is None


EARLY = pt("2019-09-09 08:30")
THREE = [
    VerifiedPrice(*each, EARLY) for each in [("A", D("4.15"), 1000), ("B", D("3.75"), 2500), ("C", D("4.05"), 3000)]
]


def updated(same_day=None, verified=(), at="09:30", index="3.50"):
    prices = [(EARLY, D(price)) for price in (same_day or "").split()]
    update = hub_update(D(index), MONDAY, pt(f"2019-09-09 {at}"), CHARGES, same_day=prices, verified=verified)
    return update and str(update.price)


def test_the_update_takes_the_highest_price():
    assert updated("3.90", THREE) == updated(None, THREE) == "3.95"
    assert updated("4.20", THREE) == "4.20"
    assert updated(None, THREE, index="5") == "5.00"


def test_a_same_day_price_must_be_ten_percent_over_the_index():
    assert (updated("3.849999"), updated("3.85"), updated("4.00 3.60")) == (None, "3.85", None)
    assert (updated("-2.10", index="-2"), updated("-1.80", index="-2"), updated("0", index="0")) == (
        None,
        "-1.80",
        None,
    )


def test_a_same_day_price_counts_from_nine_and_verified_prices_at_once():
    assert (updated("3.90", at="08:59:59"), updated("3.90", at="09:00")) == (None, "3.90")
    assert (updated(None, THREE, at="08:29:59"), updated(None, THREE, at="08:30")) == (None, "3.95")


def test_verified_prices_count_only_from_three_different_resources():
    twice = [*THREE[:2], VerifiedPrice("A", D(9), D(1000), EARLY)]
    assert (updated(None, twice), updated("3.90", twice)) == (None, "3.90")
