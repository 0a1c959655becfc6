"""Lateness depends on when a request arrived, not on how long it then waited for a thread or a lock."""

import time
from collections.abc import Callable
from contextvars import ContextVar
from datetime import timedelta
from typing import Any, ParamSpec, TypeVar

from django.http import HttpRequest, HttpResponseBase

from rlcr.clock import queries as clock

Handler = Callable[[HttpRequest], HttpResponseBase]
P = ParamSpec("P")
T = TypeVar("T")

_waited: ContextVar[timedelta] = ContextVar("waited", default=timedelta())


def queued(serve: Callable[P, T]) -> Callable[P, T]:
    """For a server to wrap a request's work in as it joins the queue for a thread.

    Only that wait is credited, so opening a connection early and sending late gains nothing.
    """
    joined = time.monotonic()

    def taken_up(*args: P.args, **kwargs: P.kwargs) -> T:
        token = _waited.set(timedelta(seconds=time.monotonic() - joined))
        try:
            return serve(*args, **kwargs)
        finally:
            _waited.reset(token)

    return taken_up


def arrival_time(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        with clock.held(ago=_waited.get()):
            return get_response(request)

    return middleware


def context(request: HttpRequest) -> dict[str, Any]:
    return {"now": clock.now(), "simulation": clock.is_simulation()}
