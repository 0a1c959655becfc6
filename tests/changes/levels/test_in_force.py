from datetime import date

import pytest

from rlcr.changes.levels.queries import LevelsInForce
from rlcr.changes.manual.actions import verify
from rlcr.changes.models import AutomatedRequest
from rlcr.market.imports import import_text
from rlcr.market.models import Resource
from tests.fixtures.levels import level
from tests.fixtures.tariff import MONDAY, D

ORIGINAL = ("4627.19", "5152.19", "original")


def test_a_verified_request_reaches_its_components_in_the_hours_not_yet_closed(verified):
    verified()  # At 07:30, when HE10 is the next to close.
    assert level(hour=9) == level(market="DAM") == ORIGINAL
    assert level(hour=10) == ("4883.76", "4883.76", "manual")
    assert level("energy") == ("84.72", "84.72", "manual")
    assert level("start_up") == ("2111.14", "2298.64", "original")


def test_a_request_changes_nothing_until_it_is_verified(manual_request, reviewer):
    assert level() == ORIGINAL
    verify(manual_request, reviewer, price=D("4.80"))
    [row] = LevelsInForce(MONDAY, "RTM").levels(manual_request.resource).of("minimum_load")
    assert (row.in_force, row.requested, row.source) == (D("4771.76"), D("4883.76"), manual_request)


def test_a_later_automated_request_replaces_an_earlier_one_for_its_hours(automated):
    resource = automated("6027.195").resource
    automated("4700", first_hour=14, last_hour=15)
    periods = LevelsInForce(MONDAY, "RTM").periods(resource)
    assert [(each.label, str(each.levels.rows[0].in_force)) for each in periods] == [
        ("HE1–9", "4627.19"),
        ("HE10–13", "5152.19"),
        ("HE14–15", "4700.00"),
        ("HE16–24", "5152.19"),
    ]


def test_requests_at_one_instant_keep_their_order(automated, verified):
    automated("5100")
    verified(price=D("3.50"))
    assert level() == ("4043.76", "4627.19", "manual")
    automated("5100")
    assert level() == ("4627.19", "4627.19", "automated")


def test_a_stopped_request_leaves_the_hours_that_had_closed(automated):
    automated()
    AutomatedRequest.objects.update(stopped_hours=list(range(13, 25)))
    assert (level(hour=12)[0], level(hour=13)) == ("4977.195", ORIGINAL)


@pytest.mark.parametrize(("day", "hours"), [(date(2019, 11, 3), (2, 25, 3)), (date(2020, 3, 8), (2, 4))])
def test_the_days_on_which_the_clocks_change(automated, clock, day, hours):
    clock.set(f"{day.replace(day=day.day - 1)} 14:00")
    resource = automated(trade_date=day, first_hour=2, last_hour=hours[-1]).resource
    first, asked, rest = LevelsInForce(day, "RTM").periods(resource)
    assert (first.hours, tuple(asked.hours), rest.hours[-1]) == ([1], hours, 24)
    assert asked.levels.rows[0].in_force == D("4977.195")


def test_a_transition_follows_a_start_up_change(fleet, automated):
    assert level("transition", "STAGES") == ("962.50", "None", "original")  # 1.25 x 200 MMBtu x 3.85
    automated("1600", resource="STAGES", configuration="2X1", component="start_up")
    assert level("transition", "STAGES") == ("1116.25", "None", "automated")  # 1,600 - 1.25 x 387


def test_a_resource_with_no_default_energy_bid_may_ask_up_to_the_soft_cap(fleet, automated):
    assert level("energy", "NO_DEB") == ("None", "1000.00", "original")
    automated("1200", resource="NO_DEB", component="energy")
    assert level("energy", "NO_DEB") == ("1000.00", "1000.00", "automated")


def test_a_resource_that_lacks_an_input_says_why_and_spoils_no_other(fleet):
    problems = {each.member.resource.res_id: each.problem for each in LevelsInForce(MONDAY, "RTM").fleet()}
    assert "none is published yet for Henry" in problems["UNPRICED"]
    assert [res_id for res_id, problem in problems.items() if problem] == ["EXAMPLE_SOCAL", "UNPRICED"]


NEW_VERSION = "RES_ID,SCID,EFFECTIVE_DATE,FUEL_TYPE,FUEL_REGION,MW_1,MW_2,MW_3,HEAT_RATE_1,HEAT_RATE_2,HEAT_RATE_3\n"


def test_a_request_does_not_pass_to_the_resources_next_sc(automated):
    automated()
    import_text("resources", NEW_VERSION + "EXAMPLE_GAS,XYZ,2019-09-09,GAS,FREXAMPLE,40,50,,10000,10000,")
    [row] = LevelsInForce(MONDAY, "RTM").levels(Resource.objects.get(res_id="EXAMPLE_GAS")).of("minimum_load")
    assert (row.origin, row.requested) == ("original", None)


def test_no_part_of_a_curve_applies_once_its_segments_have_changed(market, automated):
    row = NEW_VERSION + "EXAMPLE_GAS,ABC,2019-09-09,GAS,FREXAMPLE,40,50,{},10000,10000,10000"
    import_text("resources", row.format(60))
    automated("50", "50", component="energy")
    assert level("energy")[2] == "automated"
    import_text("resources", row.format(70))
    assert level("energy")[2] == "original"
