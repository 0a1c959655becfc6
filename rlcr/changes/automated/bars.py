"""A bar reaches back to requests already accepted for its dates, while their markets are open (O.2.1)."""

from rlcr.cases.models import Notice
from rlcr.cases.notices.actions import tell_sc
from rlcr.changes.automated.links import link_to
from rlcr.changes.models import AutomatedRequest
from rlcr.clock import queries as clock
from rlcr.eligibility.models import IneligibilityPeriod
from rlcr.market.queries import parameters_by_day
from rlcr.rules.markets import Market, unclosed_hours
from rlcr.rules.pacific import day_of, say_day


def stop_barred(period: IneligibilityPeriod) -> None:
    now, parameters = clock.now(), parameters_by_day()
    stopped = []
    for request in AutomatedRequest.objects.filter(sc=period.sc, stopped_at=None, trade_date__gte=day_of(now)):
        day = request.trade_date
        unclosed = unclosed_hours(day, Market(request.market), now, parameters(day))
        if period.bars(day) and (hours := [hour for hour in request.hours if hour in unclosed]):
            request.stopped_at, request.stopped_hours = now, hours
            stopped.append(request)
    if not stopped:
        return
    AutomatedRequest.objects.bulk_update(stopped, ["stopped_at", "stopped_hours"])
    which = f"request {stopped[0]} no longer applies" if len(stopped) == 1 else "requests no longer apply"
    days = "; ".join(map(say_day, sorted({request.trade_date for request in stopped})))
    text = f"Your automated {which} for {days}. {period.explanation}"
    tell_sc(period.sc, Notice.Kind.DECISION, text, link=link_to(stopped))
