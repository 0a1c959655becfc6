"""Automated requests through the cold snap, all made up: accepted, capped, refused and screened again."""

from contextlib import suppress
from decimal import Decimal

from django.core.files.base import ContentFile

from rlcr.accounts.models import User
from rlcr.cases.evidence.actions import store
from rlcr.cases.story import Story
from rlcr.changes.automated.actions import request_automated, submit
from rlcr.changes.automated.submission import Submission
from rlcr.changes.models import Attempt
from rlcr.market.levels import inputs_for
from rlcr.market.queries import find_resource
from rlcr.rules.business_days import DAY
from rlcr.rules.markets import REQUESTABLE, Market
from rlcr.rules.refusals import Refusal


def tell(story: Story) -> None:
    def asks(trader: User, res_id: str, day: int, market: Market, over: str) -> None:
        """For every level, at so much over the ISO's price, with the quote put in the locker."""
        trade_date = story.day(day) + DAY if market == Market.DAM else story.day(day)

        def scene() -> None:
            inputs = inputs_for(find_resource(trader, res_id), trade_date, market)
            price = inputs.iso_price + Decimal(over)
            levels = inputs.requested_at(price)
            text = f"Made-up quote for {res_id}: ${price}, for delivery on {trade_date}."
            file = ContentFile(text.encode(), f"quote-{res_id}-{trade_date}.txt")
            quote = store(
                file, by=trader, kind="quote", price=price, dated=story.day(day), delivery_date=trade_date
            )
            asked = [Submission(res_id, trade_date, market, c, levels.of(c).values) for c in REQUESTABLE]
            submit(asked, by=trader, route=Attempt.Route.CALCULATOR, evidence=[quote])

        story.at(story.moment(day, "06:50"), scene)

    def falling_curve() -> None:
        with suppress(Refusal):
            request_automated(
                by=story.xyz_trader, resource="XYZ_PEAKER", trade_date=story.day(-2), market="RTM",
                component="energy", values=["82.10", "79.40"], route=Attempt.Route.API,
            )  # fmt: skip

    asks(story.abc_trader, "ABC_COMBINED", -3, Market.RTM, "0.20")
    asks(story.xyz_trader, "XYZ_BIOMASS", -2, Market.RTM, "4")
    story.at(story.moment(-2, "07:05"), falling_curve)
    asks(story.abc_trader, "ABC_COMBINED", -1, Market.DAM, "1.20")
    asks(story.abc_trader, "ABC_PEAKER", -1, Market.RTM, "2.40")
