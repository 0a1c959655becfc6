"""Audits and ineligibility periods in every state, all made up. ABC and XYZ are audited, but not barred."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from django.core.files.base import ContentFile

from audits import actions
from audits.models import Audit
from rlcr.accounts.models import SC, Role, User
from rlcr.cases.evidence.storing import store
from rlcr.cases.story import Story
from rlcr.changes.automated.actions import request_automated
from rlcr.changes.models import AutomatedRequest
from rlcr.market.imports import import_text
from rlcr.market.levels import inputs_for
from rlcr.market.models import Resource
from rlcr.rules.business_days import DAY

OTHERS = {"DEF": "DEF Generation", "GHI": "GHI Trading", "JKL": "JKL Utilities", "MNO": "MNO Marketing"}
UNIT = """
    RES_ID,SCID,EFFECTIVE_DATE,FUEL_TYPE,FUEL_REGION,GHG_JURISDICTION,GHG_EMISSION_RATE,VOM,\
MW_1,MW_2,MW_3,HEAT_RATE_1,HEAT_RATE_2,HEAT_RATE_3,DOWN_TIME_1,STARTUP_TIME_1,STARTUP_FUEL_1
    {sc}_STEAM,{sc},{since},GAS,FRVALLEY,CA,0.053165,3.10,45,110,180,12400,10900,10700,0,240,900
"""
NO_EVIDENCE = "No quote or invoice shows a price above the index for these trade dates."
DISPUTED = "Our supplier's messages show the price. The finding passes over them."


class _Plot:
    """One SC's requests, and then their audit. Days are business days from the story's today."""

    def __init__(self, story: Story, trader: User, sc: SC) -> None:
        self.story, self.trader, self.res_id = story, trader, f"{sc}_STEAM"
        self.requests: list[AutomatedRequest] = []

    def asks(
        self, day: int, over: str, *, quoted: str = "", component: str = "minimum_load", bump: int = 0
    ) -> "_Plot":
        """For the next day, at so much over the index; or at the "threshold". A quote goes in the locker."""
        asked_on = self.story.day(day)
        trade_date = asked_on + DAY

        def scene() -> None:
            inputs = inputs_for(Resource.objects.get(res_id=self.res_id), trade_date, "RTM")
            at_limit = over == "threshold"
            levels = (
                inputs.thresholds() if at_limit else inputs.requested_at(inputs.iso_price + Decimal(over))
            )
            values = levels.of(component).values
            values[-1] += bump
            files = []
            if quoted:
                price = inputs.iso_price + Decimal(quoted)
                words = f"Made-up quote of {asked_on}: 9,000 MMBtu at ${price}, for delivery on {trade_date}."
                file = ContentFile(words.encode(), f"quote-{trade_date}.txt")
                quote = store(
                    file, by=self.trader, kind="quote", price=price, volume=9000,
                    dated=asked_on, delivery_date=trade_date,
                )  # fmt: skip
                files.append(quote)
            self.requests += request_automated(
                by=self.trader, resource=self.res_id, trade_date=trade_date, market="RTM",
                component=component, values=values, evidence=files,
            )  # fmt: skip

        self.story.at(self.story.moment(day, "14:00"), scene)
        return self

    def on(self, day: int, step: Callable[[Audit], object]) -> "_Plot":
        self.story.at(self.story.moment(day, "10:30"), lambda: step(self.audit))
        return self

    def is_audited(self, day: int) -> "_Plot":
        def scene() -> None:
            self.audit = actions.open_audit([request.pk for request in self.requests], by=self.story.reviewer)

        self.story.at(self.story.moment(day, "10:30"), scene)
        return self

    def responds(self, day: int) -> "_Plot":
        self.on(day, lambda audit: actions.offer_from_locker(audit, by=self.trader))
        return self.on(day, lambda audit: actions.respond(audit, self.trader, "Our quotes are attached."))

    def concludes(self, day: int, unsupported: Sequence[int] = ()) -> "_Plot":
        def step(audit: Audit) -> None:
            ids = [self.requests[n].pk for n in unsupported]
            actions.conclude(audit, self.story.reviewer, ids, NO_EVIDENCE if ids else "")

        return self.on(day, step)

    def fails(self, day: int) -> "_Plot":
        """Two requests, of which the second has no quote."""
        self.asks(day - 8, "0.15", quoted="0.15").asks(day - 7, "threshold")
        return self.is_audited(day - 5).responds(day - 3).concludes(day, [1])

    def disputes(self, day: int) -> "_Plot":
        return self.on(day, lambda audit: actions.dispute(audit, self.trader, DISPUTED))

    def is_decided(self, day: int, *, overturned: bool) -> "_Plot":
        award = f"The arbitrator found that the messages {'do' if overturned else 'do not'} show the price."
        return self.on(
            day, lambda audit: actions.resolve_dispute(audit, self.story.manager, overturned, award)
        )


def tell(story: Story) -> None:
    cast = {"ABC": (story.abc_trader, story.abc), "XYZ": (story.xyz_trader, story.xyz)}
    for scid, name in OTHERS.items():
        sc = SC.objects.create(scid=scid, name=f"{name} (made up)")
        cast[scid] = story.user(Role.SUBMITTER, sc), sc
    for scid in cast:
        import_text(
            "resources", UNIT.format(sc=scid, since=story.day(-125)), by=story.manager, source="Made-up data"
        )

    def plot(scid: str) -> _Plot:
        return _Plot(story, *cast[scid])

    # ABC's second reminder comes at 08:00 today, soon after the visitor does.
    plot("ABC").asks(-9, "0.18", quoted="0.18").asks(-8, "0.22", quoted="0.25").asks(-7, "0.20").is_audited(
        -3
    )
    xyz = plot("XYZ").asks(-14, "0.20", quoted="0.20").asks(-13, "0.25", quoted="0.10", component="energy")
    xyz.asks(-12, "threshold").is_audited(-8).responds(-5)

    plot("DEF").asks(-70, "0.12", quoted="0.15").is_audited(-66).responds(-64).concludes(-60)
    plot("DEF").fails(-45).disputes(-42).is_decided(-25, overturned=True)
    asked = plot("DEF").asks(-16, "0.24", quoted="0.14").is_audited(-10).responds(-7)
    question = "The quote is below the price that the request implies. What makes up the rest?"
    asked.on(-2, lambda audit: actions.request_info(audit, story.reviewer, question))

    plot("GHI").fails(-100).disputes(-98).is_decided(-80, overturned=False)
    silent = plot("GHI").asks(-11, "threshold").asks(-10, "threshold").is_audited(-7)
    silent.on(
        -1, lambda audit: actions.refer(audit, story.manager, "Values at the threshold, twice unsupported.")
    )
    plot("JKL").fails(-55).disputes(-52)
    plot("MNO").fails(-15)

    # Never audited, for the ranking to choose from.
    for day in range(-9, -2):
        plot("DEF").asks(
            day, "threshold" if day % 2 else "0.10", component="energy", bump=2 if day == -4 else 0
        )
    same_day = f"HUB,KIND,PUBLISHED,PRICE\nValley Border,same-day,{story.day(-5) + DAY},2.70"
    story.at(
        story.moment(-3, "09:30"),
        lambda: import_text("gas-prices", same_day, by=story.manager, source="Made-up data"),
    )
