"""How a refusal reaches someone in a browser: on the form's fields, or else as a page."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from rlcr.rules.refusals import NotAllowed, NotFound, Refusal

HEADINGS = {403: "You cannot do this", 404: "Not found", 409: "This has moved on", 413: "Too large"}


@contextmanager
def refusals_on(form: BaseForm) -> Iterator[None]:
    """Turn a refusal inside the block into the form's errors, so that nothing typed is lost."""
    try:
        yield
    except (NotAllowed, NotFound):
        raise
    except Refusal as refusal:
        form.is_valid()  # Errors can only be added to a form that has been checked.
        for cause in refusal.causes:
            form.add_error(cause.field if cause.field in form.fields else None, str(cause))


class RefusalMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if not isinstance(exception, Refusal):
            return None
        context = {
            "heading": HEADINGS.get(exception.status, "This cannot be done"),
            "causes": exception.causes,
        }
        return render(request, "errors/refusal.html", context, status=exception.status)
