"""How a floor adds to a page below it. Each such page has a list of panels in its app's `hooks`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from rlcr.accounts.access import Request

Subject = TypeVar("Subject")


@dataclass(frozen=True)
class Panel(Generic[Subject]):
    template: str  # It draws a whole `<section class="panel">`, and finds what `read` returned in `panel`.
    read: Callable[[Request, Subject], Any] = lambda request, subject: {}  # None leaves the panel out.
    order: int = 50


def filled(panels: list[Panel[Subject]], request: Request, subject: Subject) -> list[tuple[str, Any]]:
    read = [(p.template, p.read(request, subject)) for p in sorted(panels, key=lambda panel: panel.order)]
    return [(template, facts) for template, facts in read if facts is not None]
