"""The published prices that can bear on one trade date, out of years of them."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.db.models import Exists, OuterRef, Q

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
        later_index = gas.filter(
            hub=OuterRef("hub"),
            kind=PriceKind.NEXT_DAY,
            published__gt=OuterRef("published"),
            published__lte=last_counted_day(since, parameters),
        )
        # A Monday-only index is published up to a week ahead, and judged on the volumes before that.
        volumes_from = trade_date - timedelta(days=parameters.monday_only_days + 7)
        wanted = (
            Q(kind=PriceKind.NEXT_DAY) & (Q(delivery_end__gte=trade_date) | ~Exists(later_index))
            | Q(kind=PriceKind.MONDAY_ONLY, published__gte=volumes_from)
            | Q(kind=PriceKind.SAME_DAY, published=trade_date)
        )
        for row in gas.filter(wanted, hub__in=hubs).order_by("market", "pk"):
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
