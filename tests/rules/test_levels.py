import json
from dataclasses import replace
from decimal import Context, localcontext

import pytest

from rlcr.rules.hub_updates import HubUpdate
from rlcr.rules.implied_price import implied_price
from rlcr.rules.levels import Inputs, Levels
from rlcr.rules.parameters import Parameters
from rlcr.rules.prices import Transport
from rlcr.rules.refusals import MissingInput, Refusal
from rlcr.rules.resources import Curve, EnergyOption
from rlcr.rules.worksheet import Worksheet
from tests.fixtures.tariff import (
    BIOMASS,
    CHARGES,
    FREE,
    GAS,
    MONDAY,
    WEDNESDAY,
    D,
    bare,
    example,
    figures,
    plain,
    values,
)


@pytest.mark.parametrize(
    ("unit", "resource", "component", "default", "stale", "current"),
    [
        (GAS, {}, "minimum_load", "4627.19", "5152.19", "4837.19"),
        (GAS, {}, "energy", "71.29", "78.72", "74.26"),
        (GAS, {}, "start_up", "2111.14", "2298.64", "2186.14"),
        (GAS, {"rmr": True}, "minimum_load", "3763.76", "4183.76", "3931.76"),
        (BIOMASS, {"is_gas": False}, "minimum_load", "1471.25", "1533.75", "1533.75"),
        # (48 x 20 - 50 x 10) / 10 = 46; 1.1 x (46 + 2.90), and 1.1 x (50.60 + 2.90).
        (BIOMASS, {"is_gas": False}, "energy", "53.79", "58.85", "58.85"),
        # GMC is 0.40 x 10 MW x 2 h / 2 = 4; 1.25 x 1,504, and 1.25 x 1,654.
        (BIOMASS, {"is_gas": False}, "start_up", "1880.00", "2067.50", "2067.50"),
    ],
)
def test_worked_values(unit, resource, component, default, stale, current):
    monday, wednesday = (example(unit, day=day, **resource) for day in (MONDAY, WEDNESDAY))
    assert monday.defaults.of(component)[0].value == wednesday.defaults.of(component)[0].value == D(default)
    assert monday.thresholds().of(component)[0].value == D(stale)
    assert wednesday.thresholds().of(component)[0].value == D(current)


def test_every_start_bears_the_gmc_of_the_shortest():
    # Cold: 450 x 3.85 + 200 + 4 + 450 x 0.053165 x 16.45 + 500 = 2,830.0539125.
    assert values(example().defaults, "start_up") == "2111.14 2751.71 3737.57"


def test_revised_levels_and_costs_have_no_multipliers():
    for levels in (example().revised_at(D(5)), example().costs_at(D(5))):
        assert (values(levels, "minimum_load"), values(levels, "energy")) == ("4883.76", "84.72")


def test_a_request_at_a_typed_price_keeps_the_multipliers_but_not_volatility():
    assert values(example().requested_at(D("3.50")), "minimum_load") == "4977.19"
    assert values(example().requested_at(D("5.00")), "minimum_load") == "6027.19"


def test_a_non_gas_price_scales_every_fuel_cost():
    revised = example(BIOMASS, is_gas=False).revised_at(D(60))  # 60 / 50 = 1.2
    assert revised.values == [600 + 29 + 320 + 410, 1800 + 4, D("55.20") + D("2.90")]


def test_a_non_gas_price_needs_a_registered_cost_to_scale():
    with pytest.raises(Refusal, match="no fuel cost registered"):
        example(replace(BIOMASS, avg_cost=()), is_gas=False).revised_at(D(60))


def test_scalars_reach_the_commodity_alone():
    # Transport is 0.50 - 0.10 + 0.05 + 4 x 0.2 / 0.8 = 1.45, on 100 MMBtu an hour.
    inputs = replace(bare(index="4", scalar=D("1.5")), transport=Transport(*figures("0.50 0.2 -0.10 0.05")))
    assert values(inputs.defaults, "minimum_load") == "681.25"  # 125 x 5.45
    assert values(inputs.thresholds(), "minimum_load") == "1006.25"  # 125 x (4 x 1.1 x 1.5 + 1.45)
    assert values(inputs.revised_at(D(8)), "minimum_load") == "1045.00"  # 100 x (8 + 0.45 + 2)


def test_a_hub_update_scales_its_price_by_110_percent_even_on_a_stale_index():
    thresholds = example().thresholds(HubUpdate(D(3), verified=D("3.95")))
    assert values(thresholds, "minimum_load") == "5568.69"  # 4,627.19498 + 700 x (4.345 - 3)


def test_a_negative_index_leaves_the_threshold_at_the_default():
    inputs = example(index="-1.00")
    assert values(inputs.defaults, "minimum_load") == "1827.19"  # 4,627.19498 - 700 x 4
    assert inputs.thresholds().values == inputs.defaults.values


