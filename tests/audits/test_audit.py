"""An audit from its notice to its finding (O.2)."""

from datetime import date
from decimal import Decimal

import pytest

from audits.actions import conclude, open_audit, refer, request_info, respond
from audits.models import Audit
from rlcr.cases.deadlines.actions import extend_deadline
from rlcr.cases.sweep import run_sweep
from rlcr.eligibility.models import IneligibilityPeriod
from rlcr.eligibility.queries import bar_on
from rlcr.market.models import GasPrice
from rlcr.rules.refusals import Conflict, NotAllowed, NotFound, Refusal
from tests.fixtures.audits import AT_3_20, add_quote, ids, told
from tests.fixtures.clock import pt


def clocks(audit):
    return [(d.name, str(d.due_on), d.status) for d in audit.deadlines.all()]


def test_the_example_of_attachment_o_bars_abc_once_from_18_september_to_15_november(failed_audit, abc, xyz):
    assert [finding.supported for finding in failed_audit.findings.all()] == [True] * 2 + [False] * 5
    assert clocks(failed_audit) == [
        ("sc_response", "2019-09-16", "met"),
        ("iso_review", "2019-09-25", "met"),
        ("adr_request", "2019-09-23", "running"),
    ]
    period = IneligibilityPeriod.objects.get()
    assert (period.first_day, period.last_day) == (date(2019, 9, 18), date(2019, 11, 15))
    days = [date(2019, 9, 17), date(2019, 9, 18), date(2019, 11, 15), date(2019, 11, 16)]
    assert [bar_on(abc, day) for day in days] == [None, period, period, None]
    assert bar_on(xyz, date(2019, 10, 1)) is None


def test_the_notices_name_the_requests_and_every_date(failed_audit, sc_user):
    (opening,), (finding,) = told(sc_user, "action_required"), told(sc_user, "decision")
    assert "EXAMPLE_GAS, Mon 2 Sep 2019, RTM" in opening.text
    assert "by the end of Mon 16 Sep 2019 PT" in opening.text
    for words in ("5 of its 7", "from Wed 18 Sep 2019 to Fri 15 Nov 2019", "by the end of Mon 23 Sep 2019"):
        assert words in finding.text
    assert "Mon 2 Sep" not in finding.text


def test_more_information_restarts_the_ten_day_review(audit, sc_user, reviewer, clock):
    clock.set("2019-09-11 10:00")
    respond(audit, by=sc_user)
    request_info(audit, by=reviewer, question="The invoice has no volume.")
    clock.set("2019-09-20 10:00")
    respond(audit, by=sc_user)
    assert audit.deadline("iso_review").due_on == date(2019, 10, 4)
    assert [status for _, _, status in clocks(audit)] == ["met", "stopped", "missed", "running"]


def test_an_unanswered_question_escalates_and_leaves_the_finding_to_staff(audit_of, reviewer, manager, clock):
    audit = request_info(audit_of(0), by=reviewer, question="Which hub?")
    with pytest.raises(Conflict):
        conclude(audit, by=reviewer)
    clock.set("2019-09-17 00:00")
    run_sweep()
    audit.refresh_from_db()
    assert (audit.state, len(told(manager, "escalation"))) == ("awaiting_information", 1)
    assert conclude(audit, by=reviewer).state == "passed"


def test_a_late_review_escalates_out_of_the_scs_sight_and_decides_nothing(audit_of, sc_user, manager, clock):
    audit = audit_of(0)
    clock.set("2019-09-24 00:00")
    run_sweep()
    audit.refresh_from_db()
    assert (audit.state, audit.deadline("iso_review").status) == ("in_review", "missed")
    assert (len(told(manager, "escalation")), told(sc_user, "escalation")) == (1, [])


def test_a_pass_bars_nothing_and_leaves_no_clock(audit_of, reviewer):
    audit = conclude(audit_of(0, 1), by=reviewer)
    assert (audit.state, audit.is_open, audit.period, audit.corrections.count()) == ("passed", False, None, 0)


def test_a_response_needs_the_scs_own_evidence_and_the_clock_runs_on(audit_of, sc_user, reviewer):
    audit = audit_of(0, silent=True)
    add_quote(audit, reviewer)
    with pytest.raises(Refusal, match=r"needs evidence.* still due by the end of Mon 16 Sep"):
        respond(audit, by=sc_user)
    assert clocks(audit) == [("sc_response", "2019-09-16", "running")]


def test_a_response_one_second_early_is_on_time_however_late_the_sweep(audit, sc_user, clock):
    clock.set("2019-09-16 23:59:59")
    respond(audit, by=sc_user)
    clock.set("2019-09-19 09:00")
    run_sweep()
    assert clocks(audit) == [("sc_response", "2019-09-16", "met"), ("iso_review", "2019-09-30", "running")]


@pytest.mark.parametrize("moment", ["00:00:00", "00:00:01"])
def test_a_response_after_midnight_is_late_though_no_sweep_has_run(audit, sc_user, clock, moment):
    clock.set(f"2019-09-17 {moment}")
    with pytest.raises(Conflict, match="for want of a response"):
        respond(audit, by=sc_user)
    assert Audit.objects.get().state == "failed"


