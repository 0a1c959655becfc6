from datetime import date
from decimal import Decimal

import pytest

from recovery.claims.actions import approve, deny, request_info, submit
from recovery.claims.ferc import record_filing, record_order
from recovery.models import Claim
from rlcr.cases.models import Notice
from rlcr.cases.sweep import run_sweep
from rlcr.rules.refusals import Conflict, Refusal
from tests.fixtures.clock import pt


@pytest.fixture
def notice(capped_request, claim_draft, sc_user):
    return submit(claim_draft(route="ferc", invoice=False, purchases=[], explanation=""), sc_user)


def test_a_notice_needs_no_papers_and_gives_90_days_from_the_trade_date(notice):
    assert (notice.state, notice.doubts) == ("ferc_notice", [])
    assert {d.name: d.due_on for d in notice.deadlines.all()} == {
        "claim": date(2019, 10, 22),
        "ferc_filing": date(2020, 1, 22),
    }


def test_a_notice_with_no_qualifying_request_is_refused(claim_draft, sc_user):
    with pytest.raises(Refusal) as refused:
        submit(claim_draft(route="ferc"), sc_user)
    assert refused.value.field == "resource"


def test_ineligibility_gives_90_days_from_its_notice(recovery_claim, reviewer, clock):
    deny(recovery_claim, reviewer, reason="Not prudent.")
    # The 16th is five business days after the trade date, whose day 90 is 22 January.
    assert (recovery_claim.state, recovery_claim.deadline("ferc_filing").due_on) == ("ineligible", date(2020, 1, 29))
    assert "Wed 29 Jan 2020" in dict(recovery_claim.letter["sections"])["What you can do"]


@pytest.mark.parametrize(
    ("swept", "status"),
    [("2019-12-07 00:00", "running"), ("2020-01-10 12:00", "running"), ("2020-03-02 12:00", "missed")],
)
def test_unverified_gives_30_days_from_day_60_however_late_the_sweep(swept, status, recovery_claim, reviewer, clock):
    request_info(recovery_claim, reviewer, question="Which day?")
    clock.set(swept)
    run_sweep()
    claim = Claim.objects.get()
    deadline = claim.deadline("ferc_filing")
    assert (claim.state, deadline.due_on, deadline.status) == ("unverified", date(2020, 1, 22), status)
    assert claim.entries.get(action="leave_unverified").at == pt("2019-12-07 00:00")


def test_no_decision_after_day_60_though_no_sweep_has_run(recovery_claim, reviewer, clock):
    clock.set("2019-12-07 00:00")
    with pytest.raises(Conflict, match="unverified"):
        approve(recovery_claim, reviewer)


def test_the_sc_is_reminded_to_file(notice, clock, sc_user):
    clock.set("2020-01-07 09:00")  # Ten business days before.
    run_sweep()
    assert "Wed 22 Jan 2020" in Notice.objects.get(user=sc_user, kind="reminder", case=notice).text


@pytest.mark.parametrize(("filed_on", "late"), [(date(2020, 1, 22), False), (date(2020, 1, 23), True), (None, True)])
def test_a_late_filing_is_recorded_and_flagged(filed_on, late, notice, sc_user, clock):
    clock.set("2020-02-03 10:00")
    record_filing(notice, sc_user, docket="ER20-1-000", filed_on=filed_on)
    assert (notice.state, notice.filed_late) == ("ferc_filed", late)


def test_a_filing_cannot_be_dated_in_the_future(notice, sc_user):
    with pytest.raises(Refusal, match="to today"):
        record_filing(notice, sc_user, docket="ER20-1-000", filed_on=date(2019, 9, 10))


@pytest.mark.parametrize(("amount", "state"), [("1200.50", "ferc_approved"), ("0", "ferc_denied")])
def test_the_order_is_recorded_with_its_amount(amount, state, notice, sc_user, reviewer):
    record_filing(notice, sc_user, docket="ER20-1-000")
    record_order(notice, reviewer, order="Order 1", amount=Decimal(amount))
    assert (notice.state, notice.ferc_amount, notice.is_open) == (state, Decimal(amount), amount != "0")
