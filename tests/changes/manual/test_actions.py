from datetime import date
from decimal import Decimal

import pytest

from rlcr.accounts.models import SC
from rlcr.cases.models import Evidence, Notice
from rlcr.cases.sweep import run_sweep
from rlcr.changes.manual.actions import amend, draft_request, reject, start_review, submit, verify, withdraw
from rlcr.changes.manual.queries import checklist, levels_of, review_queue, warnings_of
from rlcr.market.imports import import_text
from rlcr.rules.levels import Levels
from rlcr.rules.refusals import Conflict, NotAllowed, NotFound, Refusal
from tests.fixtures.clock import pt
from tests.fixtures.manual import EXAMPLE, quote_file
from tests.fixtures.market import SAMPLES, import_path, public_file
from tests.fixtures.people import make_user

TUESDAY = date(2019, 9, 10)


def revised(request):
    return [str(value) for value in Levels.from_json(request.revised).values]


def told(user, kind):
    return [notice.text for notice in Notice.objects.visible_to(user).filter(kind=kind)]


def test_verifying_revises_the_chosen_levels_with_no_multiplier(manual_request, reviewer, sc_user):
    verify(manual_request, by=reviewer)
    assert manual_request.state == "verified"
    assert revised(manual_request) == ["4883.76", "84.72"]
    assert "$4,883.76" in told(sc_user, "decision")[0]
    assert "$4,883.76" in told(reviewer, "update")[0]


def test_real_time_levels_reach_only_the_hours_not_yet_closed(manual_request, reviewer, clock):
    clock.set("2019-09-09 09:44:59")
    assert verify(manual_request, by=reviewer).hours == list(range(12, 25))


def test_day_ahead_levels_reach_the_whole_day(file_manual, reviewer):
    request = file_manual(trade_date=TUESDAY, market="DAM")
    assert verify(request, by=reviewer).hours == list(range(1, 25))


def test_the_verified_price_may_be_under_the_qualifying_price_but_not_over_the_one_asked(manual_request, reviewer):
    with pytest.raises(Refusal, match=r"\$5\.00 asked, or lower"):
        verify(manual_request, by=reviewer, price=Decimal("5.01"))
    verify(manual_request, by=reviewer, price=Decimal("3.25"))
    assert revised(manual_request)[0] == "3903.76"  # 4,883.76 less 560 MMBtu x 1.75


def test_the_price_must_be_fifty_cents_over_an_index_of_three_dollars(draft_manual, sc_user):
    request = draft_manual(price=Decimal("3.49"))
    with pytest.raises(Refusal, match=r"at least \$3\.50") as refused:
        submit(request, by=sc_user)
    assert (refused.value.field, refused.value.rule) == ("price", "O.1.3")
    amend(request, by=sc_user, price=Decimal("3.50"))
    assert submit(request, by=sc_user).state == "submitted"
    assert request.evidence.count() == 1


def test_the_price_is_tested_once(file_manual, reviewer, clock):
    clock.set("2019-09-04 07:30")
    request = file_manual(trade_date=date(2019, 9, 5), market="DAM", price=Decimal("3.50"))
    clock.set("2019-09-04 09:30")  # The index is now 3.50 too.
    assert verify(request, by=reviewer).state == "verified"
    assert request.iso_price == Decimal("3.00")


def test_a_request_needs_evidence(market, sc_user):
    with pytest.raises(Refusal, match="at least one file"):
        submit(draft_request(by=sc_user, **EXAMPLE), by=sc_user)


def test_other_fuels_may_ask_only_for_energy_at_ten_percent_over(file_manual, reviewer):
    with pytest.raises(Refusal, match="energy only"):
        file_manual(resource="EXAMPLE_BIOMASS", price=Decimal(55))
    with pytest.raises(Refusal, match=r"at least \$55\.00"):
        file_manual(resource="EXAMPLE_BIOMASS", price=Decimal("54.99"), components=["energy"])
    request = file_manual(resource="EXAMPLE_BIOMASS", price=Decimal(55), components=["energy"])
    assert revised(verify(request, by=reviewer)) == ["53.50"]  # 46 x 55 / 50 + 2.50 + 0.40


@pytest.mark.parametrize(
    ("time", "state"), [("08:00:00", "submitted"), ("08:00:00.999", "submitted"), ("08:00:01", "late")]
)
@pytest.mark.parametrize("zone", ["America/Los_Angeles", "Asia/Tokyo"])
def test_it_is_due_by_eight(draft_manual, sc_user, clock, settings, time, state, zone):
    settings.TIME_ZONE = zone
    request = draft_manual()
    clock.set(f"2019-09-09 {time}")
    run_sweep()
    assert submit(request, by=sc_user).state == state
    assert request.deadline("submission").status == ("met" if state == "submitted" else "missed")


