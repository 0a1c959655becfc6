"""O.1.1: what is accepted, what is capped and what is refused."""

import uuid
from datetime import date
from decimal import Decimal as D

import pytest

from rlcr.changes.levels.queries import levels_in_force
from rlcr.changes.models import Attempt, AutomatedRequest
from rlcr.market.imports import import_text
from rlcr.rules.refusals import NotAllowed, NotFound, Refusal
from tests.fixtures.clock import pt

DAY_AHEAD = {"market": "DAM", "trade_date": "2019-09-10"}


def in_force(request, hour=24):
    levels = levels_in_force(request.resource, request.trade_date, request.market, hour)
    return [(row.in_force, row.origin) for row in levels.of(request.component)]


def test_scenario_1_is_accepted_unrounded(automated):
    request = automated("4977.195")
    (segment,) = request.screening.segments
    assert (request.outcome, segment.accepted, segment.excess) == ("accepted", D("4977.195"), 0)
    assert in_force(request) == [(D("4977.195"), "automated")]


def test_scenario_2_is_capped_at_the_threshold(automated):
    request = automated("6027.195")
    (segment,) = request.screening.segments
    assert (request.outcome, segment.accepted, segment.excess) == ("capped", D("5152.19"), D("875.005"))
    assert in_force(request) == [(D("5152.19"), "automated")]


@pytest.mark.parametrize(("value", "outcome"), [("5152.19", "accepted"), ("5152.190001", "capped")])
def test_the_threshold_itself_is_accepted(automated, value, outcome):
    assert automated(value).outcome == outcome


@pytest.mark.parametrize(
    ("sent", "accepted", "excess"),
    [
        ("5000", "5000.00", "0.00"),
        ("4977.195000000001", "4977.195", "0.00"),
        ("4977.1949745", "4977.194975", "0.00"),
        ("6E+3", "5152.19", "847.81"),
        ("1e-999999", "0.00", "0.00"),
    ],
)
def test_amounts_are_kept_to_between_two_and_six_places(automated, sent, accepted, excess):
    (segment,) = automated(sent).screening.segments
    assert (str(segment.accepted), str(segment.excess)) == (accepted, excess)


def test_each_step_is_screened_by_itself(automated):
    hot, medium, cold = automated("2200", "9000", "9000", component="start_up").screening.segments
    assert [hot.is_capped, medium.is_capped, cold.is_capped] == [False, True, True]
    assert (hot.accepted, hot.threshold) == (2200, D("2298.64"))


def test_a_value_over_the_hard_cap_is_capped_and_not_refused(automated):
    (segment,) = automated("2500", component="energy").screening.segments
    assert (segment.accepted, segment.excess) == (D("78.72"), D("2421.28"))


def test_a_value_below_the_default_warns_and_lowers_nothing(automated):
    request = automated("4000")
    assert "below the default of $4,627.19" in request.screening.segments[0].warning
    assert in_force(request) == [(D("4627.19"), "original")]


def test_a_later_request_replaces_an_earlier_one_for_its_hours(automated):
    first = automated("5000")
    automated("4800", first_hour=18, last_hour=20)
    assert [in_force(first, hour)[0][0] for hour in (17, 18, 20, 21)] == [5000, 4800, 4800, 5000]


def test_without_hours_it_covers_those_still_open(automated, clock):
    clock.set("2019-09-09 09:44:59")
    assert automated().hours == list(range(12, 25))
    clock.set("2019-09-09 09:45")
    assert automated().hours == list(range(13, 25))
    assert automated(last_hour=14).hours == [13, 14]


def test_each_trade_date_is_screened_by_itself(automated, clock):
    clock.set("2019-09-09 09:30")  # Tuesday's index is current, and stale for Wednesday.
    automated("5000", **DAY_AHEAD, end_date=date(2019, 9, 11), first_hour=7, last_hour=9)
    assert [(r.trade_date.day, r.hours, r.outcome) for r in AutomatedRequest.objects.all()] == [
        (10, [7, 8, 9], "capped"),
        (11, [7, 8, 9], "accepted"),
    ]
    assert Attempt.objects.get().thresholds == {"2019-09-10": ["4837.19"], "2019-09-11": ["5152.19"]}


@pytest.mark.parametrize(
    ("now", "day", "hours"),
    [("2019-11-01 08:00", "2019-11-03", [1, 2, 25, 3, 4]), ("2020-03-06 08:00", "2020-03-08", [1, 2, 4])],
)
def test_the_days_when_the_clocks_change(automated, clock, now, day, hours):
    clock.set(now)
    assert automated(market="DAM", trade_date=day, first_hour=1, last_hour=4).hours == hours


