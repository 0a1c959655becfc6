"""What a failure brings, and what a dispute changes (O.2.1)."""

from datetime import date

import pytest

from audits.actions import conclude, dispute, resolve_dispute
from rlcr.cases.sweep import run_sweep
from rlcr.eligibility.models import IneligibilityPeriod
from rlcr.eligibility.queries import bar_on
from rlcr.rules.refusals import Conflict, NotAllowed, Refusal
from tests.fixtures.audits import AT_3_20, told
from tests.fixtures.clock import pt


def periods():
    run_sweep()
    rows = IneligibilityPeriod.objects.order_by("pk")
    return [(period.state, str(period.first_day), str(period.barred_through)) for period in rows]


@pytest.fixture
def contest(sc_user):
    return lambda audit: dispute(audit, by=sc_user, reason="The quotes were misread.")


@pytest.fixture
def decide(manager):
    def decided(audit, overturned, on=None):
        day = on and date.fromisoformat(on)
        return resolve_dispute(audit, by=manager, overturned=overturned, effective_date=day, reason="Award.")

    return decided


def test_time_alone_starts_and_ends_a_period(failed_audit, clock):
    for moment, state in [
        ("2019-09-17 23:59:59", "scheduled"),
        ("2019-09-18 00:00:00", "active"),
        ("2019-11-15 23:59:59", "active"),
        ("2019-11-16 00:00:00", "expired"),
    ]:
        clock.set(moment)
        assert periods() == [(state, "2019-09-18", "2019-11-15")]


def test_one_late_sweep_records_the_start_and_the_end_at_their_true_times(failed_audit, clock):
    clock.set("2020-01-01 09:00")
    run_sweep()
    steps = failed_audit.period.entries.filter(action__in=["begin", "end"])
    assert [entry.at for entry in steps] == [pt("2019-09-18 00:00"), pt("2019-11-16 00:00")]


def test_a_barred_sc_is_told_until_when_and_why_with_no_sweep(failed_audit, automated, clock):
    clock.set("2019-09-17 14:00")
    automated(AT_3_20, trade_date="2019-09-17")
    with pytest.raises(Refusal, match=f"to Fri 15 Nov 2019, because it failed audit {failed_audit.ref}. Manual"):
        automated(AT_3_20, trade_date="2019-09-18")


def test_requests_already_accepted_for_barred_dates_stop(audit_of, automated, fail):
    free, barred = (automated(AT_3_20, trade_date=f"2019-09-{day}", market="DAM") for day in (10, 11))
    fail(audit_of(0))
    assert [bool(type(r).objects.get(pk=r.pk).stopped_at) for r in (free, barred)] == [False, True]


def test_a_second_failure_bars_for_180_days(failed_audit, audit_of, fail, clock):
    clock.set("2019-12-02 10:00")
    fail(audit_of(0))
    assert periods() == [("expired", "2019-09-18", "2019-11-15"), ("scheduled", "2019-12-04", "2020-05-30")]


def test_an_audit_opened_in_the_second_of_a_failure_but_after_it_is_a_second(audit_of, fail):
    assert [fail(audit_of(n)).days for n in (0, 1)] == [60, 180]


def test_audits_open_together_are_one_failure_even_if_one_ends_later(audit_of, fail, sc_user, clock):
    first, second = audit_of(0), audit_of(1)
    clock.set("2019-09-16 10:00")
    fail(second)
    clock.set("2019-10-30 10:00")
    assert fail(first) == second.period
    assert periods() == [("active", "2019-09-18", "2019-11-15")]
    assert "no days are added" in told(sc_user, "decision")[-1].text


def test_an_audit_silent_through_an_outage_still_joins_its_twin(audit_of, fail, clock):
    audit_of(0, silent=True)
    reviewed = audit_of(1)
    clock.set("2019-09-19 10:00")
    fail(reviewed)
    clock.set("2019-09-20 10:00")
    assert periods() == [("scheduled", "2019-09-23", "2019-11-18")]


def test_an_audit_past_its_deadline_is_not_open_though_no_sweep_has_run(audit_of, fail, clock):
    audit_of(0, silent=True)
    clock.set("2019-09-19 10:00")
    fail(audit_of(1))
    assert [period.days for period in IneligibilityPeriod.objects.order_by("pk")] == [60, 180]


def test_a_pass_in_between_does_not_tie_two_failures_together(audit_of, fail, reviewer):
    first, between = audit_of(0), audit_of(1)
    fail(first)
    last = audit_of(2)
    conclude(between, by=reviewer)
    assert fail(last).days == 180


def test_the_time_to_dispute_ends_with_the_fifth_business_day(audit_of, fail, contest, manager, clock):
    first, second = audit_of(0), audit_of(1)
    fail(first), fail(second)
    clock.set("2019-09-16 23:59:59")
    assert contest(first).state == "in_dispute"
    clock.set("2019-09-17 00:00:00")
    with pytest.raises(Conflict):
        contest(second)
    assert told(manager, "escalation") == []