@pytest.mark.parametrize(
    ("mw", "heat_rate", "expected"),
    [
        ("10 20 100", "10000 12000 12000", "12.00 12.00"),  # 14,000 is limited to 12,000.
        ("79 100", "10000 11000", "11.00"),  # It starts below 80%, though it ends above.
        ("80 100", "10000 11000", "15.00"),  # At 80% it is not limited.
        ("10 20 30", "10000 9000 8000", "8.00 8.00"),  # 8,000 then 6,000: the second is raised.
    ],
)
def test_incremental_heat_rates(mw, heat_rate, expected):
    assert values(bare(plain(mw, heat_rate)).costs_at(D(1)), "energy") == expected


def test_the_bid_segment_fee_cannot_make_the_curve_fall():
    inputs = bare(plain("10 11 21", "10000 10000 10000"), parameters=replace(FREE, bid_segment_fee=D(5)))
    assert values(inputs.defaults, "energy") == "38.50 38.50"  # 1.1 x (30 + 5 / 1), not 1.1 x (30 + 5 / 10)
    assert values(inputs.defaults, "minimum_load") == "381.25"


def test_half_a_cent_rounds_up_though_a_quotient_on_the_way_never_ends():
    # The incremental heat rate is 10,000 / 3. At 2.9985 that costs exactly 9.995.
    inputs = bare(plain("1 4", "30000 10000"))
    with localcontext(Context(prec=5)):
        assert values(inputs.costs_at(D("2.9985")), "energy") == "10.00"


def test_a_default_energy_bid_stops_at_the_soft_cap_but_its_threshold_does_not():
    inputs = bare(plain(fmu_adder=D(150)), index="120")
    assert values(inputs.defaults, "energy") == "1000.00"
    assert values(inputs.thresholds(), "energy") == "1520.00"  # 1,320 + 100 + 100
    assert values(inputs.revised_at(D(120)), "energy") == "1300.00"
    assert values(inputs.costs_at(D(120)), "energy") == "1350.00"


def test_the_limit_on_adders_never_takes_a_level_below_the_soft_cap():
    inputs = bare(plain(fmu_adder=D(300)))
    assert [values(inputs.requested_at(D(price)), "energy") for price in (60, 70, 90)] == [
        "960.00",
        "1000.00",
        "1090.00",
    ]


def test_hard_caps_hold_thresholds_and_revised_levels_but_not_requests_or_costs():
    inputs = bare(index="300")
    assert inputs.defaults.values == [20000, 1000]
    assert inputs.thresholds().values == inputs.revised_at(D(300)).values == [20000, 2000]
    assert [level.cut for level in inputs.revised_at(D(300))] == [10000, 1000]
    assert inputs.requested_at(D(300)).values == [37500, 3100]
    assert inputs.costs_at(D(300)).values == [30000, 3000]


def test_the_minimum_load_cap_counts_at_least_one_megawatt():
    assert values(bare(plain("0.5 2", min_load_cost=D(9000))).defaults, "minimum_load") == "2000.00"


def test_with_no_default_energy_bid_the_threshold_is_the_soft_cap():
    inputs = example(deb_option=EnergyOption.NONE)
    assert (values(inputs.defaults, "energy"), values(inputs.thresholds(), "energy")) == ("", "1000.00")


def test_an_imported_bid_has_the_variable_cost_threshold_on_its_own_segments():
    bid = Curve(figures("80 85 95 100"), figures("20 30 1500"))
    unit = plain("80 90 100", "10000 10000 11000", imported_bid=bid)  # Increments of 10 and 20 MMBtu/MWh.
    inputs = bare(unit, deb_option=EnergyOption.NEGOTIATED)
    assert values(inputs.defaults, "energy") == "20.00 30.00 1000.00"
    assert values(inputs.thresholds(), "energy") == "36.30 72.60 1000.00"


def test_registered_costs_are_their_own_thresholds():
    unit = replace(GAS, registered_min_load=D(5000), registered_startup=figures("1 2 3"))
    inputs = example(unit, registered_costs=True)
    assert inputs.defaults.values == [5000, 1, 2, 3, D("71.29")]
    assert inputs.thresholds().values == [5000, 1, 2, 3, D("78.72")]


