"""One trade date of one market, for one resource or the whole fleet, in a fixed number of queries."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from rlcr.accounts.models import SC
from rlcr.clock.queries import now
from rlcr.market.edition import edition
from rlcr.market.levels.members import Member, Resources, members_on
from rlcr.market.levels.prices import gas_prices, ghg_quotes
from rlcr.market.models import Hub, Resource
from rlcr.market.queries import parameters_in
from rlcr.rules.hub_updates import HubUpdate, VerifiedPrice, hub_update
from rlcr.rules.levels import Inputs
from rlcr.rules.markets import Market, check_hour, hour_order, hours_of, market_closes
from rlcr.rules.pacific import say_day
from rlcr.rules.prices import GasIndex, choose_index, ghg_price, last_counted_day, last_ghg_day
from rlcr.rules.refusals import MissingInput, Refusal


class _Prices(NamedTuple):
    indices: dict[int, GasIndex | None]
    ghg: dict[str, Decimal]


class MarketDay:
    """What is known at a moment. An hour that has closed keeps the prices that it closed on."""

    def __init__(
        self,
        trade_date: date,
        market: str,
        resources: Resources | None = None,
        at: datetime | None = None,
        hubs: Sequence[Hub] = (),
    ) -> None:
        """No `resources` means all. `hubs` adds the prices of hubs that none of them is at."""
        self.trade_date, self.market, self.at = trade_date, Market(market), at or now()
        current = edition()
        self.parameters = parameters_in(current)(trade_date)
        self.hours = hours_of(trade_date)
        self._known_at = {hour: min(self.at, self.closes(hour) - timedelta.resolution) for hour in self.hours}

        chosen = Resource.objects.all() if resources is None else resources
        self.members = members_on(current, trade_date, self.market, chosen)
        self.hubs = {member.hub for member in self.members.values() if member.hub} | set(hubs)
        first = (self.known_at(1), self.parameters)
        keys = frozenset(hub.pk for hub in self.hubs)
        self._gas = gas_prices(current, keys, trade_date, self.market, last_counted_day(*first))
        self._ghg = ghg_quotes(current, trade_date, last_ghg_day(trade_date, self.market, *first))
        self._prices: dict[datetime, _Prices] = {}
        self._inputs: dict[object, Inputs] = {}

    def closes(self, hour: int) -> datetime:
        return market_closes(self.trade_date, self.market, self.parameters, hour)

    def known_at(self, hour: int) -> datetime:
        """The last moment at which something can have happened and still count for this hour."""
        check_hour(self.trade_date, hour)
        return self._known_at[hour]

    def member(self, resource: Resource) -> Member:
        if resource.pk not in self.members:
            raise MissingInput(
                f"{resource} is not in the Master File on {say_day(self.trade_date)}.", field="trade_date"
            )
        return self.members[resource.pk]

    def member_of(self, sc: SC, resource: Resource) -> Member:
        """For a case: the Master File may since have given the day to another SC, whose figures are its own."""
        member = self.members.get(resource.pk)
        if member is None or member.sc != sc:
            raise Refusal(f"{sc} does not bid for {resource} that day.", field="resource")
        return member

    def index(self, hub: Hub, hour: int = 24) -> GasIndex | None:
        return self._prices_for(hour).indices.get(hub.pk)

    def hub_update(self, hub: Hub, verified: Sequence[VerifiedPrice], hour: int = 24) -> HubUpdate | None:
        index = self.index(hub, hour)
        if self.market != Market.RTM or index is None:
            return None
        at = self.known_at(hour)
        same_day = [] if hub.illiquid_at(at) else self._gas.same_day_at(hub.pk, at)
        return hub_update(index.price, self.trade_date, at, self.parameters, same_day=same_day, verified=verified)

    def inputs(self, resource: Resource, hour: int = 24) -> Inputs:
        """Hours with the same inputs share one object, and so its arithmetic."""
        member, prices = self.member(resource), self._prices_for(hour)
        index = prices.indices[member.hub.pk] if member.hub else None
        starts = (self.trade_date, hour_order(hour))
        bids = [bid for bid in member.bids if (bid.effective_date, hour_order(bid.first_hour)) <= starts]
        key = (resource.pk, id(index), len(bids), *prices.ghg.values())
        if key not in self._inputs:
            self._inputs[key] = Inputs(
                member.with_bids(bids),
                self.trade_date,
                self.market,
                self.parameters,
                hub=member.hub.name if member.hub else "",
                index=index,
                transport=member.transport,
                ghg_prices=prices.ghg,
                feedback_scalar=member.feedback_scalar,
            )
        return self._inputs[key]

    def _prices_for(self, hour: int) -> _Prices:
        at = self.known_at(hour)
        if at not in self._prices:
            when = (self.trade_date, self.market, at, self.parameters)
            indices = {hub.pk: choose_index(self._gas.indices[hub.pk], *when) for hub in self.hubs}
            ghg = {name: ghg_price(quotes, *when) for name, quotes in sorted(self._ghg.items())}
            self._prices[at] = _Prices(indices, {name: p for name, p in ghg.items() if p is not None})
        return self._prices[at]


def inputs_for(
    resource: Resource, trade_date: date, market: str, *, hour: int = 24, at: datetime | None = None
) -> Inputs:
    """One resource's inputs: ask them for `iso_price`, `defaults`, `thresholds()` or `revised_at(price)`."""
    return MarketDay(trade_date, market, [resource], at).inputs(resource, hour)
