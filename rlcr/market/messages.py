from django.contrib import messages
from django.http import HttpRequest

from rlcr.market.imports import Outcome


def show_outcome(request: HttpRequest, done: str, outcome: Outcome) -> None:
    """On the next page: what a change to market data did, and its warnings."""
    messages.success(request, " ".join([done, *outcome.effects]))
    for warning in outcome.warnings:
        messages.warning(request, warning)
