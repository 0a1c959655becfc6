"""When a resource's verified costs keep exceeding the index (30.11.1.4)."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from statistics import median

from rlcr.rules.exact import ZERO, exact, rounded

# The tariff says only "systematically greater" (30.11.1.4), and a manager decides.
SCALAR_TRADE_DATES = 3
SCALAR_LOOK_BACK_DAYS = 180


@exact
def proposed_scalar(verified: Iterable[tuple[date, Decimal, Decimal]]) -> Decimal | None:
    """From trade dates with their verified and index prices: the median ratio, if there are enough."""
    ratios: dict[date, Decimal] = {}
    for day, price, index in verified:
        if price > index > 0:
            ratios[day] = max(price / index, ratios.get(day, ZERO))
    return rounded(median(ratios.values())) if len(ratios) >= SCALAR_TRADE_DATES else None
