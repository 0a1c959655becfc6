"""When a hub's real-time thresholds move during the day, and to what price (O.1.2.4)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from rlcr.rules.exact import ZERO, exact, say_dollars, short
from rlcr.rules.kept import Kept
from rlcr.rules.pacific import instant
from rlcr.rules.parameters import Parameters


@dataclass(frozen=True)
class VerifiedPrice:
    """A verified manual real-time request for a gas resource at the hub."""

    res_id: str
    price: Decimal
    volume: Decimal
    at: datetime


@dataclass(frozen=True)
class HubUpdate(Kept):
    index: Decimal
    same_day: Decimal | None = None
    verified: Decimal | None = None  # Volume-weighted, and not rounded.

    @property
    def exact_price(self) -> Decimal:
        return max(price for price in (self.index, self.same_day, self.verified) if price is not None)

    @property
    def price(self) -> Decimal:
        return short(self.exact_price)

    @property
    def source(self) -> str:
        if self.exact_price == self.index:
            return "index"
        return "same-day price" if self.exact_price == self.same_day else "volume-weighted verified price"

    def __str__(self) -> str:
        return f"the {self.source} of {say_dollars(self.price)}"


@exact
def same_day_trigger(index: Decimal, parameters: Parameters) -> Decimal:
    """The lowest same-day price that updates thresholds. It lies above the index even if that is negative."""
    return index + abs(index) * parameters.same_day_trigger_percent / 100


@exact
def hub_update(
    index: Decimal,
    trade_date: date,
    at: datetime,
    parameters: Parameters,
    *,
    same_day: Sequence[tuple[datetime, Decimal]] = (),
    verified: Iterable[VerifiedPrice] = (),
) -> HubUpdate | None:
    """The update that stands at a moment, if any.

    `same_day` holds the day's same-day prices with when each was imported: none for an illiquid hub.
    Both lists are in order of arrival. The last price, and each resource's last request, counts.
    """
    counting = at >= instant(trade_date, parameters.index_counts_from)
    arrived = [price for imported, price in same_day if counting and imported <= at]
    price = arrived[-1] if arrived else None

    requests = {request.res_id: request for request in verified if request.at <= at}.values()
    volume = sum((request.volume for request in requests), ZERO)
    if len(requests) >= parameters.hub_update_resources and volume:
        return HubUpdate(index, price, sum(request.price * request.volume for request in requests) / volume)
    if price is not None and price > index and price >= same_day_trigger(index, parameters):
        return HubUpdate(index, price)
    return None
