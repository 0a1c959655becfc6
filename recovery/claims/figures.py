"""What a claim comes to, and whether it meets the conditions of O.3."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from recovery.models import Claim
from recovery.models.claim import BEFORE_DECISION, Route
from recovery.recoverable.grounds import Ground
from recovery.recoverable.queries import grounds_of, unit_day
from rlcr.cases.models import Evidence
from rlcr.changes.models import ManualRequest
from rlcr.clock import queries as clock
from rlcr.market.levels import MarketDay
from rlcr.rules.checks import Check
from rlcr.rules.exact import ZERO
from rlcr.rules.levels import Inputs, Levels
from rlcr.rules.markets import Component
from rlcr.rules.pacific import day_of
from rlcr.rules.recovery import claims as rules
from rlcr.rules.recovery.uplift import Hour, Uplift, estimate_uplift
from rlcr.rules.refusals import Refusal
from rlcr.web.forms import LARGEST


def rival_of(claim: Claim) -> Claim | None:
    same = Claim.objects.filter(resource=claim.resource_id, trade_date=claim.trade_date, market=claim.market)
    rival: Claim | None = same.filter(live=True).exclude(pk=claim.pk).first()
    return rival


def doubling(claim: Claim, rival: Claim | None) -> Check:
    name = rival.ref if rival and rival.sc_id == claim.sc_id else "Another claim"
    advice = "Add your evidence to that one, or withdraw it if it is undecided and submit this again."
    return Check(False, f"{name} is already live for this resource, trade date and market. {advice}", "30.12.2")


@dataclass
class Figures:
    """A claim's figures: as they stand until it is decided, and afterwards as it kept them.

    Whatever needs an input that is missing raises a refusal that names it.
    """

    claim: Claim

    @cached_property
    def is_kept(self) -> bool:
        return bool(self.claim.inputs) and self.claim.state not in BEFORE_DECISION

    @cached_property
    def inputs(self) -> Inputs:
        claim = self.claim
        if self.is_kept:
            return Inputs.from_json(claim.inputs)
        self.check_owner()
        return self._day.inputs(claim.resource)

    @cached_property
    def _day(self) -> MarketDay:
        return MarketDay(self.claim.trade_date, self.claim.market, [self.claim.resource])

    def check_owner(self) -> None:
        self._day.member_of(self.claim.sc, self.claim.resource)

    @cached_property
    def grounds(self) -> list[Ground]:
        return grounds_of(self.claim)

    @cached_property
    def iso_price(self) -> Decimal:
        """The index; or a higher price that the ISO verified, in full, for all that is claimed."""
        claim = self.claim
        if self.is_kept and claim.iso_price is not None:
            return claim.iso_price
        requests = ManualRequest.objects.filter(**unit_day(claim)._asdict(), verified_price__isnull=False)
        last = requests.order_by("decided_at", "took_effect_at").last()
        if last and not last.hard_capped and set(claim.components) <= set(rules.with_transition(last.components)):
            return max(last.verified_price or ZERO, self.inputs.iso_price)
        return self.inputs.iso_price

    def costs_at(self, price: Decimal | None) -> Levels:
        return Levels() if price is None else self.inputs.costs_at(price).of(*self.claim.components)

    @cached_property
    def claimed(self) -> Levels:
        return self.costs_at(self.claim.price)

    def uplift_at(self, price: Decimal | None) -> Uplift | None:
        if price is None or not self.claim.hours:
            return None
        hours = [Hour.from_json(each) for each in self.claim.hours]
        return estimate_uplift(hours, self.costs_at(price), self.claim.components)

    def dollars_at(self, price: Decimal | None) -> Decimal | None:
        """The uplift estimate; with no hourly figures, what the fuel cost above the ISO's price."""
        if price is None:
            return None
        uplift = self.uplift_at(price)
        dollars = uplift.extra if uplift else rules.extra_fuel_cost(self.claim.bought, price, self.iso_price)
        if dollars >= LARGEST:
            raise Refusal("These figures come to a billion dollars or more. Check them and their units.")
        return dollars

    @cached_property
    def conditions(self) -> list[tuple[str, Check]]:
        """Each with the field that would mend it. One that fails stops a submission."""
        claim = self.claim
        made_on = day_of(claim.received_at or clock.now())
        found = [("trade_date", rules.timely_check(claim.deadline("claim").due_on, made_on))]
        if not claim.live and (rival := rival_of(claim)):
            found.append(("resource", doubling(claim, rival)))
        firm = [str(ground) for ground in self.grounds if not ground.doubt]
        request = rules.request_check(firm, [str(ground) for ground in self.grounds if ground.doubt])
        if claim.route == Route.FERC:  # The rest is for FERC to judge.
            return [*found, ("resource", request)]
        files = [file for file in claim.evidence.all() if not file.internal]
        invoiced = [file.price for file in files if file.kind == Evidence.Kind.INVOICE]
        found += [("resource", request), ("evidence", rules.invoice_check(invoiced, claim.price))]
        if not claim.explanation.strip():
            found.append(("explanation", Check(False, "Say why recovering these costs is justified.", "O.3.1")))
        try:
            found.append(("purchases", rules.price_check(claim.price, self.iso_price)))
            self.dollars_at(claim.price)
            found += [("components", check) for check in self._cost_checks()]
        except Refusal as missing:
            found.append(("resource", Check(False, missing.message, missing.rule)))
        return found

    def _cost_checks(self) -> list[Check]:
        claim = self.claim
        if not self.inputs.costs_at().of(*claim.components):
            return [Check(False, f"Choose at least one kind of cost that {claim.resource} has.", "O.3.1")]
        checks = [rules.arithmetic_check(self.claimed, self.own_costs)]
        asked = rules.with_transition(name for ground in self.grounds for name in ground.components)
        if asked and (beyond := [Component(name).label.lower() for name in claim.components if name not in asked]):
            checks.append(Check(None, f"No qualifying request covered {' or '.join(beyond)}.", "30.12.1"))
        if any(getattr(ground.request, "flow_order", False) for ground in self.grounds):
            text = "The request included a flow-order charge, which must not be in the price claimed."
            checks.append(Check(None, text, "O.3"))
        return checks

    @property
    def own_costs(self) -> dict[str, Sequence[Decimal | None]]:
        own = self.claim.own_costs
        return {name: [None if value is None else Decimal(value) for value in own[name]] for name in own}

    @property
    def checks(self) -> list[Check]:
        if self.claim.state in BEFORE_DECISION:
            return [check for _, check in self.conditions]
        return [Check(**check) for check in self.claim.checks]

    def keep(self) -> None:
        """Put on the claim what it now rests on, for the caller to save."""
        claim = self.claim
        claim.checks = [vars(check) for check in self.checks]
        try:
            figures = self.inputs.iso_price, self.iso_price, self.dollars_at(claim.price)
        except Refusal:
            return  # A missing price must not stop a notice, a denial or a deadline.
        claim.inputs = self.inputs.to_json()
        claim.index_price, claim.iso_price, claim.claimed_dollars = figures
