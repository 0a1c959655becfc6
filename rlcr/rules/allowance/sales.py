"""One sale's allowance (Tables 1 to 3). Call these inside `exact`: they run too often to wrap each."""

from decimal import Decimal
from typing import NamedTuple

from rlcr.rules.exact import ZERO, say_number
from rlcr.rules.refusals import Refusal

INTERVALS = range(1, 7)
HIGHEST_HEAT_RATE = 100  # MMBtu/MWh. Real units lie between 6 and 30; in Btu/kWh, all are in the thousands.
HALVES = {places: Decimal(5).scaleb(-places - 1) for places in range(2, 7)}  # Of the last decimal place.


class Mitigation(NamedTuple):
    revenue: Decimal  # REV
    quantity: Decimal  # QTY_M
    revenue_left: Decimal  # REV_M


def mitigate(quantity: Decimal, price: Decimal, mitigated_price: Decimal) -> Mitigation:
    """A sale is mitigated only where its price is above the mitigated price (MMCP)."""
    revenue = quantity * price
    if price > mitigated_price:
        return Mitigation(revenue, quantity, quantity * mitigated_price)
    return Mitigation(revenue, ZERO, revenue)


def allowance(fuel_cost: Decimal, revenue: Decimal, revenue_left: Decimal) -> Decimal:
    """The fuel cost that the mitigated revenue leaves uncovered, up to what mitigation took away."""
    return max(ZERO, min(fuel_cost, revenue) - revenue_left)


def net_share(sold: Decimal, bought: Decimal) -> Decimal:
    """The part of an hour's sales that earns an allowance, once the seller's own purchases are netted."""
    return (sold - bought) / sold if sold > bought else ZERO


def check_heat_rate(heat_rate: Decimal) -> None:
    if heat_rate > HIGHEST_HEAT_RATE:
        raise Refusal(
            f"{say_number(heat_rate)} looks like a heat rate in Btu/kWh, but the table takes MMBtu/MWh. "
            f"Divide by 1,000: write {say_number(heat_rate / 1000)}.",
            field="IHR",
        )
    if heat_rate < 0:
        raise Refusal("A heat rate cannot be negative.", field="IHR")


def agrees(stated: Decimal, right: Decimal, finest: int = 2) -> bool:
    """Whether a figure is the right one as rounded to its own decimals: at least two, at most `finest`."""
    places = 2 if finest == 2 else min(-int(stated.as_tuple().exponent), finest)
    return abs(stated - right) <= HALVES.get(places, HALVES[2])


def region_of(zone: str) -> int:
    """Table 3's region for a zone of Table 4, in an interval that congestion split at Path 15."""
    return 1 if zone.upper() == "NP15" else 2
