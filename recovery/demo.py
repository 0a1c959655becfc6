"""Recovery claims in every state, and a cold snap that ABC has yet to claim for. All made up."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any, Self

from django.core.files.base import ContentFile

from recovery.claims import actions, ferc
from recovery.claims.batch import complete
from recovery.claims.drafts import add_hours, start_claims
from recovery.models import Claim
from recovery.settlements.actions import make_file, settle
from rlcr.accounts.models import Role
from rlcr.cases.actions.engine import Action
from rlcr.cases.evidence.storing import store
from rlcr.cases.story import Story
from rlcr.changes.automated.actions import request_automated
from rlcr.market.imports import import_text
from rlcr.market.levels import inputs_for
from rlcr.market.models import Resource
from rlcr.rules.recovery import QUESTIONS, Purchase

UNITS = """
    RES_ID,SCID,EFFECTIVE_DATE,FUEL_TYPE,FUEL_REGION,GHG_JURISDICTION,GHG_EMISSION_RATE,VOM,\
MW_1,MW_2,HEAT_RATE_1,HEAT_RATE_2,DOWN_TIME_1,STARTUP_TIME_1,STARTUP_FUEL_1
    ABC_RIDGE,ABC,{since},GAS,FRCOAST,CA,0.053165,4.10,25,48,12600,10900,0,15,110
    ABC_CANYON,ABC,{since},GAS,FRCOAST,CA,0.053165,3.60,60,140,10400,9300,0,45,520
    XYZ_MESA,XYZ,{since},GAS,FRVALLEY,CA,0.053165,4.40,30,75,12100,10600,0,20,180
"""
WHY = "A compressor outage cut the pipeline's capacity, and we had to buy same-day gas to meet our dispatch."
APPROVAL = {"confirmed": list(QUESTIONS), "market_events": "The outage raised same-day prices at the hub."}
DENIAL = {"unmet": ["immediate"], "reason": "The pipeline allowed until the month's end to make up the gas."}


class _Plot:
    """Capped requests, and then their claims. Days are business days from the story's today."""

    def __init__(self, story: Story, resource: str, *days: int) -> None:
        self.story, self.resource = story, resource
        self.trader = story.abc_trader if resource.startswith("ABC") else story.xyz_trader
        self.paid: dict[str, Decimal] = {}  # By `Recoverable.key`.
        self.claims: list[Claim] = []
        for day in days:
            story.at(story.moment(day, "10:30"), lambda day=day: self._ask(day))  # type: ignore[misc]

    def _ask(self, day: int) -> None:
        trade_date = self.story.day(day)
        inputs = inputs_for(Resource.objects.get(res_id=self.resource), trade_date, "RTM")
        price = self.paid[f"{trade_date} RTM {self.resource}"] = inputs.iso_price + 3 + Decimal(day % 5) / 10
        request_automated(
            by=self.trader, resource=self.resource, trade_date=trade_date, market="RTM",
            component="minimum_load", values=inputs.requested_at(price).of("minimum_load").values,
        )  # fmt: skip

    def on(self, day: int, scene: Callable[[], object]) -> Self:
        self.story.at(self.story.moment(day, "10:30"), scene)
        return self

    def claims_on(self, day: int, *, send: bool = True, route: str = "iso", hourly: bool = False) -> Self:
        def scene() -> None:
            self.claims = start_claims(list(self.paid), by=self.trader)
            lines = [f"{key}: 2,400 MMBtu at ${price}" for key, price in self.paid.items()]
            file = ContentFile("\n".join(["Made-up invoice", *lines]).encode(), "invoice.txt")
            invoice = store(file, by=self.trader, kind="invoice")
            for claim, price in zip(self.claims, self.paid.values(), strict=True):
                purchases = [Purchase(price, Decimal(2400), reference="Same-day gas")]
                if hourly:
                    purchases.append(Purchase(Decimal(25), Decimal(150), True, "Imbalance charge"))
                    hours = "HOUR,MW,REVENUE,START\n17,30,1450,1\n18,62,4310,\n19,75,5980,\n20,30,1720,"
                    add_hours(claim, ContentFile(hours.encode()), by=self.trader)
                fields: dict[str, Any] = {"route": route, "purchases": purchases, "explanation": WHY}
                complete(claim, [invoice], by=self.trader, send=send, **fields)

        return self.on(day, scene)

    def then(self, day: int, action: Action[Claim, ...], **fields: Any) -> Self:
        by = self.trader if action.step.by == Role.SUBMITTER else self.story.reviewer
        return self.on(day, lambda: [action(claim, by, **fields) for claim in self.claims])


def tell(story: Story) -> None:
    import_text("resources", UNITS.format(since=story.day(-125)), by=story.manager, source="Made-up data")

    def plot(resource: str, *days: int) -> _Plot:
        return _Plot(story, resource, *days)

    # Three verified trade dates make a proposal for a feedback scalar.
    paid = plot("ABC_RIDGE", -70, -66).claims_on(-55).then(-45, actions.approve, **APPROVAL)
    paid.on(-42, lambda: make_file(by=story.reviewer))
    paid.then(-10, settle, statement="Made-up recalculation 1", amount=Decimal("2140.55"))
    plot("ABC_RIDGE", -45).claims_on(-25).then(-2, actions.approve, **APPROVAL)

    plot("ABC_CANYON", -66).claims_on(-45)  # Left unverified.
    plot("ABC_CANYON", -52).claims_on(-42).then(-10, actions.deny, **DENIAL)
    question = "The invoice gives no delivery date. Which day was the gas for?"
    plot("ABC_CANYON", -42).claims_on(-25).then(-3, actions.request_info, question=question)
    plot("ABC_CANYON", -15).claims_on(-10).then(-7, actions.withdraw)
    plot("ABC_CANYON", -10).claims_on(-2, send=False)
    for resource in ("ABC_RIDGE", "ABC_CANYON"):
        plot(resource, -25, -24, -23)

    plot("XYZ_MESA", -55).claims_on(-42, hourly=True).then(-5, actions.start_review)
    plot("XYZ_MESA", -25, -24, -23).claims_on(-3)
    plot("XYZ_MESA", -15).claims_on(-5, route="ferc")
    for day, amount in ((-100, Decimal("3875.00")), (-98, Decimal(0)), (-80, None)):
        filed = plot("XYZ_MESA", day).claims_on(-70 if day == -80 else -80, route="ferc")
        filed.then(-60, ferc.record_filing, docket=f"MADE-UP{day}")
        if amount is not None:
            filed.then(-5, ferc.record_order, order=f"Made-up order {-day}", amount=amount)
