from collections.abc import Callable
from typing import Any

from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from rlcr.web.refusals import refusals_on


def form_page(
    request: HttpRequest,
    form_class: type[Form],
    act: Callable[..., HttpResponse],
    *,
    initial: dict[str, Any] | None = None,
    template: str = "form_page.html",
    **context: Any,
) -> HttpResponse:
    """A page with one form, whose valid values go to `act`. A bare `Form` only asks for confirmation."""
    form = form_class(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        with refusals_on(form):
            return act(**form.cleaned_data)
    return render(request, template, {"form": form, **context}, status=422 if form.errors else 200)
