import time

from django.http import HttpRequest, HttpResponseBase

from rlcr.clock.middleware import Handler
from rlcr.site.logs import log_request


def logged(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        started = time.monotonic()
        response = get_response(request)
        log_request(request, response, started)
        return response

    return middleware


def not_stored(get_response: Handler) -> Handler:
    """No proxy or shared desk's browser keeps a company's prices, unless a view says otherwise."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        response.headers.setdefault("Cache-Control", "private, no-store")
        return response

    return middleware
