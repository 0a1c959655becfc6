"""A request made before its trade date's own index is screened again when that index counts."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime

from django.db import transaction

from rlcr.accounts.models import SC
from rlcr.cases.models import Notice
from rlcr.cases.notices.actions import tell_sc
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
from rlcr.rules.pacific import day_of, say_day
from rlcr.rules.refusals import Refusal
from rlcr.rules.screening import Screened

NAMED = 5  # How many requests a notice spells out.


def on_market_change(change: Change) -> None:
    indices = [row for row in change.rows if isinstance(row, GasPrice) and row.kind != PriceKind.SAME_DAY]
    if not indices:
        return
    now = clock.now()
    first = max(day_of(now), min(index.delivery_start for index in indices))
    last = max(index.delivery_end for index in indices)
    # This wakes those screened on an index of their own too, in case it has been corrected.
    AutomatedRequest.objects.filter(trade_date__range=(first, last)).update(awaits_index=True)
    rescreen(now)


def rescreen(now: datetime) -> None:
    """Also a sweep job, because an index that is imported early counts only from 09:00."""
    waiting = AutomatedRequest.objects.filter(awaits_index=True)
    for trade_date, market in list(waiting.order_by().values_list("trade_date", "market").distinct()):
        requests = waiting.filter(trade_date=trade_date, market=market)
        hours = unclosed_hours(trade_date, Market(market), now, parameters_on(trade_date))
        if not hours:
            requests.update(awaits_index=False)
        elif GasPrice.objects.filter(
            delivery_start__lte=trade_date, delivery_end__gte=trade_date, published__lte=day_of(now)
        ).exists():
            with transaction.atomic():
                locked = requests.select_for_update(of=["self"], no_key=True).select_related("resource", "sc")
                _rescreen_day(list(locked.prefetch_related("screenings")), trade_date, market, hours, now)


def _rescreen_day(
    requests: Sequence[AutomatedRequest],
    trade_date: date,
    market: str,
    unclosed: Sequence[int],
    now: datetime,
) -> None:
    day = LevelsInForce(trade_date, market, {request.resource for request in requests}, now)
    changes: dict[SC, dict[AutomatedRequest, str]] = defaultdict(dict)
    for request in requests:
        hours = [hour for hour in request.hours if hour in unclosed and hour not in request.stopped_hours]
        result, before = _screen(request, day, hours), request.screening
        index = result.levels.inputs.index if result and result.levels.inputs.resource.is_gas else None
        if result and index and index.covers(trade_date) and index != Inputs.from_json(before.inputs).index:
            result.screening(request.pk, now).save()
            request.outcome = result.outcome
            if moved := _moved(before.segments, result.segments):
                changes[request.sc][request] = f"{request}, {request.resource}: {moved}."
        elif result and result.awaits_index:
            continue
        request.awaits_index = bool(result and result.awaits_index)
        request.save(update_fields=["outcome", "awaits_index"])
    for sc, lines in changes.items():
        more = f" And {len(lines) - NAMED} more." if len(lines) > NAMED else ""
        text = (
            f"The gas index for {say_day(trade_date)} has arrived, and your {Market(market).label.lower()} "
            f"automated requests were screened again. {' '.join(list(lines.values())[:NAMED])}{more}"
        )
        tell_sc(sc, Notice.Kind.DECISION, text, link=link_to(list(lines)))


def _screen(request: AutomatedRequest, day: LevelsInForce, hours: Sequence[int]) -> Result | None:
    """Nothing if it has no hour left, or if the Master File has changed so that it no longer fits."""
    if not hours:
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
