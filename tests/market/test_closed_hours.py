"""An hour that has closed keeps the same-day price that it closed on, whatever becomes of the row."""

from datetime import date

import pytest

from rlcr.cases.models import Notice
from rlcr.market.imports import delete_row, import_text, save_row
from rlcr.market.kinds import KINDS
from rlcr.market.models import GasPrice, Hub
from tests.fixtures.levels import level, same_day

THURSDAY, FRIDAY = date(2019, 9, 5), date(2019, 9, 6)
# The default is 4,977.19 at the index of 3.50. Each dollar adds 700, and thresholds take 1.1 times the price.
AT_INDEX, AT_390, AT_420 = "5222.19", "5530.19", "5761.19"
PRICES = KINDS["gas-prices"]


def thresholds(*hours):
    """HE12 closes at 09:45, HE13 at 10:45, and so on."""
    return [level(day=THURSDAY, hour=hour)[1] for hour in hours]


def edit(**cells):
    pk = GasPrice.objects.get(kind="same-day").pk
    record = PRICES.record(pk)
    save_row(PRICES, PRICES.named(record) | cells, by=None, replacing=(pk, PRICES.fingerprint(record)))


def delete(kind=PRICES, **which):
    pk = kind.model.objects.get(**which).pk
    delete_row(kind, pk, kind.fingerprint(kind.record(pk)), by=None)


@pytest.fixture
def at(market, clock):
    return lambda time: clock.set(f"2019-09-05 {time}")


@pytest.fixture
def updated(at):
    at("09:30")
    same_day("3.90", THURSDAY)
    at("10:45")


def test_a_deleted_price_ends_the_update_for_open_hours_only(sc_user, updated):
    delete(price="3.90")
    assert thresholds(11, 12, 13, 14) == [AT_INDEX, AT_390, AT_390, AT_INDEX]
    assert "HE14–24, rest on the index again" in Notice.objects.filter(user=sc_user).latest("id").text


@pytest.mark.parametrize(
    "cells",
    [
        {"HUB": "Henry"},
        {"PUBLISHED": FRIDAY, "DELIVERY_START": FRIDAY, "DELIVERY_END": FRIDAY},
        {"KIND": "next-day", "MARKET": "DAM", "DELIVERY_START": FRIDAY, "DELIVERY_END": FRIDAY},
    ],
    ids=["hub", "day", "kind"],
)
def test_a_price_moved_away_still_counts_for_closed_hours(updated, cells):
    edit(**cells)
    assert thresholds(11, 12, 13, 14) == [AT_INDEX, AT_390, AT_390, AT_INDEX]


@pytest.mark.parametrize("cells", [{"MARKET": "RTM"}, {"TRADES": 4}])
def test_an_edit_that_keeps_the_hub_day_and_price_changes_no_hour(updated, cells):
    edit(**cells)
    assert thresholds(11, 12, 13, 14) == [AT_INDEX, AT_390, AT_390, AT_390]


def test_each_hour_keeps_its_own_price_through_a_correction_a_deletion_and_a_return(updated, at, clock):
    same_day("4.20", THURSDAY)
    at("12:00")
    delete(price="4.20")
    at("13:00")
    same_day("3.90", THURSDAY)
    clock.set("2019-09-06 12:00")
    delete(price="3.90")
    assert thresholds(11, 13, 14, 15, 16, 24) == [AT_INDEX, AT_390, AT_420, AT_INDEX, AT_390, AT_390]


@pytest.mark.parametrize(("gone", "left"), [("4.20", AT_390), ("3.90", AT_420)])
def test_of_two_prices_that_arrived_together_closed_hours_keep_the_real_time_one(at, gone, left):
    at("09:30")
    rows = "Example Hub,2019-09-05,same-day,RTM,4.20\nExample Hub,2019-09-05,same-day,,3.90"
    import_text("gas-prices", f"HUB,PUBLISHED,KIND,MARKET,PRICE\n{rows}")
    at("10:00")
    delete(price=gone)
    assert thresholds(12, 13) == [AT_420, left]


def test_a_misspelt_hub_can_be_deleted_once_its_price_has_moved(updated):
    edit(HUB="Exmaple Hub")
    edit(HUB="Example Hub")
    delete(KINDS["hubs"], name="Exmaple Hub")
    assert not Hub.objects.named("Exmaple Hub")
    assert thresholds(13, 14) == [AT_390, AT_390]