@pytest.mark.parametrize(
    ("values", "changes", "words", "rule"),
    [
        (["5000"], {"end_date": date(2019, 9, 8)}, "end is before the start", "O.1.1"),
        (["5000"], {"first_hour": 20, "last_hour": 19}, "last hour is before the first", "O.1.1"),
        (["5000"], {"first_hour": 0}, "from 1 to 24", "O.1.1"),
        (["5000"], {"last_hour": 10**30}, "from 1 to 24", "O.1.1"),
        (["5000"], {"last_hour": 25}, "no hour ending 25", "O.1.1"),
        (["-0.01"], {}, "must not be negative", "O.1.1"),
        (["NaN"], {}, "must be a number", "O.1.1"),
        (["Infinity"], {}, "must be a number", "O.1.1"),
        (["1e999999"], {}, "under 1,000,000,000", "O.1.1"),
        (["999999999.9999999"], {}, "under 1,000,000,000", "O.1.1"),
        (["2200", "2100", "4000"], {"component": "start_up"}, "must not fall", "O.1.1"),
        (["75", "76"], {"component": "energy"}, "Give 1 value, not 2", "O.1.1"),
        (["75"], {"component": "energy", "break_points": [40, 55]}, "default's: 40; 50", "O.1.1"),
        (["1", "2", "3"], {"component": "start_up", "break_points": [0, 1, 2]}, "0; 240; 720", "O.1.1"),
        (["1", "2", "3"], {"component": "start_up", "first_hour": 12}, "whole day", "O.1.1"),
        (["5000"], {"component": "transition"}, "follow start-up", "O.1.2.2"),
        (["5000"], {"configuration": "2X1"}, "no configuration 2X1", "O.1.1"),
        (["5000"], {"first_hour": 8}, "HE8–9 on Mon 9 Sep 2019 have closed. Start at HE10", "30.5.1"),
        (["5000"], {"last_hour": 9}, "have closed", "30.5.1"),
        (["5000"], {"market": "DAM"}, "closed on Sun 8 Sep 2019, 10:00 PT", "30.5.1"),
        (["5000"], {"trade_date": "2019-09-10"}, "not open until Mon 9 Sep 2019, 13:00 PT", "30.5.1"),
        (["5000"], DAY_AHEAD | {"end_date": date(2099, 1, 1)}, "Tue 17 Sep 2019 does not open", "30.5.1"),
        (["5000"], {"flow_order": True}, "last gas nomination cycle at 17:00", "O.1"),
    ],
)
def test_a_refusal_names_its_rule_and_is_kept(automated, sc_user, values, changes, words, rule):
    with pytest.raises(Refusal, match=words) as refused:
        automated(*values, **changes)
    attempt = Attempt.objects.get()
    assert [cause.rule for cause in refused.value.causes] == [rule]
    assert (attempt.outcome, attempt.by, attempt.at) == ("refused", sc_user, pt("2019-09-09 07:30"))
    assert len(attempt.values) == len(values)
    assert words in attempt.causes[0]["message"]
    assert not AutomatedRequest.objects.exists()


def test_a_refused_attempt_keeps_the_threshold(automated):
    with pytest.raises(Refusal):
        automated("-1")
    assert Attempt.objects.get().thresholds == {"2019-09-09": ["5152.19"]}


@pytest.mark.parametrize(
    ("columns", "cells", "component", "rule"),
    [
        ("DEB_OPTION", "hydro", "energy", "30.11.3.1"),
        ("COMMITMENT_COSTS,REGISTERED_MIN_LOAD", "registered,900", "minimum_load", "30.4.4.3"),
        ("NON_RESOURCE_SPECIFIC", "Y", "energy", "30.11.2.1"),
    ],
)
def test_some_levels_take_no_automated_request(automated, columns, cells, component, rule):
    header = f"RES_ID,SCID,EFFECTIVE_DATE,FUEL_TYPE,MW_1,MW_2,AVG_COST_1,AVG_COST_2,{columns}"
    import_text("resources", f"{header}\nODD,ABC,2015-01-01,WATER,10,20,5,5,{cells}")
    with pytest.raises(Refusal):
        automated("50", resource="ODD", component=component)
    assert [cause["rule"] for cause in Attempt.objects.get().causes] == [rule]


def test_a_configuration_can_be_asked_for_alone(automated):
    header = "RES_ID,CONFIGURATION,SCID,EFFECTIVE_DATE,FUEL_TYPE,MW_1,MW_2,AVG_COST_1,AVG_COST_2"
    rows = "TWIN,LOW,ABC,2015-01-01,OIL,10,20,50,50\nTWIN,HIGH,ABC,2015-01-01,OIL,30,40,50,50"
    import_text("resources", f"{header}\n{rows}")
    request = automated("9000", resource="twin", configuration="high")
    # 1.25 x (10 x 50 + 10 x 0.40), and 1.25 x (1.10 x 30 x 50 + 30 x 0.40)
    assert in_force(request) == [(D("630.00"), "original"), (D("2077.50"), "automated")]
    assert request.configuration == "HIGH"


def test_a_flow_order_charge_passes_after_the_last_nomination_cycle(automated, clock):
    clock.set("2019-09-09 17:00")
    request = automated(flow_order_charge=D("0.25"))
    assert (request.flow_order, request.flow_order_charge, request.hours[0]) == (True, D("0.25"), 20)


def test_another_scs_resource_looks_like_none(automated, abc, other_sc_user):
    for name in ("EXAMPLE_RMR", "EXAMPLE_NONE"):
        with pytest.raises(NotFound, match=f"You have no resource {name} on 2019-09-09"):
            automated(resource=name)
    assert [(attempt.sc, attempt.thresholds) for attempt in Attempt.objects.all()] == [(abc, {})] * 2
    assert not Attempt.objects.visible_to(other_sc_user).exists()


def test_only_a_submitter_submits(automated, sc_viewer, admin):
    for user in (sc_viewer, admin):
        with pytest.raises(NotAllowed):
            automated(by=user)


def test_a_double_click_makes_one_request_but_new_values_make_another(automated):
    token = uuid.uuid4()
    assert automated(token=token) == automated(token=token)
    assert Attempt.objects.count() == 1
    assert automated("5000", token=token).amounts == [5000]
