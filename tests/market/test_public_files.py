"""Files as their publishers made them."""

from datetime import date
from decimal import Decimal

import pytest

from rlcr.market.models import FuelRegionRates, GasPrice, Hub, MasterFile
from rlcr.rules.refusals import Refusal
from tests.fixtures.market import import_path, public_file


def test_both_henry_hub_files_give_the_same_prices_and_warn_of_the_blank_one(db):
    text = import_path("gas-prices", public_file("eia_henry_hub_daily.csv"), hub="Henry")
    workbook = import_path("gas-prices", public_file("eia_henry_hub_daily.xls"), hub="Henry")
    assert text.added == workbook.unchanged == 7436
    assert workbook.added == workbook.changed == 0
    for outcome in (text, workbook):
        assert "no price for Henry on 2018-01-05" in " ".join(outcome.warnings)
    storm = GasPrice.objects.get(published=date(2021, 2, 17))
    assert (storm.price, storm.delivery_start) == (Decimal("23.86"), date(2021, 2, 18))


def test_the_ice_workbook_gives_weekend_packages_under_our_hub_names(market):
    assert import_path("gas-prices", public_file("ice_natgas-2017final.xlsx")).added == 1836
    socal = Hub.objects.get(name="SoCal Citygate").prices
    friday = socal.get(published=date(2017, 10, 20))
    assert (socal.count(), friday.delivery_start, friday.delivery_end) == (248, date(2017, 10, 21), date(2017, 10, 23))
    last = GasPrice.objects.get(hub__name="TETCO-M3", published=date(2017, 12, 28))
    assert (last.price, last.volume, last.trades) == (Decimal("15.342"), 107_300, 22)


def test_example_socal_gets_its_levels_from_the_ice_workbook(market, api, monitor):
    import_path("gas-prices", public_file("ice_natgas-2017final.xlsx"))
    levels = api(monitor).get("/levels", resource="EXAMPLE_SOCAL", trade_date="2017-10-23", market="RTM")
    minimum_load = levels.json()["minimum_load"]
    assert (minimum_load["default"], minimum_load["threshold"]) == ("5042.78", "5671.68")


def test_caisos_workbook_gives_regions_and_hubs_and_says_that_rates_are_missing(market):
    outcome = import_path("fuel-regions", public_file("caiso_fuel_region_definitions.xlsx"))
    assert outcome.added == 181
    assert "Rates are still missing" in " ".join(outcome.warnings)
    regions = {rates.fuel_region.name: rates for rates in FuelRegionRates.objects.in_force(date(2019, 9, 9))}
    assert (regions["FRWHA1"].hub.name, regions["FRWHA1"].transport_rate) == ("Waha", None)
    assert regions["FRAVA"].hub is None
    assert regions["FRSCE1"].transport_rate == Decimal("0.85")
    assert Hub.objects.filter(name__startswith="TW San Juan").count() == 1


@pytest.mark.parametrize("hub", ["", "SoCal Citygate"])
def test_oasis_delivered_prices_are_refused_as_a_hub_index(db, hub):
    with pytest.raises(Refusal, match="already include transport"):
        import_path("gas-prices", public_file("prc_fuel_FRSCE3_daily_2023-2025.csv"), hub=hub)


def test_the_rts_gmlc_fleet_imports(market):
    assert import_path("resources", public_file("rts_gmlc_resources.csv")).added == 37
    assert MasterFile.objects.get(resource__res_id="113_CT_1").mw == (22, 33, 44, 55)
