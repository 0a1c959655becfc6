"""An SC sees only the versions and trade dates that are its own."""

from datetime import date

import pytest

from rlcr.market.imports import import_text
from rlcr.market.levels import MarketDay
from rlcr.market.models import Resource
from rlcr.market.queries import find_resource
from rlcr.rules.refusals import MissingInput, NotFound
from tests.fixtures.levels import level


@pytest.fixture
def sold(market):
    """DAM_1 passes from ABC to XYZ in June 2019, and retires in 2021. Its figures differ by owner."""
    import_text(
        "resources",
        """RES_ID,SCID,EFFECTIVE_DATE,FUEL_TYPE,DEB_OPTION,MW_1,MW_2,VOM,RETIRED
        DAM_1,ABC,2015-01-01,WATER,hydro,0,90,11.11,
        DAM_1,XYZ,2019-06-01,WATER,hydro,0,90,22.22,
        DAM_1,XYZ,2021-01-01,WATER,,,,,Y""",
    )
    bids = "DAM_1,2019-05-31,0,90,311.11\nDAM_1,2019-06-01,0,90,322.22"
    import_text("default-energy-bids", f"RES_ID,EFFECTIVE_DATE,MW_1,MW_2,PRICE_1\n{bids}")
    scalars = "DAM_1,2019-05-01,2019-05-31,1.1,11.11\nDAM_1,2019-06-01,2019-06-30,1.2,22.22"
    import_text("feedback-scalars", f"RES_ID,FIRST_DAY,LAST_DAY,SCALAR,REASON\n{scalars}")
    return Resource.objects.get(res_id="DAM_1")


def test_a_trade_date_belongs_to_the_sc_of_that_day(sold, sc_user, abc, xyz):
    days = [date(2014, 12, 31), date(2019, 5, 31), date(2019, 6, 1), date(2021, 1, 1)]
    owners = [[member.sc for member in MarketDay(day, "RTM", [sold]).members.values()] for day in days]
    assert owners == [[], [abc], [xyz], []]
    assert find_resource(" dam_1", sc_user, days[1]) == sold
    with pytest.raises(NotFound):
        find_resource("DAM_1", sc_user, days[2])


def test_no_page_export_or_route_shows_the_other_owners_figures(sold, sc_user, other_sc_user, web, api):
    lists = ["/market/resources/default-energy-bids/", "/market/resources/feedback-scalars/"]
    pages = [*lists, "/market/resources/DAM_1/", *(f"{path}export.csv" for path in ["/market/resources/", *lists])]
    for user, own, other, day in [(sc_user, b"11.11", b"22.22", "05-31"), (other_sc_user, b"22.22", b"11.11", "06-01")]:
        browser, program = web(user), api(user)
        answers = [browser.get(page) for page in pages]
        answers += [browser.get("/market/resources/DAM_1/", {"on": f"2019-{day}"})]
        answers += [program.get(route) for route in ("/resources", "/default-energy-bids", "/feedback-scalars")]
        for answer in answers:
            body = answer.getvalue()
            assert own in body
            assert other not in body


def test_another_scs_resource_looks_like_none_at_all(market, sc_user, web):
    browser = web(sc_user)
    assert b"EXAMPLE_RMR" not in browser.get("/market/resources/").content
    assert [browser.get(f"/market/resources/{name}/").status_code for name in ("EXAMPLE_RMR", "NONE")] == [404, 404]
    assert browser.get("/market/history/").status_code == 403


SALE = "RES_ID,SCID,EFFECTIVE_DATE,FUEL_TYPE,FUEL_REGION,DEB_OPTION,MW_1,MW_2\nRIVER,{},2019-09-09,WATER,,hydro,10,20"


def test_the_sellers_imported_bid_does_not_pass_to_the_buyer(fleet, api, sc_user, other_sc_user):
    def energy(user, day):
        answer = api(user).get(f"/levels?resource=RIVER&trade_date={day}&market=RTM").json()
        return answer.get("detail") or answer["energy"][0]["default"]

    outcome = import_text("resources", SALE.format("XYZ"))
    assert energy(sc_user, "2019-09-08") == "45.00"
    assert energy(other_sc_user, "2019-09-09").startswith("For Mon 9 Sep 2019, RIVER has no hydro default energy bid")
    assert "Imported energy bids do not pass to another SC. Import the new SC's for RIVER." in outcome.warnings

    import_text("default-energy-bids", "RES_ID,EFFECTIVE_DATE,MW_1,MW_2,PRICE_1\nRIVER,2019-09-09,10,20,52")
    assert energy(other_sc_user, "2019-09-10") == "52.00"


def test_an_imported_bid_outlasts_a_new_version_of_the_same_sc(fleet):
    assert import_text("resources", SALE.format("ABC")).warnings == []
    assert level("energy", "RIVER")[0] == "45.00"


def test_a_bid_from_before_the_first_version_is_the_first_scs_alone(fleet):
    import_text("resources", SALE.format("ABC").replace("RIVER", "LAKE"))
    import_text("resources", SALE.format("XYZ").replace("RIVER", "LAKE").replace("09-09", "09-10"))
    import_text("default-energy-bids", "RES_ID,EFFECTIVE_DATE,MW_1,MW_2,PRICE_1\nLAKE,2019-01-01,10,20,33")
    assert level("energy", "LAKE")[0] == "33.00"
    with pytest.raises(MissingInput, match="no hydro default energy bid"):
        level("energy", "LAKE", date(2019, 9, 10))
