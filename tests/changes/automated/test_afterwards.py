"""What can still happen to a request that has been accepted: a new index, or a bar."""

import uuid
from datetime import date
from decimal import Decimal as D
from functools import partial

import pytest

from rlcr.cases.models import Notice
from rlcr.cases.sweep import run_sweep
from rlcr.changes.automated.rescreening import rescreen
from rlcr.changes.levels.queries import levels_in_force
from rlcr.changes.manual.actions import reject
from rlcr.changes.models import Attempt
from rlcr.eligibility.actions import impose
from rlcr.market.imports import import_text
from rlcr.rules.audits.bar import bar_after
from rlcr.rules.business_days import BusinessCalendar
from rlcr.rules.parameters import Parameters
from rlcr.rules.refusals import Refusal
from tests.fixtures.clock import pt
from tests.fixtures.threads import at_once


def accepted(request):
    request.refresh_from_db()
    return [screening.segments[0].accepted for screening in request.screenings.all()]


def in_force(request, hour=24):
    return levels_in_force(request.resource, request.trade_date, request.market, hour).of("minimum_load")[0].in_force


def told(user):
    return [notice.text for notice in Notice.objects.filter(user=user) if "automated request" in notice.text]


def publish(day, price):
    import_text("gas-prices", f"HUB,PUBLISHED,PRICE\nExample Hub,{day},{price}")


def test_an_index_imported_early_screens_again_at_nine_and_once(automated, clock, sc_user, other_sc_user):
    request = automated("5000", market="DAM", trade_date="2019-09-10")
    clock.set("2019-09-09 08:59:59")
    run_sweep()
    assert accepted(request) == [5000]
    clock.set("2019-09-09 09:00")
    run_sweep()
    run_sweep()
    assert accepted(request) == [5000, D("4837.19")]
    assert (request.outcome, in_force(request)) == ("capped", D("4837.19"))
    (text,) = told(sc_user)
    assert "now capped at $4,837.19 (was $5,000.00)" in text
    assert told(other_sc_user) == []


@pytest.mark.django_db(transaction=True)
def test_two_clicks_and_two_sweeps_at_once_each_count_once(automated, clock, sc_user):
    click = partial(automated, "5000", market="DAM", trade_date="2019-09-10", token=uuid.uuid4())
    first, second = at_once(click, click)
    clock.set("2019-09-09 09:00")
    at_once(run_sweep, run_sweep)
    assert first == second
    assert (accepted(first), len(told(sc_user))) == ([5000, D("4837.19")], 1)


def test_a_late_sweep_screens_as_at_the_true_time(automated, clock):
    request = automated("5000", market="DAM", trade_date="2019-09-10")
    clock.set("2019-09-12 12:00")
    run_sweep()
    assert accepted(request) == [5000, D("4837.19")]
    assert request.screening.at == pt("2019-09-09 09:00")


def test_an_idle_sweep_costs_one_query(automated, django_assert_num_queries):
    automated("5000", market="DAM", trade_date="2019-09-12")
    with django_assert_num_queries(1):
        rescreen(pt("2019-09-09 12:00"))


def test_an_import_can_free_what_was_cut_off(automated, clock, sc_user):
    request = automated("6027.195", market="DAM", trade_date="2019-09-11")
    clock.set("2019-09-10 09:30")
    run_sweep()
    assert accepted(request) == [D("5152.19")]  # Tuesday's index is not its own.
    publish("2019-09-10", "5.00")
    assert accepted(request) == [D("5152.19"), D("6027.195")]
    assert (request.outcome, request.capped_hours) == ("accepted", [])
    assert len(told(sc_user)) == 1


def test_closed_hours_keep_their_first_result(automated, clock):
    clock.set("2019-09-10 14:00")
    request = automated("5000", trade_date="2019-09-11")
    clock.set("2019-09-11 00:00")
    publish("2019-09-10", "3.00")
    request.refresh_from_db()
    assert request.capped_hours == list(range(3, 25))
    assert [in_force(request, hour) for hour in (2, 3)] == [5000, D("4837.19")]


def test_a_closed_market_is_not_screened_again(automated, clock):
    request = automated("5000", market="DAM", trade_date="2019-09-11")
    clock.set("2019-09-10 10:00")
    publish("2019-09-10", "3.00")
    assert accepted(request) == [5000]


def test_no_change_is_kept_but_not_told(automated, clock, sc_user):
    request = automated("4700", market="DAM", trade_date="2019-09-10")
    biomass = automated("1500", market="DAM", trade_date="2019-09-10", resource="EXAMPLE_BIOMASS")
    clock.set("2019-09-09 09:00")
    run_sweep()
    assert (accepted(request), accepted(biomass), told(sc_user)) == ([4700, 4700], [1500], [])


def test_screening_again_does_not_revive_a_replaced_request(automated, clock):
    automated("5000", market="DAM", trade_date="2019-09-10")
    clock.set("2019-09-09 09:01")
    later = automated("4700", market="DAM", trade_date="2019-09-10")
    run_sweep()
    assert in_force(later) == 4700


def test_a_negative_index_screens_like_any_other(automated, clock):
    clock.set("2019-09-10 09:30")
    publish("2019-09-10", "-1.00")
    request = automated("5000", market="DAM", trade_date="2019-09-11")
    # The default is 4,627.19 less 1.25 x 560 MMBtu x $4.00, and the threshold is never under it.
    assert accepted(request) == [D("1827.19")]


def bar(sc, notice_date):
    return impose(sc, bar_after(notice_date, False, BusinessCalendar(), Parameters()), cause="AU-000001")


def test_a_bar_stops_requests_for_its_dates(automated, abc, sc_user, web):
    before, barred = (automated("5000", market="DAM", trade_date=f"2019-09-{day}") for day in (10, 11))
    bar(abc, date(2019, 9, 9))
    assert (in_force(before), in_force(barred)) == (5000, D("4627.19"))
    assert any(f"{barred} no longer applies for Wed 11 Sep 2019" in text for text in told(sc_user))
    assert "stopped applying to HE1–24" in web(sc_user).get(barred.get_absolute_url()).text


def test_a_bar_leaves_closed_hours_alone(automated, abc, clock):
    request = automated("5000")
    clock.set("2019-09-09 09:45")
    bar(abc, date(2019, 9, 5))
    assert [in_force(request, hour) for hour in (12, 13)] == [5000, D("4627.19")]


def test_a_barred_sc_learns_until_when_and_what_stays_open(automated, abc):
    bar(abc, date(2019, 9, 9))
    with pytest.raises(Refusal, match=r"to Fri 8 Nov 2019.*AU-000001.*Manual requests") as refused:
        automated(market="DAM", trade_date="2019-09-10", end_date=date(2019, 9, 12))
    assert refused.value.rule == "O.2.1"
    assert not Attempt.objects.get().requests.exists()


def test_a_request_after_a_rejected_manual_one_is_flagged(automated, manual_request, reviewer):
    assert not automated().flagged
    reject(manual_request, reviewer, reason="The quote is for another hub.")
    assert automated().flagged
    assert not automated(market="DAM", trade_date="2019-09-10").flagged
