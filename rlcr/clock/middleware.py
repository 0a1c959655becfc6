from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponseBase

from rlcr.clock import queries as clock

Handler = Callable[[HttpRequest], HttpResponseBase]


def arrival_time(get_response: Handler) -> Handler:
    """Lateness depends on when a request arrived, not on how long it then waited for a lock."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        with clock.held():
            return get_response(request)

    return middleware


def context(request: HttpRequest) -> dict[str, Any]:
    return {"now": clock.now(), "simulation": clock.is_simulation()}
