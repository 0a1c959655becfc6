from datetime import datetime
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse
from ninja import Router, Schema
from ninja.decorators import decorate_view
from pydantic import AwareDatetime

from rlcr.accounts.access import Request
from rlcr.accounts.idempotency import Operation
from rlcr.accounts.tokens import BearerToken
from rlcr.cases.simulation.actions import move_clock, require_simulation
from rlcr.clock import queries as clock

router = Router(tags=["Simulation"])


def absent_from_a_real_site(run: Operation) -> Operation:
    """A simulation's routes answer 404 there, before the body is read and perhaps found wanting."""

    @wraps(run)
    def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if BearerToken()(request):
            require_simulation()
        return run(request, *args, **kwargs)

    return guarded


class ClockIn(Schema):
    now: AwareDatetime
    running: bool = False


class ClockOut(Schema):
    now: datetime


@router.get("/simulation/clock", response=ClockOut)
@decorate_view(absent_from_a_real_site)
def get_clock(request: Request) -> dict[str, datetime]:
    return {"now": clock.now()}


@router.put("/simulation/clock", response=ClockOut)
@decorate_view(absent_from_a_real_site)
def put_clock(request: Request, body: ClockIn) -> dict[str, datetime]:
    move_clock(body.now, by=request.user, running=body.running)
    return {"now": body.now}
