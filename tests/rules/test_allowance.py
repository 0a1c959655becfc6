from datetime import date
from decimal import Decimal as D
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rlcr.rules.allowance.allocation import Method, Position, counted_purchases, is_overclaimed, shares
from rlcr.rules.allowance.fuel import Purchase, stacks, term_in_days
from rlcr.rules.allowance.sales import agrees, allowance, mitigate, net_share
from rlcr.rules.refusals import Refusal

DAY = date(2001, 1, 17)


def due(price, mitigated_price, fuel_price):
    """For 200 MWh at a heat rate of 9."""
    sale = mitigate(D(200), D(price), D(mitigated_price))
    return allowance(sale.quantity * 9 * fuel_price, sale.revenue, sale.revenue_left)


def test_the_allowance_is_the_fuel_cost_that_the_mitigated_price_leaves_uncovered():
    assert (due(100, 75, 9), due(250, 100, 9)) == (1200, 0)


def test_the_seller_never_gets_more_than_the_unmitigated_price():
    assert due(100, 75, 50) == 200 * (100 - 75)


@pytest.mark.parametrize("price", [75, 50, -10])
def test_a_sale_at_or_under_the_mitigated_price_earns_nothing(price):
    assert mitigate(D(200), D(price), D(75)).quantity == 0
    assert due(price, 75, 50) == 0


def test_a_figure_agrees_to_its_own_decimals_but_at_least_two():
    assert agrees(D("9.33"), D(28) / 3, 6)
    assert not agrees(D("9.3300"), D(28) / 3, 6)
    assert not agrees(D(9), D("9.01"), 6)


def bought(term, volume, price, first=17, last=17):
    return Purchase(DAY.replace(day=first), DAY.replace(day=last), term, D(volume), D(price))


def test_the_shortest_term_is_drawn_first_whatever_its_price():
    purchases = [bought(30, 9000, 5, 1, 31), bought(1, 600, 12), bought(1, 999, 1, 16, 16), bought(90, 9, 99)]
    found = stacks({DAY: D(1000), DAY.replace(day=31): D(10)}, purchases)
    assert found[DAY].tiers == ((1, 600, 12), (30, 400, 5))
    assert [stack.price for stack in found.values()] == [D("9.20"), 5]


def test_purchases_of_one_term_are_drawn_in_proportion():
    assert stacks({DAY: D(100)}, [bought(1, 300, 8), bought(1, 100, 12)])[DAY].price == 9


def test_fuel_that_no_purchase_covers_is_a_shortfall():
    assert stacks({DAY: D(1000)}, [bought(1, 600, 12)])[DAY].shortfall == 400


def test_terms_in_words():
    terms = ["intraday", "Daily", "2", "weekend", "weekly", "Monthly", "3 months", "1-year"]
    assert [term_in_days(term) for term in terms] == [0, 1, 2, 3, 7, 30, 90, 365]
    with pytest.raises(Refusal, match="in days"):
        term_in_days("long")


def test_net_purchases_of_100_and_50_mw_pay_two_thirds_and_one_third():
    positions = {"FIRST": Position(D(100), D(0)), "SECOND": Position(D(100), D(50))}
    for method in Method:  # Neither has an allowance, so the method makes no difference.
        assert shares(D(1200), counted_purchases(positions, method, ["SELLER"])) == {"FIRST": 800, "SECOND": 400}


def test_a_generator_that_sold_10_mwh_and_bought_12():
    positions = {"GEN": Position(purchases=D(12), sales=D(10))}
    assert counted_purchases(positions, Method.NET, ["GEN"]) == {"GEN": 2}
    assert counted_purchases(positions, Method.GROSS, ["GEN"]) == {"GEN": 12}
    assert net_share(sold=D(10), bought=D(12)) == 0
    assert is_overclaimed(D(10), positions["GEN"])
    assert not is_overclaimed(D(6), Position(purchases=D(4), sales=D(10)))


def test_a_net_seller_pays_nothing_and_with_no_buyer_there_are_no_shares():
    assert shares(D(10), counted_purchases({"GEN": Position(D(5), D(9))}, Method.NET, [])) == {}


def test_the_odd_cent_goes_to_the_largest_remainder_then_by_name():
    assert shares(D(1), {"A": D(1), "B": D(2)}) == {"A": D("0.33"), "B": D("0.67")}
    assert shares(D("0.01"), {"B": D(1), "A": D(1)}) == {"A": D("0.01"), "B": 0}


@given(
    st.decimals(0, 10**9, places=2),
    st.dictionaries(st.text(max_size=3), st.decimals(0, 10**5, places=6), min_size=1).filter(
        lambda weights: any(weights.values())
    ),
)
def test_shares_add_up_to_the_cent_and_each_is_within_a_cent_of_exact(amount, weights):
    found = shares(amount, weights)
    assert sum(found.values()) == amount
    assert found == shares(amount, dict(reversed(weights.items())))
    for name, weight in weights.items():
        fair = Fraction(amount) * Fraction(weight) / Fraction(sum(weights.values()))
        assert abs(Fraction(found[name]) - fair) < Fraction(1, 100)
        assert found[name] == round(found[name], 2)
