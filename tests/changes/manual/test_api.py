import hashlib
import json

import pytest

from rlcr.cases.models import Case, Evidence, Notice
from tests.fixtures.manual import EXAMPLE, quote_file


def test_a_request_runs_end_to_end(market, api, sc_user, reviewer):
    sc, iso = api(sc_user), api(reviewer)
    made = sc.post("/manual-requests", **EXAMPLE)
    assert made.status_code == 201
    draft = made.json()
    case = f"/cases/{draft['ref']}"
    assert (draft["kind"], draft["state"], draft["lowest_price"]) == ("manual_request", "draft", "3.50")
    assert draft["deadlines"][0]["due_at"] == "2019-09-09T08:00:00-07:00"
    assert iso.get(case).status_code == 404

    file = sc.upload(f"{case}/evidence", file=quote_file(content=b"5.00"), kind="quote", price="5", dated="2019-09-09")
    assert (file.status_code, file.json()["sha256"]) == (201, hashlib.sha256(b"5.00").hexdigest())
    assert sc.post(f"{case}/actions/submit").json()["state"] == "submitted"
    assert b"".join(iso.client.get(file.json()["url"]).streaming_content) == b"5.00"

    assert iso.get(case).json()["actions"] == ["verify", "reject", "start_review"]
    verified = iso.post(f"{case}/actions/verify", price=5).json()
    assert [level["revised"] for level in verified["levels"]] == ["4883.76", "84.72"]
    assert [(d["name"], d["status"]) for d in verified["deadlines"]] == [("submission", "met"), ("market_close", "met")]
    assert [entry["action"] for entry in verified["timeline"]] == ["open", "add_evidence", "submit", "verify"]
    newest = sc.get("/notices").json()["items"][0]
    assert (newest["case"], newest["kind"]) == (draft["ref"], "decision")


def test_a_refusal_names_the_field_the_rule_and_the_value_that_would_pass(draft_manual, api, sc_user):
    refused = api(sc_user).post(f"/cases/{draft_manual(price=3).ref}/actions/submit")
    assert (refused.status_code, refused["Content-Type"]) == (422, "application/problem+json")
    assert all(words in refused.json()["detail"] for words in ("price:", "O.1.3", "$3.50"))


@pytest.mark.parametrize(
    "change",
    [
        {"price": "NaN"},
        {"price": "1e30"},
        {"volume": 0},
        {"components": []},
        {"market": "HASP"},
        {"explanation": "\x00"},
    ],
)
def test_nonsense_is_refused_by_field(market, api, sc_user, change):
    refused = api(sc_user).post("/manual-requests", **(EXAMPLE | change))
    assert refused.status_code == 422
    assert [error["field"] for error in refused.json()["errors"]] == list(change)


@pytest.mark.parametrize("body", [{"prise": "4.00"}, {"price": "NaN"}, {"price": ["4"]}, {"price": {"a": 1}}, [4]])
def test_a_garbled_decision_decides_nothing(manual_request, api, reviewer, body):
    assert api(reviewer).send("POST", f"/cases/{manual_request}/actions/verify", body).status_code == 422
    manual_request.refresh_from_db()
    assert manual_request.state == "submitted"


def test_status_codes(manual_request, api, sc_user, other_sc_user, reviewer):
    actions = f"/cases/{manual_request}/actions"
    assert api(other_sc_user).post(f"{actions}/withdraw").status_code == 404
    assert api(other_sc_user).post("/manual-requests", **EXAMPLE).status_code == 404
    assert api(reviewer).post("/manual-requests", **EXAMPLE).status_code == 403
    assert api(sc_user).post(f"{actions}/verify").status_code == 403
    assert api(sc_user).post(f"{actions}/submit").status_code == 409
    assert api(reviewer).post(f"{actions}/lapse").status_code == 404
    assert api(reviewer).post(f"{actions}/reject").status_code == 422


def test_an_amount_that_a_program_worked_out_is_rounded_to_six_places(market, clock, api, sc_user):
    sc = api(sc_user)
    asked = {"resource": "EXAMPLE_GAS", "trade_date": "2019-09-09", "market": "RTM", "explanation": "Cold."}
    draft = sc.post(
        "/manual-requests", **asked, components=["energy"], price=4.1000000000000005, volume=1000 / 3
    ).json()
    assert (draft["price"], draft["volume"]) == ("4.10", "333.333333")


def test_an_action_rounds_such_an_amount_too(manual_request, api, reviewer):
    verified = api(reviewer).post(f"/cases/{manual_request}/actions/verify", price="4.1234565").json()
    assert verified["verified_price"] == "4.123457"


def submission(client, files, evidence, headers=None, **changes):
    asked = json.dumps(EXAMPLE | {"evidence": evidence} | changes, default=str)
    return client.upload("/manual-requests/submissions", headers, submission=asked, file=files)


def test_one_call_submits_a_request_with_its_evidence(market, api, sc_user, reviewer):
    files = [quote_file(content=b"First"), quote_file(content=b"Second")]
    made = submission(api(sc_user), files, [{"kind": "quote", "price": "5"}, {"kind": "Flow order"}])
    assert made.status_code == 201
    seen = api(reviewer).get(f"/cases/{made.json()['ref']}").json()
    assert (made.json()["state"], seen["state"], seen["waiting_on"]) == ("submitted", "submitted", "iso")
    assert [(file["kind"], file["price"], file["sha256"]) for file in seen["evidence"]] == [
        ("quote", "5.00", hashlib.sha256(b"First").hexdigest()),
        ("flow_order", None, hashlib.sha256(b"Second").hexdigest()),
    ]
    assert [entry["action"] for entry in seen["timeline"]] == ["open", "add_evidence", "add_evidence", "submit"]
    assert [(d["name"], d["status"]) for d in seen["deadlines"]] == [("submission", "met"), ("market_close", "running")]
    assert reviewer.notices.get().kind == "action_required"


@pytest.mark.parametrize(("at", "state"), [("08:00:00", "submitted"), ("08:00:01", "late")])
def test_one_call_is_on_time_until_eight(market, clock, api, sc_user, at, state):
    clock.set(f"2019-09-09 {at}")
    assert submission(api(sc_user), [quote_file()], [{"kind": "quote"}]).json()["state"] == state


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"price": "3.49"}, "price"),
        ({"volume": 0}, "volume"),
        ({"evidence": []}, "evidence"),
        ({"evidence": [{"kind": "rumour"}]}, "evidence.0.kind"),
    ],
)
def test_a_refused_submission_leaves_nothing(market, api, sc_user, change, field):
    refused = submission(api(sc_user), [quote_file()], **({"evidence": [{"kind": "quote"}]} | change))
    assert (refused.status_code, [error["field"] for error in refused.json()["errors"]]) == (422, [field])
    assert not any([Case.objects.exists(), Notice.objects.exists(), Evidence.objects.exclude(sc=None).exists()])


def test_a_submission_repeated_with_its_key_makes_one_request(market, api, sc_user):
    sc, key = api(sc_user), {"Idempotency-Key": "morning"}
    refs = [submission(sc, [quote_file()], [{"kind": "quote"}], key).json()["ref"] for _ in range(2)]
    assert refs == [Case.objects.get().ref] * 2
