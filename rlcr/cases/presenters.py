"""How each kind of case shows itself: on its page, in the API and in an export."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from rlcr.accounts.models import User


@dataclass(frozen=True)
class Presenter:
    """Each function takes the case and the reader, and gives only what that reader may see."""

    template: str  # Extends cases/case.html.
    # Labels and plain text, for the page and the export.
    facts: Callable[[Any, User], Sequence[tuple[str, str]]]
    fields: Callable[[Any, User], Mapping[str, Any]]  # Its own fields in the API.
    context: Callable[[Any, User], Mapping[str, Any]] = lambda case, user: {}
    # Titles, each with a worksheet's JSON, for the export.
    worksheets: Callable[[Any, User], Sequence[tuple[str, Any]]] = lambda case, user: []


presenters: dict[str, Presenter] = {}  # By kind.
