"""What must hold for any resource at any price."""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from math import floor

from hypothesis import given, settings
from hypothesis import strategies as st

from rlcr.rules.hub_updates import HubUpdate
from rlcr.rules.in_force import accepted_level, in_force
from rlcr.rules.markets import REQUESTABLE
from rlcr.rules.prices import Transport
from rlcr.rules.resources import Configuration, Curve, EnergyOption
from tests.fixtures.tariff import CHARGES, MONDAY, WEDNESDAY, D, example


def amounts(low, high, places=2):
    return st.integers(low * 10**places, high * 10**places).map(lambda n: D(n).scaleb(-places))


PRICES = amounts(-20, 20, 3) | amounts(20, 400)


@st.composite
def units(draw, name):
    def several(values, count):
        return tuple(draw(values) for _ in range(count))

    mw = tuple(sorted(draw(st.sets(amounts(0, 500), min_size=2, max_size=6))))
    steps = draw(st.integers(1, 3))
    costs = ("vom", "min_load_mma", "min_load_oc", "energy_oc", "fmu_adder", "startup_oc", "transition_oc")
    return Configuration(
        name,
        mw,
        heat_rate=several(amounts(5000, 20000, 0), len(mw)),
        avg_cost=several(amounts(1, 900), len(mw)),
        down_time=(D(0), D(60), D(600))[:steps],
        startup_time=several(amounts(1, 600, 0), steps),
        startup_fuel=several(amounts(0, 5000), steps),
        ghg_jurisdiction="CA",
        ghg_emission_rate=D("0.053165"),
        imported_bid=Curve((mw[0], mw[-1]), several(amounts(0, 2500), 1)),
        **{cost: draw(amounts(0, 300)) for cost in costs},
    )


@st.composite
def resources(draw):
    inputs = example(
        *(draw(units(name)) for name in draw(st.sampled_from(["A", "AB"]))),
        day=draw(st.sampled_from([MONDAY, WEDNESDAY])),
        index=draw(PRICES),
        scalar=draw(amounts(1, 3)) / 2,
        parameters=replace(CHARGES, bid_segment_fee=draw(amounts(0, 2))),
        is_gas=draw(st.booleans()),
        rmr=draw(st.booleans()),
        deb_option=draw(st.sampled_from(EnergyOption)),
    )
    return replace(inputs, transport=Transport(draw(amounts(0, 2)), draw(amounts(0, 1, 3)) / 10))


def every_kind(inputs, price):
    updated = inputs.thresholds(HubUpdate(price, price))
    at_price = (inputs.requested_at(price), inputs.revised_at(price), inputs.costs_at(price))
    return (inputs.defaults, inputs.thresholds(), updated, *at_price)


often = settings(max_examples=60)


@often
@given(resources(), PRICES)
def test_a_threshold_is_never_under_its_default(inputs, price):
    for update in (None, HubUpdate(price, price)):
        for row in in_force(inputs, update).of(*REQUESTABLE):
            assert row.default is None or row.threshold >= row.default


@often
@given(resources(), amounts(0, 3000, 3) | amounts(0, 2_000_000))
def test_nothing_accepted_is_over_its_threshold_or_a_cap(inputs, value):
    levels = in_force(inputs)
    pmin = {unit.name: unit.mw[0] for unit in inputs.resource.configurations}
    for component in REQUESTABLE:
        rows = levels.of(component)
        for row, result in zip(rows, levels.screen(component, [value] * len(rows)), strict=True):
            cap = {"energy": 2000, "minimum_load": 2000 * max(pmin[row.slot.configuration], 1)}
            assert result.accepted == min(value, row.threshold) <= cap.get(component, value)
            sheet = accepted_level(row.slot, value, result.accepted).worksheet
            assert sum(term.amount for term in sheet.terms) == result.accepted == value - result.excess


@often
@given(resources(), PRICES)
def test_curves_never_fall_and_terms_add_up(inputs, price):
    for levels in every_kind(inputs, price):
        for name in "AB":
            assert all(low <= high for low, high in pairwise(levels.of("energy", configuration=name).values))
        for level in levels:
            terms = level.worksheet.terms
            assert sum(term.amount for term in terms) == level.value
            assert all(abs(term.amount) <= D("0.005") * len(terms) for term in terms if term.label == "Rounding")


@often
@given(units("A"), amounts(0, 20, 4), amounts(0, 1, 2))
def test_a_start_up_level_is_what_fractions_give(unit, index, reimbursed):
    inputs = replace(example(unit, index=index), transport=Transport(D("0.85"), reimbursed / 10))
    f = Fraction
    price = f(index) / (1 - f(reimbursed) / 10) + f("0.85") + f("0.053165") * f("16.45")
    proxy = f(unit.startup_fuel[0]) * price + f("0.40") * f(unit.mw[0]) * f(min(unit.startup_time)) / 120
    cents = floor((proxy * f("1.25") + f(unit.startup_oc)) * 100 + f(1, 2))
    assert inputs.defaults.of("start_up")[0].value * 100 == cents


@often
@given(units("A"), amounts(0, 20, 4))
def test_a_revised_energy_curve_is_what_fractions_give(unit, price):
    f, unit = Fraction, replace(unit, fmu_adder=D(3), vom=D("2.80"))
    inputs = example(unit, parameters=replace(CHARGES, bid_segment_fee=D("0.005")))
    rate, bid, expected = float("-inf"), float("-inf"), []
    for (low, first), (high, last) in pairwise(zip(map(f, unit.mw), map(f, unit.heat_rate), strict=True)):
        own = (last * high - first * low) / (high - low)
        rate = max(rate, min(own, max(first, last)) if low < f(unit.mw[-1]) * f("0.8") else own)
        fuel_and_carbon = rate / 1000 * (f(price) + f("0.85") + f("0.053165") * f("16.45"))
        bid = max(bid, fuel_and_carbon + f("3.20") + f("0.005") / (high - low) + 3 + f(unit.energy_oc))
        expected.append(min(floor(abs(bid) * 100 + f(1, 2)) * (1 if bid > 0 else -1), 200_000))
    assert [value * 100 for value in inputs.revised_at(price).of("energy").values] == expected
