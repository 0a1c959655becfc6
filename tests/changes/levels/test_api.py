import csv
import io

import pytest

from rlcr.accounts.models import SC

WHEN = {"trade_date": "2019-09-09", "market": "RTM"}
GAS = {"resource": "EXAMPLE_GAS", **WHEN}


def four(level):
    return [level[name] for name in ("default", "threshold", "in_force", "origin")]


def test_levels(automated, api, sc_viewer):
    request = automated(first_hour=20)
    body = api(sc_viewer).get("/levels", **GAS).json()
    assert four(body["minimum_load"]) == ["4627.19", "5152.19", "4977.195", "automated"]
    assert body["minimum_load"]["request"] == str(request)
    assert [four(level) for level in body["energy"]] == [["71.29", "78.72", "71.29", "original"]]
    assert [level["default"] for level in body["start_up"]] == ["2111.14", "2751.71", "3737.57"]
    earlier = api(sc_viewer).get("/levels", hour=19, worksheets=True, **GAS).json()["minimum_load"]
    assert earlier["in_force"] == earlier["worksheets"]["in_force"]["value"] == "4627.19"


def test_a_multi_stage_resource_has_a_minimum_load_for_each_configuration(fleet, api, sc_user):
    body = api(sc_user).get("/levels", resource="stages", **WHEN).json()
    assert [(level["configuration"], level["default"]) for level in body["minimum_load"]] == [
        ("1X1", "486.25"),
        ("2X1", "972.50"),
    ]
    assert four(body["transition"][0]) == ["962.50", None, "962.50", "original"]
    one = api(sc_user).get("/levels", resource="STAGES", configuration="2x1", **WHEN).json()
    assert one["minimum_load"]["default"] == "972.50"


@pytest.mark.parametrize(
    ("change", "status", "cause"),
    [
        ({"resource": "EXAMPLE_RMR"}, 404, "no resource EXAMPLE_RMR"),
        ({"resource": "NOTHING"}, 404, "no resource NOTHING"),
        ({"resource": "UNPRICED"}, 422, "no gas index"),
        ({"hour": 25}, 422, "no hour ending 25"),
        ({"configuration": "9X9"}, 422, "no configuration 9X9"),
        ({"market": "FMM"}, 422, "market"),
    ],
)
def test_levels_that_cannot_be_given(fleet, api, sc_user, change, status, cause):
    response = api(sc_user).get("/levels", **GAS | change)
    assert (response.status_code, cause in response.json()["detail"]) == (status, True)


def test_the_feed_pages_through_what_the_caller_may_see(automated, api, monitor, other_sc_user):
    automated()
    body = api(monitor).get("/levels/feed", limit=1, offset=1, **WHEN).json()
    [item] = body["items"]
    assert (body["count"], item["resource"], item["sc"]) == (4, "EXAMPLE_GAS", "ABC")
    assert [(each["hours"][0], each["minimum_load"]["in_force"]) for each in item["periods"]] == [
        (1, "4627.19"),
        (10, "4977.195"),
    ]
    own = api(other_sc_user).get("/levels/feed", hour=3, **WHEN).json()["items"]
    assert [(item["resource"], bool(item["problem"])) for item in own] == [
        ("EXAMPLE_RMR", False),
        ("EXAMPLE_SOCAL", True),
    ]


def test_the_feed_as_a_file(automated, api, monitor, other_sc_user):
    automated()

    def rows(user):
        return list(csv.DictReader(io.StringIO(api(user).get("/levels/feed.csv", **WHEN).text)))

    gas = [row for row in rows(monitor) if (row["RES_ID"], row["COMPONENT"]) == ("EXAMPLE_GAS", "minimum_load")]
    assert [(row["FIRST_HOUR"], row["LAST_HOUR"], row["IN_FORCE"], row["ORIGIN"]) for row in gas] == [
        ("1", "9", "4627.19", "original"),
        ("10", "24", "4977.195", "automated"),
    ]
    assert {row["SCID"] for row in rows(other_sc_user)} == {"XYZ"}
    assert "no gas index" in rows(other_sc_user)[-1]["PROBLEM"]


def test_the_bid_check(market, api, sc_user, other_sc_user):
    def check(**bids):
        items = api(sc_user).post("/bid-checks", **GAS, **bids).json()["items"]
        return [(item["outcome"], item["used"]) for item in items]

    found = check(minimum_load="4627.20", energy=[1500])
    assert (found[0], found[1], found[-1]) == (("rejected", None), ("generated", "1728.91"), ("limited", "1000.00"))
    SC.objects.update(market_based_rates=False)
    assert check(energy=[80])[-1] == ("limited", "71.29")
    assert api(sc_user).post("/bid-checks", **GAS, energy=["NaN"]).status_code == 422
    assert api(other_sc_user).post("/bid-checks", **GAS).status_code == 404


def test_asking_for_hydro(fleet, verified, api, sc_user, other_sc_user):
    ref = verified().ref
    assert api(other_sc_user).post("/hydro-recalculations", request=ref).status_code == 404
    response = api(sc_user).post("/hydro-recalculations", request=ref)
    [item] = api(sc_user).get("/hydro-recalculations").json()["items"]
    assert (response.status_code, response.json()["items"]) == (201, [item])
    assert (item["resource"], item["price"], item["request"], item["done"]) == ("RIVER", "5.00", ref, False)
    assert api(other_sc_user).get("/hydro-recalculations").json()["items"] == []
