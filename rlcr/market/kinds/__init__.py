"""The kinds of market data, in an order in which they can be imported."""

from rlcr.market.kinds.base import DataKind as DataKind
from rlcr.market.kinds.prices import GasPrices, GhgPrices
from rlcr.market.kinds.regions import FuelRegions, Hubs
from rlcr.market.kinds.resource_values import DefaultEnergyBids, FeedbackScalars
from rlcr.market.kinds.resources import Resources
from rlcr.market.kinds.tariff import Holidays, ParameterValues
from rlcr.rules.refusals import NotFound
from rlcr.tables.problems import quoted

KINDS = {
    kind.name: kind
    for kind in (
        ParameterValues(),
        Holidays(),
        Hubs(),
        FuelRegions(),
        Resources(),
        GasPrices(),
        GhgPrices(),
        DefaultEnergyBids(),
        FeedbackScalars(),
    )
}


def kind_named(name: str) -> DataKind:
    if name not in KINDS:
        raise NotFound(f"{quoted(name)} is no kind of market data. The kinds are {', '.join(KINDS)}.")
    return KINDS[name]
