"""API errors, as problem+json (RFC 9457)."""

from http import HTTPStatus
from typing import Any

from django.http import Http404, HttpRequest, JsonResponse
from ninja import NinjaAPI
from ninja.errors import HttpError, ValidationError

from rlcr.rules.refusals import Refusal, Refusals


def problem(status: int, detail: str, **more: object) -> JsonResponse:
    body = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status, "detail": detail}
    return JsonResponse(body | more, status=status, content_type="application/problem+json")


def _refused(request: HttpRequest, refusal: Any) -> JsonResponse:
    causes = refusal.causes
    detail = " ".join(f"{cause.field}: {cause}" if cause.field else str(cause) for cause in causes)
    errors = [{"field": cause.field, "rule": cause.rule, "detail": cause.message} for cause in causes]
    return problem(refusal.status, detail, errors=errors)


def _invalid(request: HttpRequest, invalid: Any) -> JsonResponse:
    def field(place: tuple[str | int, ...]) -> str:
        # A body's place starts with "body" and the name of the view's argument.
        return ".".join(map(str, place[2 if place[0] == "body" else 1 :])) or str(place[0])

    return _refused(
        request, Refusals([Refusal(f"{e['msg']}.", field=field(e["loc"])) for e in invalid.errors])
    )


def _http_error(request: HttpRequest, error: Any) -> JsonResponse:
    if error.status_code != 401:
        return problem(error.status_code, str(error))
    response = problem(401, "Send a live API token as 'Authorization: Bearer TOKEN'.")
    response["WWW-Authenticate"] = "Bearer"
    return response


def answer_with_problems(api: NinjaAPI) -> None:
    api.add_exception_handler(Refusal, _refused)
    api.add_exception_handler(ValidationError, _invalid)
    api.add_exception_handler(HttpError, _http_error)
    api.add_exception_handler(Http404, lambda request, error: problem(404, "There is nothing here."))
