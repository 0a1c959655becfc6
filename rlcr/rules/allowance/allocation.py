"""Sharing an hour's allowances among that hour's buyers (the filing's sections I.A to I.D)."""

from collections.abc import Collection, Mapping
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from rlcr.rules.exact import CENT, ZERO, exact

KWH = Decimal("0.001")  # In MWh. A claim's hourly totals are rounded to this.


class Method(StrEnum):
    NET = "net"
    GROSS = "gross"

    @property
    def label(self) -> str:
        return "Net purchases" if self is Method.NET else "Gross purchases for sellers with an allowance"


class Position(NamedTuple):
    """A participant's MWh in one hour. Purchases include negative deviations and transmission losses."""

    purchases: Decimal
    sales: Decimal


def counted_purchases(
    positions: Mapping[str, Position], method: Method, claimants: Collection[str]
) -> dict[str, Decimal]:
    """What each participant pays on. `claimants` are those with an approved allowance, in any hour."""
    gross = claimants if method == Method.GROSS else ()
    return {
        name: purchases if name in gross else max(ZERO, purchases - sales)
        for name, (purchases, sales) in positions.items()
    }


@exact
def shares(amount: Decimal, weights: Mapping[str, Decimal]) -> dict[str, Decimal]:
    """Shares that add up to the cent, or none if nobody bought.

    Each is rounded down. The cents left go to the largest remainders, and in a tie by name.
    """
    total = sum(weights.values())
    if not total:
        return {}
    cents = amount / CENT
    parts = {name: divmod(cents * weight, total) for name, weight in weights.items()}
    left = int(cents - sum(whole for whole, _ in parts.values()))
    lucky = set(sorted(parts, key=lambda name: (-parts[name][1], name))[:left])
    return {name: (whole + (name in lucky)) * CENT for name, (whole, _) in parts.items()}


def is_overclaimed(claimed: Decimal, position: Position) -> bool:
    """Whether a seller claims on more MWh than its own purchases leave, which the net method assumes away."""
    return bool(position.purchases) and claimed > max(ZERO, position.sales - position.purchases) + KWH
