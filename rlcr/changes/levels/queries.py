"""Reading the levels in force. Callers choose the resources, and so answer for who may see them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from itertools import groupby
from typing import Any

from django.db.models import Prefetch, Q, QuerySet, prefetch_related_objects
from django.urls import reverse

from rlcr.accounts.models import User
from rlcr.changes.models import AutomatedRequest, ManualRequest, Screening
from rlcr.market.levels import MarketDay, Member
from rlcr.market.levels.members import Resources
from rlcr.market.models import FuelRegionRates, Hub, MasterFile, Resource
from rlcr.rules.hub_updates import HubUpdate, VerifiedPrice
from rlcr.rules.in_force import Change, InForce, Origin, Row, accepted_level, in_force
from rlcr.rules.levels import Inputs, Levels, Slot
from rlcr.rules.markets import Market, say_hours
from rlcr.rules.refusals import MissingInput
from rlcr.web.prepared import prepared


@dataclass(frozen=True)
class Period:
    """A run of hours with the same levels."""

    hours: Sequence[int]
    levels: InForce

    @property
    def label(self) -> str:
        return say_hours(self.hours)


@dataclass(frozen=True)
class Standing:
    """One resource's answer in a fleet's: its levels, or why it has none."""

    member: Member
    periods: Sequence[Period] = ()
    problem: str = ""


@prepared
def _verified_by(at: datetime, day: date, market: Market, hubs: list[int], resources: list[int]) -> QuerySet[Any, Any]:
    verified = ManualRequest.objects.filter(
        Q(hub__in=hubs) | Q(resource__in=resources),
        trade_date=day,
        market=market,
        verified_price__isnull=False,
        decided_at__lte=at,
    )
    columns = ("pk", "hub", "resource", "resource__res_id", "verified_price", "volume", "decided_at")
    return verified.order_by("decided_at", "took_effect_at", "pk").values_list(*columns, named=True)


@prepared
def _sent_by(at: datetime, day: date, market: Market, resources: list[int]) -> QuerySet[AutomatedRequest]:
    return AutomatedRequest.objects.filter(trade_date=day, market=market, resource__in=resources, submitted_at__lte=at)


class LevelsInForce(MarketDay):
    """`LevelsInForce(trade_date, market, resources).levels(resource, hour)`, in a fixed number of queries."""

    def __init__(
        self,
        trade_date: date,
        market: str,
        resources: Resources | None = None,
        at: datetime | None = None,
        hubs: Sequence[Hub] = (),
        without: Collection[int] = (),
    ) -> None:
        """`without` gives the levels as they would be, had those automated requests never been made."""
        super().__init__(trade_date, market, resources, at, hubs)
        self._without = without
        self._updates: dict[tuple[int, int], HubUpdate | None] = {}
        self._changes: dict[ManualRequest | Screening, Change] = {}
        self._runs: dict[object, list[list[int]]] = {}
        self._levels: dict[object, InForce] = {}

    def levels(self, resource: Resource, hour: int = 24) -> InForce:
        """Raises `MissingInput` if the resource lacks a price, a rate or a charge."""
        member, inputs = self.member(resource), self.inputs(resource, hour)
        update = self.update(member.hub, hour) if member.hub and member.registration.is_gas else None
        decisions = [
            decision for request in self._requests.get(resource.pk, ()) if (decision := _decision(request, hour))
        ]
        key = (id(inputs), update, *decisions)
        if key not in self._levels:
            self._levels[key] = in_force(inputs, update, [self._change(each) for each in decisions])
        return self._levels[key]

    def periods(self, resource: Resource, hours: Sequence[int] = ()) -> list[Period]:
        """The levels in these hours, or else in the whole day."""
        member, hours = self.member(resource), tuple(hours or self.hours)
        varies = member.bids or resource.pk in self._requests
        periods: list[Period] = []
        for run in [[hour] for hour in hours] if varies else self._steady_runs(member.hub, hours):
            levels = self.levels(resource, run[0])
            before = periods.pop().hours if periods and periods[-1].levels is levels else []
            periods.append(Period([*before, *run], levels))
        return periods

    def _steady_runs(self, hub: Hub | None, hours: tuple[int, ...]) -> list[list[int]]:
        """The runs of hours in which no price moves at a hub, which all its resources share."""
        if (hub, hours) not in self._runs:
            runs = groupby(hours, key=lambda hour: (self._prices_for(hour), hub and self.update(hub, hour)))
            self._runs[hub, hours] = [list(run) for _, run in runs]
        return self._runs[hub, hours]

    def hourly(self, resource: Resource, slots: Sequence[Slot]) -> dict[int, list[Row | None]]:
        """These levels in each hour. An hour may lack one: it closed before the first index, say."""
        grid = {}
        for hour in self.hours:
            try:
                rows = {row.slot: row for row in self.levels(resource, hour).rows}
            except MissingInput:
                rows = {}
            grid[hour] = [rows.get(slot) for slot in slots]
        return grid

    def fleet(self, hours: Sequence[int] = ()) -> Iterator[Standing]:
        """Each resource, for these hours or the whole day. One that lacks an input spoils no other."""
        for member in self.members.values():
            try:
                yield Standing(member, self.periods(member.resource, hours))
            except MissingInput as missing:
                yield Standing(member, problem=str(missing))
            # Kept for a whole fleet, these would cost more in garbage collection than the arithmetic does.
            self._inputs.clear()
            self._levels.clear()

    def update(self, hub: Hub, hour: int = 24) -> HubUpdate | None:
        """The hub's threshold update that stands in an hour, if any (O.1.2.4)."""
        if (hub.pk, hour) not in self._updates:
            self._updates[hub.pk, hour] = self.hub_update(hub, self._verified_prices[hub.pk], hour)
        return self._updates[hub.pk, hour]

    @cached_property
    def _verified(self) -> list[Any]:
        """The day's verified requests at these hubs or for these resources, from every SC, oldest first."""
        hubs = [hub.pk for hub in self.hubs]
        return _verified_by(self.at, self.trade_date, self.market, hubs, list(self.members))

    @cached_property
    def _verified_prices(self) -> dict[int, list[VerifiedPrice]]:
        """By hub."""
        prices = defaultdict(list)
        for row in self._verified:
            prices[row.hub].append(VerifiedPrice(row.resource__res_id, row.verified_price, row.volume, row.decided_at))
        return prices

    @cached_property
    def _requests(self) -> dict[int, list[ManualRequest | AutomatedRequest]]:
        """By resource, oldest first."""
        own = [row.pk for row in self._verified if row.resource in self.members]
        manual = list(ManualRequest.objects.filter(pk__in=own).order_by("pk")) if own else []
        sent = _sent_by(self.at, self.trade_date, self.market, list(self.members))
        automated = [request for request in sent if request.pk not in self._without]
        if automated:
            screenings = Screening.objects.filter(at__lte=self.at).defer("thresholds", "inputs")
            prefetch_related_objects(automated, Prefetch("screenings", screenings))
        both: list[ManualRequest | AutomatedRequest] = [*manual, *automated]
        requests = defaultdict(list)
        for request in sorted(both, key=_when):
            # Once a resource has changed hands, one SC's prices are not the next one's to see or use.
            if self.members[request.resource_id].sc.pk == request.sc_id:
                requests[request.resource_id].append(request)
        return requests

    def _change(self, decision: ManualRequest | Screening) -> Change:
        if decision not in self._changes:
            self._changes[decision] = _manual(decision) if isinstance(decision, ManualRequest) else _automated(decision)
        return self._changes[decision]


