from typing import Annotated, Any

from django.http import HttpResponse
from ninja import Field, Query, Router, Schema, Status

from rlcr.accounts.access import Request
from rlcr.changes.levels import feed, hydro
from rlcr.changes.levels.queries import LevelsInForce, fleet_of
from rlcr.changes.levels.schemas import CheckedOut, HydroOut, LevelsOut, StandingOut, components
from rlcr.changes.models import HydroRecalculation
from rlcr.market.queries import find_resource
from rlcr.rules.bid_check import check_bids
from rlcr.rules.in_force import InForce
from rlcr.rules.markets import Component, Market, check_hour
from rlcr.rules.refusals import Refusal
from rlcr.tables import csv_chunks
from rlcr.web.api import Amount, Day, Items, Paging, Text, page_of

router = Router(tags=["Levels"])
Amounts = Annotated[list[Amount], Field(max_length=200)]


class Where(Schema):
    resource: Text
    trade_date: Day
    market: Market
    hour: int = Field(24, ge=1, le=25)
    configuration: Text = ""


class Fleet(Schema):
    trade_date: Day
    market: Market
    hour: int | None = Field(None, ge=1, le=25, description="Leave out for the whole day.")

    @property
    def hours(self) -> list[int]:
        if self.hour:
            check_hour(self.trade_date, self.hour)
        return [self.hour] if self.hour else []


class Bids(Where):
    """A component that is left out is a missing bid, which the market generates."""

    minimum_load: Amount | Amounts | None = None
    start_up: Amounts | None = None
    energy: Amounts | None = None
    transition: Amounts | None = None


class HydroAsk(Schema):
    request: Text = Field(description="The ref of a verified manual request for a gas resource.")
    resources: list[Text] = Field([], max_length=1000, description="Leave out for all of yours at its hub.")


def _find(request: Request, where: Where) -> tuple[InForce, str | None, bool]:
    """The levels, the configuration that was named, and whether the SC has market-based rate authority."""
    resource = find_resource(where.resource, request.user, where.trade_date)
    day = LevelsInForce(where.trade_date, where.market, [resource])
    levels, named = day.levels(resource, where.hour), where.configuration.strip().upper()
    known = [unit.name for unit in levels.inputs.resource.completed() if unit.name]
    if named and named not in known:
        message = f"{resource} has no configuration {named}. It has: {', '.join(known) or 'none'}."
        raise Refusal(message, field="configuration")
    return levels, named or None, day.member(resource).sc.market_based_rates


@router.get("/levels", response=LevelsOut, summary="A resource's levels in one hour")
def get_levels(request: Request, where: Query[Where], worksheets: bool = False) -> dict[str, Any]:
    levels, configuration, _ = _find(request, where)
    return {
        **where.dict(),
        **components(levels, configuration, worksheets),
        "resource": levels.inputs.resource.res_id,
        "fuel_price": levels.inputs.iso_price,
        "updated_price": levels.update.price if levels.update else None,
    }


@router.get("/levels/feed", response=Items[StandingOut], summary="The levels of every resource that you may see")
def get_feed(request: Request, fleet: Query[Fleet], paging: Query[Paging]) -> dict[str, Any]:
    page = page_of(fleet_of(request.user, fleet.trade_date), paging)
    page["items"] = [
        {
            "resource": standing.member.resource.res_id,
            "sc": standing.member.sc.scid,
            "periods": [{"hours": period.hours, **components(period.levels)} for period in standing.periods],
            "problem": standing.problem or None,
        }
        for standing in LevelsInForce(fleet.trade_date, fleet.market, page["items"]).fleet(fleet.hours)
    ]
    return page


@router.get(
    "/levels/feed.csv",
    summary="The same as one CSV file",
    openapi_extra={"responses": {200: {"content": {"text/csv": {"schema": {"type": "string"}}}}}},
)
def get_feed_file(request: Request, fleet: Query[Fleet]) -> HttpResponse:
    day = LevelsInForce(fleet.trade_date, fleet.market, fleet_of(request.user, fleet.trade_date))
    sheet = feed.sheet(day, fleet.hours)
    return HttpResponse(csv_chunks(sheet.headers, sheet.rows), content_type="text/csv; charset=utf-8")


@router.post("/bid-checks", response=Items[CheckedOut], summary="What the market would do with a bid")
def check_bid(request: Request, bids: Bids) -> dict[str, Any]:
    """Nothing is kept."""
    levels, configuration, market_based_rates = _find(request, bids)
    items = []
    for component in Component:
        values = getattr(bids, component)
        values = values if values is None or isinstance(values, list) else [values]
        checked = check_bids(
            levels, component, values, market_based_rates=market_based_rates, configuration=configuration
        )
        items += [{**vars(each), "component": component, "label": each.slot.label} for each in checked]
    return {"items": items, "count": len(items)}


def _hydro(row: HydroRecalculation) -> dict[str, Any]:
    named = {"resource": row.resource.res_id, "hub": row.hub.name, "request": row.request and row.request.ref}
    return {**vars(row), **named, "done": row.done_at is not None}


@router.get("/hydro-recalculations", response=Items[HydroOut], summary="Hydro bids to recalculate")
def list_hydro(request: Request, paging: Query[Paging]) -> dict[str, Any]:
    rows = HydroRecalculation.objects.visible_to(request.user).select_related("resource", "hub", "request")
    return page_of(rows, paging, _hydro)


@router.post(
    "/hydro-recalculations", response={201: Items[HydroOut]}, summary="Ask that a verified price reach hydro bids"
)
def ask_for_hydro(request: Request, ask: HydroAsk) -> Status[dict[str, Any]]:
    rows = hydro.ask_for_hydro(hydro.find_request(ask.request, request.user), by=request.user, resources=ask.resources)
    return Status(201, {"items": [_hydro(row) for row in rows], "count": len(rows)})