def test_an_outage_dates_the_breach_truly_but_never_backdates_the_notice(audit, clock):
    clock.set("2019-09-20 09:00")
    run_sweep()
    audit.refresh_from_db()
    assert audit.entries.get(action="miss_deadline").at == pt("2019-09-17 00:00")
    assert audit.entries.filter(action="issue_notice").last().at == pt("2019-09-20 09:00")
    assert (audit.period.first_day, audit.period.last_day) == (date(2019, 9, 24), date(2019, 11, 19))
    assert audit.deadline("adr_request").due_on == date(2019, 9, 27)
    assert {finding.supported for finding in audit.findings.all()} == {False}


def test_a_managers_extension_moves_the_failure_and_keeps_its_reason(audit, reviewer, manager, clock):
    with pytest.raises(NotAllowed):
        extend_deadline(audit, "sc_response", by=reviewer, business_days=2, reason="A wildfire.")
    extend_deadline(audit, "sc_response", by=manager, business_days=2, reason="A wildfire.")
    for moment, state in [("2019-09-18 23:59:59", "awaiting_response"), ("2019-09-19 00:00", "failed")]:
        clock.set(moment)
        run_sweep()
        assert Audit.objects.get().state == state
    assert audit.entries.get(action="extend_deadline").text == "A wildfire."


def test_an_audit_is_of_one_sc_and_of_requests_that_exist(week, automated, other_sc_user, reviewer):
    theirs = automated("3800", by=other_sc_user, resource="EXAMPLE_RMR")
    for requests, why in [([week[0].pk, theirs.pk], "ABC and XYZ"), ([], "Choose 1 to"), ([10**9], "No auto")]:
        with pytest.raises(Refusal, match=why):
            open_audit(requests, by=reviewer)
    assert not Audit.objects.exists()


def test_a_request_is_under_one_audit_at_a_time_and_fails_only_once(audit_of, reviewer, week):
    first = audit_of(0, 1)
    with pytest.raises(Refusal, match=f"{week[1]} is already under audit {first.ref}"):
        audit_of(1, 2)
    conclude(first, by=reviewer, unsupported=[week[0].pk])
    with pytest.raises(Refusal, match=f"{week[0]} has already failed"):
        audit_of(0)
    assert ids(audit_of(1, 1)) == [week[1].pk]


def test_only_the_audits_own_requests_can_be_unsupported(audit_of, reviewer, week):
    with pytest.raises(Refusal, match="does not cover"):
        conclude(audit_of(0), by=reviewer, unsupported=[week[1].pk])


def test_each_step_belongs_to_one_side(audit, week, sc_user, sc_viewer, other_sc_user, monitor, reviewer):
    for user in (sc_user, monitor):
        with pytest.raises(NotAllowed):
            open_audit(ids(audit), by=user)
    for user, refusal in [(sc_viewer, NotAllowed), (reviewer, NotAllowed), (other_sc_user, NotFound)]:
        with pytest.raises(refusal):
            respond(audit, by=user)
    respond(audit, by=sc_user)
    for user in (sc_user, monitor):
        with pytest.raises(NotAllowed):
            conclude(audit, by=user)


def test_a_referral_changes_nothing_that_the_sc_can_see(failed_audit, manager, sc_user, api, web):
    def seen(user):
        paths = [f"/cases/{failed_audit.ref}", "/notices", "/ineligibility"]
        return [api(user).get(path).json() for path in paths]

    before = seen(sc_user)
    refer(failed_audit, by=manager, reason="A pattern of strategic bidding.")
    assert seen(sc_user) == before
    found = [len(api(user).get("/cases", q="strategic").json()["items"]) for user in (sc_user, manager)]
    assert found == [0, 1]
    assert "FERC" not in web(sc_user).get(failed_audit.get_absolute_url()).text
    assert api(sc_user).post(f"/cases/{failed_audit.ref}/actions/refer", reason="x").status_code == 404
    assert "Referred to FERC" in web(manager).get(failed_audit.get_absolute_url()).text


def corrections(audit):
    return [(c.trade_date.day, c.label, c.hours_text, c.used, c.returns_to) for c in audit.corrections.all()]


def test_a_failure_returns_each_unsupported_level_to_its_default(failed_audit):
    usual, on_the_5th = (Decimal(AT_3_20), Decimal("4627.19")), (Decimal("5117.19"), Decimal("4977.19"))
    assert corrections(failed_audit) == [
        (day, "Minimum load", "HE1–24", *(on_the_5th if day == 5 else usual)) for day in range(4, 9)
    ]


def test_a_correction_goes_back_to_what_else_stood_in_each_hour(automated, reviewer, clock):
    automated("4700", first_hour=12, last_hour=14)
    audited = automated("6027.195", first_hour=13, last_hour=20)
    automated("4800", first_hour=19, last_hour=24)
    audit = open_audit([audited.pk], by=reviewer)
    clock.set("2019-09-17 08:00")
    run_sweep()
    assert corrections(audit) == [
        (9, "Minimum load", "HE13–14", Decimal("5152.19"), Decimal("4700")),
        (9, "Minimum load", "HE15–18", Decimal("5152.19"), Decimal("4627.19")),
    ]


def test_lost_market_data_does_not_hold_up_a_failure(audit_of, fail):
    audit = audit_of(0)
    GasPrice.objects.all().delete()
    fail(audit)
    assert corrections(audit) == [(2, "Minimum load", "HE1–24", Decimal(AT_3_20), Decimal("4627.19"))]
