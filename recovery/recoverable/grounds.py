"""Which requests give a right to claim (O.3, 30.12.1), in four queries however many there are."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Exists, F, OuterRef, Prefetch, Q

from audits.models import STANDING, Finding
from rlcr.cases.models import Case
from rlcr.changes.models import AutomatedRequest, ManualRequest, Outcome, Screening
from rlcr.changes.models.manual import UNDECIDED, State
from rlcr.rules.exact import say_dollars
from rlcr.rules.levels import Levels
from rlcr.rules.markets import Component, Market, market_closes, say_hours
from rlcr.rules.parameters import Parameters


class UnitDay(NamedTuple):
    sc_id: int
    resource_id: int
    trade_date: date
    market: str


@dataclass(frozen=True)
class Ground:
    request: AutomatedRequest | ManualRequest
    what: str  # Follows the request's name: "was rejected".
    components: Sequence[str]
    cut_off: Decimal  # The most that was cut from any one level or price.
    unit: str
    doubt: str = ""  # Why it is left to the reviewer.

    def __str__(self) -> str:
        return f"{self.request} {self.what}. {self.doubt}".strip()


def grounds(
    where: Q, since: date | None, now: datetime, parameters: Callable[[date], Parameters]
) -> dict[UnitDay, list[Ground]]:
    """`where` may name `sc`, `resource`, `trade_date` and `market`. The caller answers for who may see."""
    found = defaultdict(list)
    for ground in (
        *_automated(where & dated_since(AutomatedRequest, since)),
        *_manual(where & dated_since(ManualRequest, since), now, parameters),
    ):
        request = ground.request
        found[UnitDay(request.sc_id, request.resource_id, request.trade_date, request.market)].append(ground)
    return dict(found)


def dated_since(model: type[AutomatedRequest | Case], day: date | None) -> Q:
    """As a subquery, or SQLite would choose the index on the SC, and read its whole history."""
    return Q(pk__in=model.objects.filter(trade_date__gte=day).values("pk")) if day else Q()


def _automated(where: Q) -> Iterator[Ground]:
    ours = AutomatedRequest.objects.filter(where)
    unsupported = Finding.objects.filter(request=OuterRef("pk"), supported=False, audit__state__in=STANDING)
    capped = list(
        ours.filter(Exists(Screening.objects.filter(request=OuterRef("pk"), outcome=Outcome.CAPPED)))
        .annotate(unsupported=Exists(unsupported))
        .select_related("resource", "sc")
        .prefetch_related(Prefetch("screenings", Screening.objects.defer("thresholds", "inputs")))
    )
    series = ("resource_id", "trade_date", "market", "component")
    alike = defaultdict(list)
    near = ours.filter(
        resource__in={request.resource_id for request in capped},
        trade_date__in={request.trade_date for request in capped},
    )
    for pk, configuration, hours, *key in near.values_list("pk", "configuration", "hours", *series):
        alike[tuple(key)].append((pk, configuration, hours))

    for request in capped:
        if not (hours := request.capped_hours):
            continue
        replaced = {
            hour
            for pk, configuration, later in alike[tuple(getattr(request, name) for name in series)]
            if pk > request.pk and configuration in ("", request.configuration)
            for hour in later
        }
        doubt = ""
        if request.unsupported:  # type: ignore[attr-defined]
            doubt = "An audit found it unsupported, so the reviewer judges whether it counts."
        elif replaced.issuperset(hours):
            doubt = "A later request replaced it, so the reviewer judges whether it counts."
        results = {result for hour in hours if (result := request.screening_for(hour))}
        excess = max(segment.excess for result in results for segment in result.segments)
        component = Component(request.component)
        what = f"was capped for {component.label.lower()} in {say_hours(hours)}"
        yield Ground(request, what, [component], excess, component.unit, doubt)


def _manual(where: Q, now: datetime, parameters: Callable[[date], Parameters]) -> Iterator[Ground]:
    short = Q(state=State.VERIFIED) & (Q(verified_price__lt=F("price")) | Q(hard_capped=True))
    lapsed = Q(state__in=UNDECIDED, next_due_at__lte=now)  # Whether or not the sweep has run.
    requests = ManualRequest.objects.filter(
        where, Q(state__in=[State.REJECTED, State.LAPSED, State.LATE]) | short | lapsed
    )
    for request in requests.select_related("resource", "sc").defer("inputs").order_by("pk"):
        assert request.iso_price is not None  # It was submitted.
        verified, day = request.verified_price, request.trade_date
        cut_off = request.price - (request.iso_price if verified is None else verified)
        unit, doubt = request.price_unit, ""
        if request.state == State.LATE:
            if (request.received_at or now) >= market_closes(day, Market(request.market), parameters(day)):
                continue
            what, doubt = "came late, but before the market ran", "The reviewer judges whether it counts."
        elif verified is None:
            what = "was rejected" if request.state == State.REJECTED else "lapsed undecided"
        elif cut_off:
            what = f"was verified at {say_dollars(verified)}, below the {say_dollars(request.price)} asked"
        else:
            most = max(Levels.from_json(request.revised), key=lambda level: level.cut)
            what, cut_off, unit = "was verified, and cut by a hard cap", most.cut, most.slot.component.unit
        yield Ground(request, what, request.components, cut_off, unit, doubt)
