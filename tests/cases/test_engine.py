"""What every kind of case gets, tried on the manual request."""

from datetime import date, timedelta

import pytest
import time_machine

from rlcr.cases import hooks
from rlcr.cases.actions.common import add_note, assign
from rlcr.cases.actions.engine import actions
from rlcr.cases.models import Case, Heartbeat, Notice, kinds
from rlcr.cases.sweep import run_sweep
from rlcr.changes.manual.actions import reject, verify, withdraw
from rlcr.changes.models import ManualRequest
from rlcr.clock.models import SiteClock
from rlcr.market.imports import import_text
from rlcr.rules.refusals import Conflict, NotAllowed
from tests.fixtures.clock import pt
from tests.fixtures.threads import at_once


@pytest.mark.parametrize("model", kinds.values())
def test_every_step_has_its_action_and_every_state_can_be_reached(model):
    assert set(actions[model.KIND.name]) == set(model.STEPS)
    reached = {model.KIND.states.values[0]} | {state for step in model.STEPS.values() for state in step.targets}
    assert reached == set(model.KIND.states.values)


def test_the_state_cannot_be_set_even_after_a_refresh(manual_request):
    manual_request.refresh_from_db()
    with pytest.raises(AttributeError):
        manual_request.state = "verified"


@pytest.mark.django_db(transaction=True)
def test_two_reviewers_at_once_give_one_decision_and_one_conflict(manual_request, reviewer, manager):
    theirs = ManualRequest.objects.get()
    results = at_once(lambda: verify(manual_request, by=reviewer), lambda: reject(theirs, by=manager, reason="No."))
    assert sum(isinstance(result, Conflict) for result in results) == 1
    assert manual_request.entries.filter(action__in=["verify", "reject"]).count() == 1


@pytest.mark.django_db(transaction=True)
def test_late_and_doubled_sweeps_record_a_miss_once_at_its_true_time(manual_request, sc_user, manager, clock):
    clock.set("2019-09-12 12:00")
    at_once(run_sweep, run_sweep)
    run_sweep()
    [lapse] = manual_request.entries.filter(action="lapse")
    assert (lapse.at, lapse.recorded_at) == (pt("2019-09-09 21:45"), pt("2019-09-12 12:00"))
    assert Notice.objects.filter(user=sc_user, kind="decision").count() == 1
    assert [notice.user for notice in Notice.objects.filter(kind="escalation")] == [manager]


def test_a_real_sweep_does_not_overtake_a_request_that_is_waiting_for_the_lock(manual_request):
    SiteClock.objects.update(simulation=False, set_to=None)
    for seconds, state in [(29, "submitted"), (30, "lapsed")]:
        with time_machine.travel(pt("2019-09-09 21:45") + timedelta(seconds=seconds), tick=False):
            run_sweep()
        assert Case.objects.get().state == state


def test_one_failing_case_or_job_does_not_block_the_rest(file_manual, clock, monkeypatch):
    broken, sound = file_manual(), file_manual()

    def fail_on_one(case, entries):
        assert case.pk != broken.pk

    monkeypatch.setattr(hooks, "on_entries", [fail_on_one])
    monkeypatch.setattr(hooks, "sweep_jobs", [lambda now: 1 / 0])
    clock.set("2019-09-10 00:00")
    run_sweep()
    assert dict(Case.objects.values_list("pk", "state")) == {broken.pk: "submitted", sound.pk: "lapsed"}
    assert Heartbeat.objects.exists()


def test_reading_a_case_brings_it_up_to_date(manual_request, api, sc_user, clock):
    clock.set("2019-09-10 00:00")
    assert api(sc_user).get(f"/cases/{manual_request}").json()["state"] == "lapsed"


def test_a_new_holiday_moves_a_running_deadline_and_says_so(draft_manual):
    request = draft_manual(trade_date=date(2019, 9, 11))
    import_text("holidays", "DATE,NAME\n2019-09-11,Office closed")
    assert request.deadline("submission").due_at == pt("2019-09-10 08:00")
    assert request.entries.last().data["now_due"] == "2019-09-10"


def test_a_draft_stays_the_scs_own_when_it_is_withdrawn(draft_manual, sc_user, admin):
    request = draft_manual()
    add_note(request, by=sc_user, text="Is this price right?")
    withdraw(request, by=sc_user)
    assert not Case.objects.visible_to(admin).exists()
    assert not Notice.objects.filter(user=admin).exists()


def test_an_internal_note_reaches_only_staff(manual_request, api, web, reviewer, manager, sc_user):
    api(reviewer).post(f"/cases/{manual_request}/notes", text="zeppelin", internal=True)
    assert "zeppelin" in web(manager).get(manual_request.get_absolute_url()).text
    assert "zeppelin" in api(manager).get("/notices").text
    assert "zeppelin" not in web(sc_user).get(manual_request.get_absolute_url()).text
    assert "zeppelin" not in api(sc_user).get(f"/cases/{manual_request}").text + api(sc_user).get("/notices").text
    assert api(sc_user).post(f"/cases/{manual_request}/notes", text="x", internal=True).status_code == 403


def test_a_reviewer_may_take_a_case_but_only_a_manager_gives_it_away(manual_request, reviewer, manager, sc_user):
    with pytest.raises(NotAllowed):
        assign(manual_request, by=reviewer, to=manager)
    assign(manual_request, by=reviewer, to=reviewer)
    add_note(manual_request, by=sc_user, text="A second quote is coming.")
    assert [notice.user for notice in Notice.objects.filter(kind="comment")] == [reviewer]
    assign(manual_request, by=manager, to=manager)
    assert manual_request.assignee == manager