def test_a_request_for_a_holiday_is_due_on_the_business_day_before(draft_manual, clock):
    clock.set("2019-08-29 12:00")
    request = draft_manual(trade_date=date(2019, 9, 3), market="DAM")  # The market runs on Labor Day.
    assert request.deadline("submission").due_at == pt("2019-08-30 08:00")


def test_a_late_request_is_kept_and_not_reviewed(file_manual, reviewer, sc_user, clock):
    clock.set("2019-09-09 08:30")
    request = file_manual()
    assert list(review_queue(reviewer)) == []
    assert "will not be reviewed" in told(sc_user, "decision")[0]
    with pytest.raises(Conflict, match="is late"):
        verify(request, by=reviewer)


@pytest.mark.parametrize(
    ("market_", "day", "closes"), [("DAM", 10, "2019-09-09 10:00"), ("RTM", 9, "2019-09-09 21:45")]
)
def test_it_lapses_when_its_market_closes_though_no_sweep_has_run(file_manual, reviewer, clock, market_, day, closes):
    request = file_manual(trade_date=date(2019, 9, day), market=market_)
    clock.set(closes)
    with pytest.raises(Conflict, match="is lapsed"):
        verify(request, by=reviewer)
    request.refresh_from_db()
    assert (request.state, request.decided_at) == ("lapsed", pt(closes))


def test_staff_are_reminded_before_the_market_closes(file_manual, reviewer, sc_user, clock):
    file_manual(trade_date=TUESDAY, market="DAM")
    for time, count in [("08:59", 0), ("09:00", 1), ("09:30", 1), ("09:45", 2), ("10:00", 2)]:
        clock.set(f"2019-09-09 {time}")
        run_sweep()
        assert len(told(reviewer, "reminder")) == count
    assert told(sc_user, "reminder") == []


def test_review_goes_in_order_of_receipt(draft_manual, sc_user, reviewer):
    drafted_first, submitted_first = draft_manual(), draft_manual()
    submit(submitted_first, by=sc_user)
    submit(drafted_first, by=sc_user)
    start_review(submitted_first, by=reviewer)
    assert list(review_queue(reviewer)) == [submitted_first, drafted_first]


def test_a_rejection_needs_a_reason_and_passes_it_on(manual_request, reviewer, sc_user):
    with pytest.raises(Refusal, match="Say why"):
        reject(manual_request, by=reviewer, reason=" ")
    reject(manual_request, by=reviewer, reason="The quote is for October.")
    assert "The quote is for October." in told(sc_user, "decision")[0]


def test_both_sides_are_warned_of_a_level_that_would_fall(draft_manual):
    request = draft_manual(price=Decimal("3.50"), components=["minimum_load"])
    [warning] = warnings_of(levels_of(request))
    assert "from $4,627.19 to $4,043.76" in warning  # 4,883.76 less 560 MMBtu x 1.50


def test_a_decided_request_keeps_what_it_was_decided_on(manual_request, reviewer):
    verify(manual_request, by=reviewer)
    import_text("ghg-prices", "JURISDICTION,PUBLISHED,PRICE\nCA,2019-09-01,99")
    [minimum_load, _] = levels_of(manual_request)
    assert (minimum_load.default, minimum_load.revised.value) == (Decimal("4627.19"), Decimal("4883.76"))


def test_only_its_own_submitters_and_reviewers_act(
    manual_request, sc_user, sc_viewer, other_sc_user, monitor, reviewer
):
    for action, user in [(verify, sc_user), (verify, monitor), (withdraw, sc_viewer), (withdraw, reviewer)]:
        with pytest.raises(NotAllowed):
            action(manual_request, by=user)
    with pytest.raises(NotFound):
        withdraw(manual_request, by=other_sc_user)
    with pytest.raises(NotFound):
        draft_request(by=other_sc_user, **EXAMPLE)


