"""From the database to the rules for levels. Nothing here checks who is asking: callers do."""

from rlcr.market.levels.market_day import MarketDay, inputs_for
from rlcr.market.levels.members import Member

__all__ = ["MarketDay", "Member", "inputs_for"]