def test_transitions_are_differences_of_cold_starts_and_gaps_fill_from_below():
    steps = {"down_time": figures("0 600")}
    low = plain("10 20", name="1x1", startup_fuel=figures("50 100"), startup_mma=D(40), **steps)
    middle = plain("20 40", "", name="2x1", transition_oc=D(7), startup_fuel=figures("60 300"), **steps)
    high = plain("40 60", name="3x1", startup_mma=D(0))
    defaults = bare(high, low, middle).defaults  # Cold proxies: 340, 940 and 900.
    assert {level.label: level.value for level in defaults.of("transition")} == {
        "Transition, 1x1 to 2x1": 757,
        "Transition, 1x1 to 3x1": 700,
        "Transition, 2x1 to 3x1": 0,
    }
    assert defaults.of("minimum_load").values == [375, 750, 1500]


def test_a_configuration_takes_missing_minimum_load_costs_from_below_but_keeps_a_zero():
    carbon = {"ghg_jurisdiction": "CA", "ghg_emission_rate": D("0.1")}  # 1.645 an MMBtu.
    low = plain("10 20", name="A", vom=D(2), min_load_mma=D(100), **carbon)
    costs = bare(low, plain("20 40", name="B"), plain("40 60", name="C", vom=D(0))).costs_at()
    assert values(costs, "minimum_load") == "584.50 1069.00 1958.00"


@pytest.mark.parametrize(
    ("own", "cost"),
    [({"ghg_emission_rate": D("0.2")}, "1258.00"), ({"ghg_jurisdiction": "CA"}, "929.00")],
    ids=["rate", "jurisdiction"],
)
def test_a_configuration_takes_only_the_half_of_a_carbon_obligation_that_it_lacks(own, cost):
    low = plain("10 20", name="A", ghg_jurisdiction="CA", ghg_emission_rate=D("0.1"))
    costs = bare(low, plain("20 40", name="B", **own)).costs_at()
    assert values(costs, "minimum_load") == f"464.50 {cost}"  # 200 MMBtu x (3 + rate x 16.45)


@pytest.mark.parametrize(
    ("lack", "cause"),
    [
        ({"index": None}, "no gas index: none is published yet for Example Hub"),
        ({"hub": ""}, "no fuel region with a gas hub"),
        ({"transport": None}, "no transport rate"),
        ({"ghg_prices": {}}, "no greenhouse gas price for CA"),
        ({"parameters": replace(CHARGES, bid_segment_fee=None)}, "not set the bid segment fee"),
        ({"parameters": Parameters()}, "market services charge or the system operations charge"),
    ],
)
def test_a_missing_input_is_named_and_never_taken_as_zero(lack, cause):
    with pytest.raises(MissingInput, match=cause):
        replace(example(), **lack).thresholds()


def test_a_worksheet_shows_each_term_with_its_inputs():
    sheet = example().thresholds()[0].worksheet
    assert [(term.label, term.inputs, str(term.amount)) for term in sheet.terms] == [
        ("Fuel", "560 MMBtu × $4.60/MMBtu", "2576.00"),
        ("Operations and maintenance", "40 MW × $2.80/MWh", "112.00"),
        ("Grid management charge", "40 MW × $0.40/MWh", "16.00"),
        ("Greenhouse gas", "560 MMBtu × 0.053165 t/MMBtu × $16.45/t", "489.76"),
        ("Major maintenance adder", "", "680.00"),
        ("Headroom", "0.25 × $3,873.75598 proxy cost", "968.44"),
        ("Opportunity cost", "", "310.00"),
        ("Rounding", "Only the total is rounded", "-0.01"),
    ]
    assert "Example Hub index of Fri 6 Sep 2019, $3.00 × 1.25 volatility + $0.85 transport" in sheet.note


def test_inputs_levels_and_worksheets_survive_json():
    def stored(thing):
        return json.loads(json.dumps(thing.to_json()))

    inputs = example(replace(GAS, name="{odd}"), scalar=D("1.05"))
    levels = inputs.revised_at(D(5))
    assert Inputs.from_json(stored(inputs)) == inputs
    assert Parameters.from_json(stored(CHARGES)) == CHARGES
    assert Worksheet.from_json(stored(levels[0].worksheet)) == levels[0].worksheet
    kept = Levels.from_json(stored(levels))
    assert [(each.slot, each.worksheet) for each in kept] == [(each.slot, each.worksheet) for each in levels]


@pytest.mark.parametrize(
    ("position", "value", "price"),
    [
        (0, "4977.195", "3.50"),
        (0, "6027.19", "5.00"),
        (0, "4630.69", "3.005"),
        (4, "91.09", "5.00"),
        (4, "61.39", "2.00"),
    ],
)
def test_the_price_that_a_value_implies(position, value, price):
    inputs = example()
    assert str(implied_price(inputs, inputs.defaults[position].slot, D(value))) == price


def test_a_level_that_burns_no_fuel_implies_no_price():
    inputs = bare(plain(down_time=figures("0"), startup_mma=D(100)))
    assert implied_price(inputs, inputs.defaults.of("start_up")[0].slot, D(200)) is None
