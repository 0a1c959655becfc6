import pytest

from rlcr.changes.levels.hydro import ask_for_hydro
from tests.fixtures.levels import same_day
from tests.fixtures.queries import queries_for


@pytest.mark.parametrize("path", ["/levels/resource/EXAMPLE_GAS/", "/levels/bid-check/EXAMPLE_GAS/"])
def test_another_scs_resource_is_not_found(market, web, sc_viewer, other_sc_user, path):
    assert "4,627.19" in web(sc_viewer).get(path).text
    assert web(other_sc_user).get(path).status_code == 404
    assert web(other_sc_user).get(path, {"trade_date": "never"}).status_code == 404


def test_the_fleet_and_its_file_hold_only_ones_own(market, web, other_sc_user):
    client = web(other_sc_user)
    for text in (client.get("/levels/").text, client.get("/levels/all.csv").getvalue().decode()):
        assert ("EXAMPLE_RMR" in text, "no gas index" in text, "EXAMPLE_GAS" in text) == (True, True, False)


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("/levels/?hour=25", "has no hour ending 25"),
        ("/levels/?trade_date=tomorrow", "Enter a valid date"),
        ("/levels/?market=FMM", "Select a valid choice"),
        ("/levels/?q=nothing", "No resource matches"),
        ("/levels/resource/EXAMPLE_SOCAL/", "none is published yet for SoCal Citygate"),
        ("/levels/resource/EXAMPLE_GAS/?trade_date=2001-01-01", "not in the Master File"),
    ],
)
def test_a_page_with_no_levels_says_why(market, web, monitor, path, cause):
    assert cause in web(monitor).get(path).text


def test_a_bid_with_only_some_steps_is_refused_and_kept(market, web, sc_user):
    text = web(sc_user).post("/levels/bid-check/EXAMPLE_GAS/", {"bid_1": "1,234.5"}).text
    assert ("Give 3 here, not 1" in text, 'value="1,234.5"' in text) == (True, True)


def test_the_hydro_ask_starts_from_the_verified_request(fleet, verified, web, sc_user, other_sc_user):
    request, client = verified(), web(sc_user)
    path = f"/levels/hydro/{request.ref}/"
    assert path in client.get(request.get_absolute_url()).text
    assert web(other_sc_user).get(path).status_code == 404
    assert "Waiting" in client.post(path, {"resources": ["RIVER"]}, follow=True).text
    assert "RIVER" not in web(other_sc_user).get("/levels/hydro/").text


def test_the_lists_take_no_more_queries_as_they_grow(fleet, automated, verified, sc_user, web, monitor):
    def queries():
        client = web(monitor)
        return sum(queries_for(client, path) for path in ("/levels/", "/levels/all.csv", "/levels/hydro/"))

    automated()
    ask_for_hydro(verified(), by=sc_user)
    few = queries()
    for res_id in ("STAGES", "NO_DEB"):
        ask_for_hydro(verified(resource=res_id), by=sc_user)
    automated("1500", resource="EXAMPLE_BIOMASS")
    same_day("9")
    assert queries() == few