def levels_in_force(resource: Resource, trade_date: date, market: str, hour: int = 24) -> InForce:
    """One resource in one hour. `.of("energy")` gives rows with default, threshold, in force and origin."""
    return LevelsInForce(trade_date, market, [resource]).levels(resource, hour)


def fleet_of(user: User, trade_date: date) -> QuerySet[Resource]:
    """The resources in the Master File on that date whose levels the user may see."""
    return Resource.objects.filter(pk__in=MasterFile.objects.visible_to(user).in_force(trade_date).values("resource"))


def members_at(hub: Hub, trade_date: date) -> list[Member]:
    regions = FuelRegionRates.objects.in_force(trade_date).filter(hub=hub).values("fuel_region")
    versions = MasterFile.objects.in_force(trade_date).filter(fuel_region__in=regions)
    resources = Resource.objects.filter(pk__in=versions.values("resource"))
    return list(MarketDay(trade_date, Market.RTM, resources).members.values())


def levels_url(res_id: str, trade_date: date, market: str) -> str:
    return reverse("changes:levels", args=[res_id], query={"trade_date": trade_date, "market": market})


def _when(request: ManualRequest | AutomatedRequest) -> tuple[datetime | None, ...]:
    decided = request.decided_at if isinstance(request, ManualRequest) else request.submitted_at
    return decided, request.took_effect_at or decided


def _decision(request: ManualRequest | AutomatedRequest, hour: int) -> ManualRequest | Screening | None:
    if isinstance(request, ManualRequest):
        return request if hour in request.hours else None
    return request.screening_for(hour)


def _manual(request: ManualRequest) -> Change:
    revised = asked = Levels.from_json(request.revised)
    if request.verified_price != request.price:
        asked = Inputs.from_json(request.inputs).revised_at(request.price)
    return Change(Origin.MANUAL, revised.by_slot, {level.slot: level.value for level in asked}, request)


def _automated(screening: Screening) -> Change:
    levels = {each.slot: accepted_level(each.slot, each.requested, each.accepted) for each in screening.segments}
    asked = {each.slot: each.requested for each in screening.segments}
    return Change(Origin.AUTOMATED, levels, asked, screening.request)
