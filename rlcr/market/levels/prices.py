"""The published prices that can bear on one trade date, out of years of them.

Each function gives enough to choose the prices once the day `counted` counts, and at any later moment.
"""

from collections import defaultdict
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from django.db.models import F, OuterRef, Q
from django.db.models.functions import Coalesce

from rlcr.market.models import FormerPrice, GasPrice, GhgPrice, Hub, PriceKind
from rlcr.market.models.versions import last_date
from rlcr.market.queries import parameters_in
from rlcr.rules.markets import Market
from rlcr.rules.prices import GasIndex, GhgQuote


class SameDayPrice(NamedTuple):
    imported_at: datetime
    market: str
    price: Decimal
    until: datetime | None = None  # None: it still stands.


class GasPrices(NamedTuple):
    """By hub."""

    indices: dict[int, list[GasIndex]]
    same_day: dict[int, list[SameDayPrice]]

    def same_day_at(self, hub: int, at: datetime) -> list[tuple[datetime, Decimal]]:
        """Those not yet edited or deleted then, as they arrived. In a tie, one for a single market is last."""
        standing = [each for each in self.same_day[hub] if each.until is None or at < each.until]
        return [(each.imported_at, each.price) for each in sorted(standing, key=attrgetter("imported_at", "market"))]


@lru_cache(256)
def gas_prices(edition: str, hubs: frozenset[int], trade_date: date, market: Market, counted: date) -> GasPrices:
    gas = GasPrice.objects.filter(market__in=["", market], delivery_start__lte=trade_date)
    latest = last_date(gas.filter(hub=OuterRef("pk"), kind=PriceKind.NEXT_DAY), "published", counted)
    by_latest: dict[date, list[int]] = defaultdict(list)
    for hub, published in Hub.objects.filter(pk__in=hubs).values_list("pk", latest):
        by_latest[min(published or date.min, trade_date)].append(hub)

    # No delivery ends before its publication, so each of these is one short range of an index.
    # A Monday-only index is published up to a week ahead, and judged on the volumes before that.
    volumes_from = trade_date - timedelta(days=parameters_in(edition)(trade_date).monday_only_days + 7)
    wanted = Q(hub__in=hubs, kind=PriceKind.MONDAY_ONLY, delivery_end__gte=volumes_from)
    wanted |= Q(hub__in=hubs, kind=PriceKind.SAME_DAY, published=trade_date)
    for day, group in by_latest.items():
        wanted |= Q(hub__in=group, kind=PriceKind.NEXT_DAY, delivery_end__gte=day)
    found = GasPrices({hub: [] for hub in hubs}, {hub: [] for hub in hubs})
    for old in FormerPrice.objects.filter(hub__in=hubs, market__in=["", market], published=trade_date).order_by("pk"):
        found.same_day[old.hub_id].append(SameDayPrice(old.imported_at, old.market, old.price, old.until))
    for row in sorted(gas.filter(wanted), key=lambda row: (row.market, row.pk)):
        if row.kind == PriceKind.SAME_DAY:
            found.same_day[row.hub_id].append(SameDayPrice(row.imported_at, row.market, row.price))
        else:
            found.indices[row.hub_id].append(_index(row))
    return found


@lru_cache(64)
def ghg_quotes(edition: str, trade_date: date, counted: date) -> dict[str, list[GhgQuote]]:
    """By jurisdiction."""
    latest = last_date(GhgPrice.objects.all(), "published", counted, "jurisdiction", "vendor")
    quotes = defaultdict(list)
    for quote in GhgPrice.objects.filter(published__range=(Coalesce(latest, F("published")), trade_date)):
        quotes[quote.jurisdiction].append(GhgQuote(quote.vendor, quote.published, quote.price))
    return dict(quotes)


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
