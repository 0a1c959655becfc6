import hashlib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from rlcr.changes.models import Attempt

pytestmark = pytest.mark.usefixtures("market")
BODY = {"resource": "EXAMPLE_GAS", "trade_date": "2019-09-09", "market": "RTM", "component": "minimum_load"}
QUOTE = b"2,000 MMBtu at $3.50"


def ask(caller, *values, **changes):
    return caller.post("/automated-requests", **BODY | {"values": values or ["4977.195"]} | changes)


def quote():
    return SimpleUploadedFile("secret-quote.txt", QUOTE)


@pytest.mark.parametrize(
    ("value", "outcome", "accepted", "excess", "claim_by"),
    [
        ("4977.195", "accepted", "4977.195", "0.00", None),
        (4977.195, "accepted", "4977.195", "0.00", None),
        ("5E+3", "accepted", "5000.00", "0.00", None),
        ("6027.195", "capped", "5152.19", "875.005", "2019-10-22"),
    ],
)
def test_the_answer_says_what_was_accepted(api, sc_user, value, outcome, accepted, excess, claim_by):
    answer = ask(api(sc_user), value)
    (item,) = answer.json()["items"]
    assert (answer.status_code, item["outcome"], item["claim_by"]) == (201, outcome, claim_by)
    assert (item["accepted"], item["excess"], item["thresholds"]) == ([accepted], [excess], ["5152.19"])
    assert api(sc_user).get(f"/automated-requests/{item['id']}").json() == item


def test_a_range_gives_an_item_for_each_date_in_order(api, sc_user):
    items = ask(api(sc_user), "4000", market="DAM", trade_date="2019-09-10", end_date="2019-09-12").json()["items"]
    assert [item["trade_date"][-2:] for item in items] == ["10", "11", "12"]
    assert "below the default" in items[0]["warnings"][0]


@pytest.mark.parametrize(
    ("sent", "early", "kept"),
    [
        (True, 422, (True, None)),
        ("0.25", 422, (True, "0.25")),
        (1, 422, (True, "1.00")),
        (False, 201, (False, None)),
        (0, 201, (False, None)),
        (None, 201, (False, None)),
    ],
)
def test_flow_order_is_a_yes_or_an_amount(api, sc_user, clock, sent, early, kept):
    assert ask(api(sc_user), flow_order=sent).status_code == early
    clock.set("2019-09-09 17:00")
    (item,) = ask(api(sc_user), flow_order=sent).json()["items"]
    assert (item["flow_order"], item["flow_order_charge"]) == kept


@pytest.mark.parametrize("value", ["-1", "NaN", "sNaN", float("nan"), float("inf"), "1e400", 10**40])
@pytest.mark.parametrize("headers", [None, {"Idempotency-Key": "k"}])
def test_a_refused_attempt_outlives_the_failed_call(api, sc_user, monitor, value, headers):
    answer = ask(api(sc_user), value, headers=headers)
    assert (answer.status_code, answer.json()["errors"][0]["rule"]) == (422, "O.1.1")
    (attempt,) = api(monitor).get("/automated-requests/attempts", outcome="refused").json()["items"]
    assert (attempt["by"], attempt["sc"], attempt["resource"]) == (sc_user.email, "ABC", "EXAMPLE_GAS")
    assert attempt["thresholds"] == {"2019-09-09": ["5152.19"]}


def test_each_sc_keeps_to_its_own(api, sc_user, sc_viewer, other_sc_user, reviewer):
    made = ask(api(sc_user)).json()["items"][0]["id"]
    assert [ask(api(user)).status_code for user in (other_sc_user, sc_viewer, reviewer)] == [404, 403, 403]
    assert api(other_sc_user).get(f"/automated-requests/{made}").status_code == 404
    counts = [api(user).get("/automated-requests").json()["count"] for user in (other_sc_user, sc_viewer, reviewer)]
    assert counts == [0, 1, 1]
    assert [each["sc"] for each in api(sc_user).get("/automated-requests/attempts").json()["items"]] == ["ABC"]


def test_lists_are_filtered(api, sc_user):
    caller = api(sc_user)
    ask(caller, "9000")
    ask(caller, market="DAM", trade_date="2019-09-10", end_date="2019-09-12")

    def counts(**filters):
        return [caller.get(f"/automated-requests{at}", **filters).json()["count"] for at in ("", "/attempts")]

    assert counts(outcome="capped") == [1, 1]
    assert counts(trade_date="2019-09-11") == [1, 1]
    assert counts(first_day="2019-09-11", resource="example_gas") == [2, 1]
    assert counts(sc="XYZ") == [0, 0]


def test_locker_files_go_with_a_request_or_follow_it(api, sc_user):
    caller = api(sc_user)
    first = caller.upload("/locker", file=quote(), kind="quote", price="3.50").json()
    assert first["sha256"] == hashlib.sha256(QUOTE).hexdigest()
    assert first["uploaded_at"] == "2019-09-09T07:30:00-07:00"
    made = ask(caller, evidence=[first["id"]]).json()["items"][0]["id"]
    second = caller.upload(f"/automated-requests/{made}/evidence", file=quote(), kind="invoice").json()
    evidence = caller.get(f"/automated-requests/{made}").json()["evidence"]
    assert {file["id"] for file in evidence} == {first["id"], second["id"]}
    assert [file["requests"] for file in caller.get("/locker").json()["items"]] == [[made], [made]]


def test_a_locker_shows_nobody_else_that_a_file_exists(api, web, sc_user, other_sc_user, admin):
    made = ask(api(sc_user)).json()["items"][0]["id"]
    before = api(admin).get(f"/automated-requests/{made}").json()
    file = api(sc_user).upload(f"/automated-requests/{made}/evidence", file=quote(), kind="quote").json()
    assert api(admin).get(f"/automated-requests/{made}").json() == before
    assert "secret-quote" not in web(admin).get(f"/automated-requests/{made}/").text
    assert api(sc_user).client.get(file["url"]).getvalue() == QUOTE
    for user in (admin, other_sc_user):
        assert api(user).get("/locker").json()["count"] == 0
        assert api(user).client.get(file["url"]).status_code == 404
    assert ask(api(other_sc_user), resource="EXAMPLE_RMR", evidence=[file["id"]]).status_code == 404


def test_a_file_cannot_cross_between_one_persons_scs(api, sc_user, xyz):
    sc_user.memberships.create(sc=xyz, role="submitter")
    caller = api(sc_user)
    assert "ABC or XYZ" in caller.upload("/locker", file=quote(), kind="quote").json()["detail"]
    file = caller.upload("/locker", file=quote(), kind="quote", sc="xyz").json()
    assert ask(caller, evidence=[file["id"]]).status_code == 422
    assert Attempt.objects.get().outcome == "refused"
