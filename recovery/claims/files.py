"""The two files that a claim takes: fuel purchases, and hourly output."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import IO

from recovery.models import Claim
from rlcr.changes.levels.queries import LevelsInForce
from rlcr.market.models import Resource
from rlcr.rules.exact import say_number, short
from rlcr.rules.levels import Inputs
from rlcr.rules.markets import Component, hours_of, say_hours
from rlcr.rules.recovery import Purchase
from rlcr.rules.recovery_uplift import Hour
from rlcr.rules.refusals import MissingInput, Refusal
from rlcr.tables import Column, Kind, Row, Table, read_table
from rlcr.web.forms import LARGEST, PLACES

# A row is for every claim that these fit, so a blank fits all.
SUBJECT = [
    Column("RES_ID", aliases=["Resource"]),
    Column("TRADE_DATE", Kind.DATE, aliases=["Date", "Delivery date"]),
    Column("MARKET"),
]
PURCHASES = [
    *SUBJECT,
    Column("PRICE", Kind.DECIMAL, required=True, aliases=["Price*"]),
    Column("VOLUME", Kind.DECIMAL, required=True, aliases=["Volume*", "Quantity*"]),
    Column("FLOW_ORDER", Kind.YES_NO, aliases=["Penalty", "OFO"]),
    Column("REFERENCE", aliases=["Invoice*"]),
]
BIDS = {component: f"BID_{component.upper()}" for component in Component}
HOURS = [
    *SUBJECT,
    Column("HOUR", Kind.INTEGER, required=True, aliases=["HE", "Hour ending"]),
    Column("MW", Kind.DECIMAL, required=True, aliases=["MWh", "Output*"]),
    Column("REVENUE", Kind.DECIMAL, required=True, aliases=["Market revenue*"]),
    Column("START", Kind.INTEGER),
    Column("CONFIGURATION"),
    *(Column(name, Kind.DECIMAL) for name in BIDS.values()),
]


def _is_for(row: Row, *subject: object) -> bool:
    pairs = zip(SUBJECT, subject, strict=True)
    return all(row[c.name] is None or str(row[c.name]).upper() == str(ours) for c, ours in pairs)


def _check_amounts(table: Table, row: Row) -> None:
    for name, value in row.as_dict().items():
        if isinstance(value, Decimal) and (abs(value) >= LARGEST or value != short(value)):
            table.refuse(row, name, f"Give a number under a billion, with at most {PLACES} decimals.")


def read_purchases(file: IO[bytes], claims: Sequence[Claim]) -> dict[Claim, list[Purchase]]:
    """For each of the claims that the file has rows for."""
    table = read_table(file, PURCHASES)
    found: dict[Claim, list[Purchase]] = {}
    for row in table:
        _check_amounts(table, row)
        if row["VOLUME"] <= 0:
            table.refuse(row, "VOLUME", "A volume is above zero.")
        if len(reference := row["REFERENCE"] or "") > 200:
            table.refuse(row, "REFERENCE", "A reference is at most 200 characters.")
        purchase = Purchase(row["PRICE"], row["VOLUME"], bool(row["FLOW_ORDER"]), reference)
        for claim in claims:
            if _is_for(row, claim.resource, claim.trade_date, claim.market):
                found.setdefault(claim, []).append(purchase)
    if not found:
        raise Refusal("No row of the file is for this resource, trade date and market.")
    return found


def read_hours(file: IO[bytes], resource: Resource, inputs: Inputs) -> list[Hour]:
    table, day, costs = read_table(file, HOURS), hours_of(inputs.trade_date), inputs.costs_at()
    units = {unit.name.upper(): unit for unit in inputs.resource.configurations}
    given: dict[int, Hour] = {}
    for row in table:
        if not _is_for(row, resource, inputs.trade_date, inputs.market):
            continue
        _check_amounts(table, row)
        hour, mw, start = row["HOUR"], row["MW"], row["START"] or 0
        if hour not in day or hour in given:
            table.refuse(row, "HOUR", f"Give each hour at most once, from {say_hours(sorted(day))}.")
        unit = (
            next(iter(units.values())) if len(units) == 1 else units.get((row["CONFIGURATION"] or "").upper())
        )
        if unit is None and (mw or start):
            table.refuse(row, "CONFIGURATION", f"Name the configuration: {', '.join(units)}.")
        if unit and not 0 <= mw <= (most := max(unit.mw, default=0)):
            table.refuse(row, "MW", f"Output is from 0 to the Pmax of {say_number(most)} MW.")
        if unit and not 0 <= start <= (steps := len(costs.of(Component.START_UP, configuration=unit.name))):
            table.refuse(
                row, "START", f"Leave it blank, or give the start-up step, hottest first: up to {steps}."
            )
        bids = {name.value: row[column] for name, column in BIDS.items() if row[column] is not None}
        given[hour] = Hour(hour, mw, row["REVENUE"], unit.name if unit else "", start, as_bid=bids)
    if not given:
        raise Refusal("No row of the file is for this resource, trade date and market.")

    market, hours, running = LevelsInForce(inputs.trade_date, inputs.market, [resource]), [], ""
    for number in day:
        if this := given.get(number):
            changed = this.mw and not this.start and running != this.configuration
            this = replace(this, came_from=running if changed else "")
            # With no level in force, as for a resource with no default energy bid, the ISO's cost stands in.
            values = {level.slot: level.value for level in costs}
            try:
                rows = market.levels(resource, number).rows
            except MissingInput:
                rows = []
            values |= {row.slot: row.in_force for row in rows if row.in_force is not None}
            bids = {name.value: this.as_bid.get(name, this.cost(name, values)) for name in Component}
            hours.append(replace(this, as_bid=bids))
        running = this.configuration if this and this.mw else ""
    return hours
