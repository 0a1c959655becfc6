from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Max
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from rlcr.accounts.access import Request
from rlcr.accounts.models import User
from rlcr.accounts.panels import filled
from rlcr.clock.queries import today
from rlcr.market import hooks
from rlcr.market.kinds import KINDS
from rlcr.market.models import FuelRegionRates, Hub, PriceKind
from rlcr.market.views.display import listing
from rlcr.rules.pacific import say_date
from rlcr.web.components import Chart, Series

SPANS = {"30": "30 days", "90": "90 days", "365": "A year"}
RECENT = 15


def hub(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(Hub, pk=pk)
    span = request.GET["days"] if request.GET.get("days") in SPANS else "30"
    # The chart ends where the prices do, so that an old series is still seen.
    published = found.prices.filter(published__lte=today())
    last = (published if published.exists() else found.prices).aggregate(day=Max("delivery_end"))["day"]
    recent = found.prices.filter(published__lte=last).order_by("-published", "kind")[:RECENT] if last else None
    regions = FuelRegionRates.objects.in_force(today()).filter(hub=found).order_by("fuel_region__name")
    context = {
        "hub": found,
        "spans": SPANS,
        "span": span,
        "chart": last and _chart(request.user, found, last - timedelta(int(span) - 1), last),
        "prices": recent is not None and listing(KINDS["gas-prices"], recent, ["HUB"]),
        "regions": listing(KINDS["fuel-regions"], regions, ["HUB"]),
        "panels": filled(hooks.hub_panels, request, found),
    }
    return render(request, "market/hub.html", context)


def _chart(user: User, hub: Hub, first: date, last: date) -> Chart:
    days = [first + timedelta(n) for n in range((last - first).days + 1)]
    published: dict[tuple[str, str], dict[date, Decimal]] = defaultdict(dict)
    for price in hub.prices.filter(delivery_end__gte=first, delivery_start__lte=last).order_by("published"):
        covered = (day for day in days if price.delivery_start <= day <= price.delivery_end)
        published[price.kind, price.market].update(dict.fromkeys(covered, price.price))
    series = []
    for kind, market in sorted(published, key=lambda key: (PriceKind.values.index(key[0]), key[1])):
        values = [published[kind, market].get(day) for day in days]
        label = f"{PriceKind(kind).label} {'price' if kind == PriceKind.SAME_DAY else 'index'} {market}".strip()
        is_line = kind == PriceKind.NEXT_DAY and not market
        series.append(Series(label, _carried(values) if is_line else values, "line" if is_line else "points"))
    for label, prices in (more(user, hub, first, last) for more in hooks.hub_series):
        if prices:
            series.append(Series(label, [prices.get(day) for day in days], "points"))
    title = f"Gas prices at {hub}, by delivery day"
    return Chart(title, [say_date(day) for day in days], series, "Delivery day", "$/MMBtu")


def _carried(values: list[Decimal | None]) -> list[Decimal | None]:
    """A day that no index covers takes the latest before it, as levels do."""
    latest = None
    return [latest := latest if value is None else value for value in values]
