"""From the database to the rules for levels. Nothing here checks who is asking: callers do."""

from rlcr.market.levels.market_day import MarketDay, Member, inputs_for

__all__ = ["MarketDay", "Member", "inputs_for"]