def test_a_dispute_that_outlasts_the_period_holds_the_bar(failed_audit, contest, decide, abc, clock):
    contest(failed_audit)
    assert bar_on(abc, date(2019, 11, 16))
    clock.set("2019-12-02 10:00")
    assert bar_on(abc, date(2019, 12, 3))
    assert periods() == [("held", "2019-09-18", "2019-11-15")]
    assert decide(failed_audit, False).state == "upheld"
    assert periods() == [("expired", "2019-09-18", "2019-12-01")]
    assert bar_on(abc, date(2019, 12, 2)) is None


def test_a_finding_upheld_early_leaves_the_period_as_it_was(failed_audit, contest, decide, abc, clock):
    contest(failed_audit)
    clock.set("2019-10-01 10:00")
    decide(failed_audit, False, on="2019-10-01")
    assert periods() == [("active", "2019-09-18", "2019-11-15")]
    assert bar_on(abc, date(2019, 11, 16)) is None
    assert not failed_audit.corrections.exclude(cancelled_at=None)


@pytest.mark.parametrize(
    ("decided", "lifts", "at_once", "through"),
    [
        ("2019-10-01", "2019-10-01", "lifted", "2019-09-30"),
        ("2019-10-01", "2019-10-07", "active", "2019-10-06"),
        ("2019-10-01", "2019-12-25", "active", "2019-11-15"),  # Winning never lengthens it.
        ("2019-09-17", "2019-09-18", "lifted", "2019-09-17"),  # Before it began.
        ("2019-12-02", "2019-12-04", "active", "2019-12-03"),  # Once held.
    ],
)
def test_an_overturned_bar_lifts_on_the_date_given(
    failed_audit, contest, decide, clock, decided, lifts, at_once, through
):
    contest(failed_audit)
    clock.set(f"{decided} 10:00")
    decide(failed_audit, True, on=lifts)
    assert periods() == [(at_once, "2019-09-18", through)]
    clock.set(f"{lifts} 11:00")
    assert periods() == [("lifted", "2019-09-18", through)]
    assert not failed_audit.corrections.filter(cancelled_at=None)


def test_a_decision_is_a_managers_and_cannot_reach_behind_the_notice(failed_audit, contest, decide, reviewer):
    contest(failed_audit)
    with pytest.raises(NotAllowed):
        resolve_dispute(failed_audit, by=reviewer, overturned=True, reason="Award.")
    with pytest.raises(Refusal, match="Mon 16 Sep 2019 or later"):
        decide(failed_audit, True, on="2019-09-15")


@pytest.mark.parametrize(("overturned", "days"), [(True, 60), (False, 180)])
def test_only_a_failure_that_stands_counts(failed_audit, contest, decide, audit_of, fail, overturned, days):
    decide(contest(failed_audit), overturned)
    assert fail(audit_of(0)).days == days


def test_overturning_the_first_failure_cuts_the_second_to_60_days(failed_audit, contest, decide, audit_of, fail, clock):
    contest(failed_audit)
    clock.set("2019-10-01 10:00")
    assert fail(audit_of(0)).last_day == date(2020, 3, 29)
    clock.set("2019-10-15 10:00")
    decide(failed_audit, True)
    assert periods() == [("lifted", "2019-09-18", "2019-10-14"), ("active", "2019-10-03", "2019-11-30")]


def test_a_period_lifts_only_when_every_failure_in_it_is_overturned(audit_of, fail, contest, decide, abc, clock):
    both = [audit_of(0), audit_of(1)]
    for audit in both:
        fail(audit)
        contest(audit)
    clock.set("2019-10-01 10:00")
    decide(both[0], True)
    assert periods() == [("active", "2019-09-11", "2019-11-08")]
    assert bar_on(abc, date(2019, 12, 1))
    decide(both[1], True)
    assert periods() == [("lifted", "2019-09-11", "2019-09-30")]


def test_an_undisputed_twin_keeps_the_period_and_the_count(audit_of, fail, contest, decide, abc):
    first, second = audit_of(0), audit_of(1)
    fail(first), fail(second)
    decide(contest(first), True)
    assert periods() == [("scheduled", "2019-09-11", "2019-11-08")]
    assert fail(audit_of(2)).days == 180


def test_an_audit_whose_twin_was_overturned_fails_on_its_own(audit_of, fail, contest, decide, clock):
    first, second = audit_of(0), audit_of(1)
    fail(first)
    decide(contest(first), True)
    clock.set("2019-09-16 10:00")
    fail(second)
    assert periods()[1] == ("scheduled", "2019-09-18", "2019-11-15")


def test_a_dispute_does_not_bring_back_a_period_that_is_over(audit_of, fail, contest, abc, clock):
    first, second = audit_of(0), audit_of(1)
    fail(first)
    clock.set("2019-12-02 10:00")
    fail(second)
    contest(second)
    assert periods() == [("expired", "2019-09-11", "2019-11-08")]
    assert bar_on(abc, date(2019, 12, 3)) is None
