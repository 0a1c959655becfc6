"""One trade date of one market, for one resource or the whole fleet, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Exists, OuterRef, QuerySet

from rlcr.accounts.models import SC
from rlcr.clock.queries import now
from rlcr.market.levels.prices import Published
from rlcr.market.models import (
    CommitmentCosts,
    DefaultEnergyBid,
    FeedbackScalar,
    FuelRegionRates,
    Hub,
    MasterFile,
    Resource,
)
from rlcr.market.models.master_file import GAS
from rlcr.market.queries import parameters_on
from rlcr.rules.hub_updates import HubUpdate, VerifiedPrice, hub_update
from rlcr.rules.levels import Inputs
from rlcr.rules.markets import Market, check_hour, hour_order, hours_of, market_closes
from rlcr.rules.pacific import say_day
from rlcr.rules.prices import GasIndex, Transport, choose_index, ghg_price
from rlcr.rules.refusals import MissingInput
from rlcr.rules.resources import Configuration, Curve, EnergyOption, Registration

Resources = QuerySet[Resource] | Iterable[Resource]

# A configuration's figures have the same names in the rules as in the Master File.
_FIGURES = [each.name for each in fields(Configuration) if each.name not in ("name", "imported_bid")]


@dataclass
class Member:
    """A resource as it stands on the trade date."""

    resource: Resource
    sc: SC
    registration: Registration
    hub: Hub | None  # Also for a resource that burns no gas, if it has a fuel region.
    transport: Transport | None
    feedback_scalar: Decimal | None
    bids: list[DefaultEnergyBid] = field(default_factory=list)  # Each goes before those ahead of it.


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
        self.parameters = parameters_on(trade_date)
        self.hours = hours_of(trade_date)
        self._known_at = {hour: min(self.at, self.closes(hour) - timedelta.resolution) for hour in self.hours}

        if not isinstance(resources, QuerySet):
            every = Resource.objects.all()
            resources = every if resources is None else every.filter(pk__in=[each.pk for each in resources])
        self.resources = resources
        self.members = self._members()
        self._add_bids()
        self.hubs = {member.hub for member in self.members.values() if member.hub} | set(hubs)
        self._published = Published(self.hubs, trade_date, self.market, self.known_at(1), self.parameters)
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

    def index(self, hub: Hub, hour: int = 24) -> GasIndex | None:
        return self._prices_for(hour).indices.get(hub.pk)

    def hub_update(self, hub: Hub, verified: Sequence[VerifiedPrice], hour: int = 24) -> HubUpdate | None:
        index = self.index(hub, hour)
        if self.market != Market.RTM or index is None:
            return None
        at = self.known_at(hour)
        same_day = [] if hub.illiquid_at(at) else self._published.same_day[hub.pk]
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
                _with_bids(member.registration, bids),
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
            indices = {hub.pk: choose_index(self._published.indices[hub.pk], *when) for hub in self.hubs}
            ghg = {name: ghg_price(quotes, *when) for name, quotes in sorted(self._published.ghg.items())}
            self._prices[at] = _Prices(indices, {name: p for name, p in ghg.items() if p is not None})
        return self._prices[at]

    def _members(self) -> dict[int, Member]:
        day, scs = self.trade_date, SC.objects.in_bulk()
        rates = {row.fuel_region_id: row for row in FuelRegionRates.objects.in_force(day).select_related("hub")}
        scalars = dict(FeedbackScalar.objects.in_force(day).values_list("resource", "scalar"))
        rows: dict[int, list[dict[str, Any]]] = defaultdict(list)
        versions = MasterFile.objects.filter(resource__in=self.resources).in_force(day)
        for row in versions.values("resource", "configuration", *MasterFile.WHOLE_RESOURCE, *_FIGURES):
            rows[row["resource"]].append(row)

        members = {}
        for resource in self.resources:
            if own := rows.get(resource.pk):
                region = rates.get(own[0]["fuel_region"])
                members[resource.pk] = Member(
                    resource,
                    scs[own[0]["sc"]],
                    _registration(resource.res_id, own),
                    region.hub if region else None,
                    _transport(region),
                    scalars.get(resource.pk),
                )
        return members

    def _add_bids(self) -> None:
        bids = DefaultEnergyBid.objects.filter(market__in=["", self.market], effective_date__lte=self.trade_date)
        later = bids.filter(
            resource=OuterRef("resource"),
            configuration=OuterRef("configuration"),
            effective_date__gt=OuterRef("effective_date"),
            effective_date__lt=self.trade_date,
        )
        live = bids.filter(~Exists(later), resource__in=self.resources)
        for bid in sorted(live, key=lambda bid: (bid.effective_date, hour_order(bid.first_hour), bid.market)):
            if bid.resource_id in self.members:
                self.members[bid.resource_id].bids.append(bid)


def inputs_for(
    resource: Resource, trade_date: date, market: str, *, hour: int = 24, at: datetime | None = None
) -> Inputs:
    """One resource's inputs: ask them for `iso_price`, `defaults`, `thresholds()` or `revised_at(price)`."""
    return MarketDay(trade_date, market, [resource], at).inputs(resource, hour)


def _registration(res_id: str, rows: list[dict[str, Any]]) -> Registration:
    whole = rows[0]
    return Registration(
        res_id,
        tuple(Configuration(row["configuration"], **{name: row[name] for name in _FIGURES}) for row in rows),
        is_gas=whole["fuel_type"] == GAS,
        rmr=whole["rmr"],
        non_resource_specific=whole["non_resource_specific"],
        registered_costs=whole["commitment_costs"] == CommitmentCosts.REGISTERED,
        deb_option=EnergyOption(whole["deb_option"]),
    )


def _transport(rates: FuelRegionRates | None) -> Transport | None:
    if rates is None or rates.transport_rate is None:
        return None
    return Transport(rates.transport_rate, rates.fuel_reimbursement_rate, rates.cap_and_trade_credit, rates.misc_cost)


def _with_bids(registration: Registration, bids: list[DefaultEnergyBid]) -> Registration:
    if not bids:
        return registration
    curves = {bid.configuration: Curve(bid.mw, bid.price) for bid in bids}
    units = tuple(replace(unit, imported_bid=curves.get(unit.name)) for unit in registration.configurations)
    return replace(registration, configurations=units)
