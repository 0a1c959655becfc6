"""The published prices that can bear on one trade date, out of years of them."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.db.models import Exists, OuterRef, Q, Subquery

from rlcr.market.models import GasPrice, GhgPrice, Hub, PriceKind
from rlcr.rules.markets import Market
from rlcr.rules.parameters import Parameters
from rlcr.rules.prices import GasIndex, GhgQuote, last_counted_day, last_ghg_day


class Published:
    """Enough to choose the prices as known at `since`, or at any later moment."""

    def __init__(
        self, hubs: Collection[Hub], trade_date: date, market: Market, since: datetime, parameters: Parameters
    ) -> None:
        self.indices: dict[int, list[GasIndex]] = defaultdict(list)
        self.same_day: dict[int, list[tuple[datetime, Decimal]]] = defaultdict(list)
        self.ghg: dict[str, list[GhgQuote]] = defaultdict(list)

        gas = GasPrice.objects.filter(market__in=["", market], delivery_start__lte=trade_date)
        counted = gas.filter(kind=PriceKind.NEXT_DAY, published__lte=last_counted_day(since, parameters))
        latest = Subquery(counted.filter(hub=OuterRef("pk")).order_by("-published").values("published")[:1])
        by_latest: dict[date, list[int]] = defaultdict(list)
        for hub, published in Hub.objects.filter(pk__in=[each.pk for each in hubs]).values_list("pk", latest):
            by_latest[min(published or date.min, trade_date)].append(hub)

        # No delivery ends before its publication, so each of these is one short range of an index.
        # A Monday-only index is published up to a week ahead, and judged on the volumes before that.
        volumes_from = trade_date - timedelta(days=parameters.monday_only_days + 7)
        wanted = Q(hub__in=hubs, kind=PriceKind.MONDAY_ONLY, delivery_end__gte=volumes_from)
        wanted |= Q(hub__in=hubs, kind=PriceKind.SAME_DAY, published=trade_date)
        for day, group in by_latest.items():
            wanted |= Q(hub__in=group, kind=PriceKind.NEXT_DAY, delivery_end__gte=day)
        for row in sorted(gas.filter(wanted), key=lambda row: (row.market, row.pk)):
            if row.kind == PriceKind.SAME_DAY:
                arrivals = self.same_day[row.hub_id] + row.arrivals
                self.same_day[row.hub_id] = sorted(arrivals, key=lambda arrival: arrival[0])
            else:
                self.indices[row.hub_id].append(_index(row))

        later_quote = GhgPrice.objects.filter(
            jurisdiction=OuterRef("jurisdiction"),
            vendor=OuterRef("vendor"),
            published__gt=OuterRef("published"),
            published__lte=last_ghg_day(trade_date, market, since, parameters),
        )
        for quote in GhgPrice.objects.filter(~Exists(later_quote), published__lte=trade_date):
            self.ghg[quote.jurisdiction].append(GhgQuote(quote.vendor, quote.published, quote.price))


def _index(row: GasPrice) -> GasIndex:
    return GasIndex(
        row.price,
        row.published,
        row.delivery_start,
        row.delivery_end,
        market=Market(row.market) if row.market else None,
        monday_only=row.kind == PriceKind.MONDAY_ONLY,
        volume=row.volume,
        trades=row.trades,
    )