def failures(request, *files):
    good = {"name": "q.pdf", "kind": "quote", "dated": date(2019, 9, 9), "delivery_date": date(2019, 9, 9)}
    good |= {"price": Decimal(5), "volume": Decimal(2000)}
    checks = checklist(request, [Evidence(**(good | file)) for file in files])
    return [check.text for check in checks if check.passed is False]


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ({"dated": date(2019, 9, 6)}, "before this gas traded on Mon 9 Sep"),
        ({"dated": date(2019, 9, 10)}, "after the request was made"),
        ({"delivery_date": TUESDAY}, "delivery on Tue 10 Sep 2019, not Mon 9 Sep"),
        ({"price": Decimal("4.99")}, "$4.99, less than the $5.00 asked"),
        ({"volume": Decimal(1999)}, "1,999, short of the 2,000 asked"),
    ],
)
def test_the_checklist_points_out_evidence_that_does_not_fit(manual_request, fault, words):
    assert failures(manual_request, {}) == []
    [failure] = failures(manual_request, fault)
    assert words in failure


def test_several_quotes_support_the_highest_price_needed_to_fill_the_volume(file_manual):
    stack = [("5.00", 750), ("4.50", 750), ("5.25", 500), ("9.00", 500)]
    quotes = [{"price": Decimal(price), "volume": Decimal(volume)} for price, volume in stack]
    assert failures(file_manual(price=Decimal("5.25")), *quotes) == []
    assert "takes $5.25" in failures(file_manual(price=Decimal("9.00")), *quotes)[0]


def test_the_real_run_of_february_2021(clock, reviewer, api):
    """Henry Hub's index was 11.32 that morning, and the day's gas traded at 23.86."""
    for kind in ("parameters", "fuel-regions"):
        import_path(kind, SAMPLES / f"{kind}.csv")
    import_path("resources", public_file("rts_gmlc_resources.csv"))
    import_path("gas-prices", public_file("eia_henry_hub_daily.csv"), hub="Henry")
    clock.set("2021-02-17 07:30")
    trader = api(make_user("trader@rts1.example", "submitter", SC.objects.get(scid="RTS1")))
    unit = {"resource": "113_CT_1", "trade_date": "2021-02-17", "market": "RTM"}
    before = trader.get("/levels", **unit).json()["minimum_load"]
    assert (before["default"], before["threshold"]) == ("4409.28", "4817.86")

    case = f"/cases/{trader.post('/manual-requests', **(EXAMPLE | unit | {'price': '23.86'})).json()['ref']}"
    trader.upload(f"{case}/evidence", file=quote_file(), kind="quote")
    trader.post(f"{case}/actions/submit")
    api(reviewer).post(f"{case}/actions/verify")
    after = trader.get("/levels", **unit).json()
    assert (after["minimum_load"]["in_force"], after["minimum_load"]["origin"]) == ("7148.35", "manual")
    assert [level["in_force"] for level in after["energy"]] == ["173.28", "190.38", "195.16"]


def register_anew(**columns):
    """Change EXAMPLE_GAS in the Master File, from the trade date."""
    row = {"RES_ID": "EXAMPLE_GAS", "SCID": "ABC", "EFFECTIVE_DATE": "2019-09-09", "FUEL_TYPE": "GAS"}
    row |= {"FUEL_REGION": "FREXAMPLE", "MW_1": "40", "MW_2": "50", "HEAT_RATE_1": "14000", "HEAT_RATE_2": "13000"}
    row |= columns
    import_text("resources", f"{','.join(row)}\n{','.join(row.values())}")


def test_a_verified_price_counts_at_the_hub_that_the_resource_has_by_then(manual_request, reviewer, web):
    register_anew(FUEL_REGION="FRSCE1")
    import_text("gas-prices", "HUB,PUBLISHED,PRICE\nSoCal Citygate,2019-09-08,3.20")
    assert "the SoCal Citygate index" in web(reviewer).get(manual_request.get_absolute_url()).text
    assert verify(manual_request, by=reviewer).hub.name == "SoCal Citygate"


OIL = {"FUEL_TYPE": "OIL", "FUEL_REGION": "", "HEAT_RATE_1": "", "HEAT_RATE_2": ""}


def test_a_gas_price_is_never_verified_as_the_cost_of_another_fuel(file_manual, reviewer):
    request = file_manual(components=["energy"])
    register_anew(**OIL, AVG_COST_1="150", AVG_COST_2="140")
    with pytest.raises(Refusal, match="fuel has changed"):
        verify(request, by=reviewer)


def test_commitment_costs_that_have_since_been_registered_are_not_revised(manual_request, reviewer):
    register_anew(COMMITMENT_COSTS="registered", REGISTERED_MIN_LOAD="4000")
    with pytest.raises(Refusal, match="registered"):
        verify(manual_request, by=reviewer)
