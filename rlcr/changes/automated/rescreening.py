"""A request made before its trade date's own index is screened again when that index counts."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date, datetime

from django.db import transaction
from django.db.models import Max, Min

from rlcr.accounts.models import SC
from rlcr.cases.models import Notice
from rlcr.cases.notices.actions import tell_sc
from rlcr.cases.tasks import alone
from rlcr.changes.automated.links import link_to
from rlcr.changes.automated.screening import Result
from rlcr.changes.levels.queries import LevelsInForce
from rlcr.changes.models import AutomatedRequest
from rlcr.clock import queries as clock
from rlcr.market.hooks import Change
from rlcr.market.models import GasPrice, PriceKind
from rlcr.market.queries import parameters_on
from rlcr.rules.exact import say_dollars
from rlcr.rules.levels import Inputs
from rlcr.rules.markets import Component, Market, unclosed_hours
from rlcr.rules.pacific import day_of, instant, say_day
from rlcr.rules.prices import last_counted_day
from rlcr.rules.refusals import Refusal
from rlcr.rules.screening import Screened

NAMED = 5  # How many requests a notice spells out.


def next_index_at(trade_date: date, now: datetime) -> datetime | None:
    """When an index for the trade date that has been imported early starts to count."""
    parameters = parameters_on(trade_date)
    early = GasPrice.objects.exclude(kind=PriceKind.SAME_DAY).filter(
        delivery_start__lte=trade_date, delivery_end__gte=trade_date, published__gt=last_counted_day(now, parameters)
    )
    published = early.order_by("published").values_list("published", flat=True).first()
    return instant(published, parameters.index_counts_from) if published else None


def on_market_change(change: Change) -> None:
    if change.kind != "gas-prices":
        return
    indices = change.written().exclude(kind=PriceKind.SAME_DAY)
    days = [day for day in indices.aggregate(Min("delivery_start"), Max("delivery_end")).values() if day]
    for row in change.deleted:
        days += [] if row.kind == PriceKind.SAME_DAY else [row.delivery_start, row.delivery_end]
    if not days:
        return
    now = clock.now()
    first, last = max(day_of(now), min(days)), max(days)
    # A request that is being made either ends first, and is found here, or waits and sees the new prices.
    SC.objects.all().lock()
    reached = AutomatedRequest.objects.filter(trade_date__range=(first, last))
    reached.exclude(rescreen_at__lte=now).update(rescreen_at=now)
    rescreen(now)


def rescreen(now: datetime) -> None:
    """Also a sweep job, for an index imported early. However late it runs, it screens as at the true time."""
    due = AutomatedRequest.objects.filter(rescreen_at__lte=now).order_by("rescreen_at")
    rounds = due.values_list("trade_date", "market", "rescreen_at").distinct()
    tried = set()  # What fails stays due, for the next sweep.
    while first := next((each for each in rounds.all() if each not in tried), None):
        tried.add(first)
        trade_date, market, at = first[0], Market(first[1]), first[2] or now
        with alone(f"the {market} requests for {trade_date}"), transaction.atomic():
            rows = AutomatedRequest.objects.filter(trade_date=trade_date, market=market, rescreen_at=at)
            locked = rows.select_for_update(of=["self"], no_key=True).select_related("resource", "sc")
            failed = _rescreen_day(list(locked.prefetch_related("screenings")), trade_date, market, at)
            rows.exclude(pk__in=failed).update(rescreen_at=next_index_at(trade_date, at))


def _rescreen_day(requests: Sequence[AutomatedRequest], trade_date: date, market: Market, at: datetime) -> set[int]:
    """Returns the ids of those that failed."""
    day = LevelsInForce(trade_date, market, {request.resource for request in requests}, at)
    unclosed = unclosed_hours(trade_date, market, at, day.parameters)
    changes: dict[SC, dict[AutomatedRequest, str]] = defaultdict(dict)
    failed = {request.pk for request in requests}
    for request in requests:
        with alone(request):
            if moved := _rescreen_one(request, day, unclosed):
                changes[request.sc][request] = f"{request}, {request.resource}: {moved}."
            failed.remove(request.pk)
    for sc, lines in changes.items():
        more = f" And {len(lines) - NAMED} more." if len(lines) > NAMED else ""
        text = (
            f"The gas index for {say_day(trade_date)} has arrived, and your {market.label.lower()} "
            f"automated requests were screened again. {' '.join(list(lines.values())[:NAMED])}{more}"
        )
        tell_sc(sc, Notice.Kind.DECISION, text, link=link_to(list(lines)))
    return failed


@transaction.atomic
def _rescreen_one(request: AutomatedRequest, day: LevelsInForce, unclosed: Collection[int]) -> str:
    """Returns what moved, in words."""
    hours = [hour for hour in request.hours if hour in unclosed and hour not in request.stopped_hours]
    result, before = _screen(request, day, hours), request.screening
    index = result.levels.inputs.index if result and result.levels.inputs.resource.is_gas else None
    if not (result and index and index.covers(day.trade_date)) or index == Inputs.from_json(before.inputs).index:
        return ""
    result.screening(request.pk, day.at).save()
    request.outcome = result.outcome
    request.save(update_fields=["outcome"])
    return _moved(before.segments, result.segments)


def _screen(request: AutomatedRequest, day: LevelsInForce, hours: Sequence[int]) -> Result | None:
    """Nothing if it has no hour left, or if the Master File has changed so that it no longer fits."""
    member = day.members.get(request.resource_id)
    if not hours or member is None or member.sc.pk != request.sc_id:  # The next SC's figures are its own.
        return None
    try:
        levels = day.levels(request.resource, hours[-1])
        segments = levels.screen(Component(request.component), request.amounts, request.configuration or None)
    except Refusal:
        return None
    fits = [new.slot for new in segments] == [old.slot for old in request.screening.segments]
    return Result(request.resource, request.sc, hours, levels, segments) if fits else None


def _moved(before: Sequence[Screened], after: Sequence[Screened]) -> str:
    return "; ".join(
        f"{new.slot.label} is now {'capped' if new.is_capped else 'accepted in full'} at "
        f"{say_dollars(new.accepted)} (was {say_dollars(old.accepted)})"
        for old, new in zip(before, after, strict=True)
        if new.accepted != old.accepted
    )
