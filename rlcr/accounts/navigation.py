"""The site's menu. Each app adds its links when it is ready."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any

from django.http import HttpRequest
from django.urls import reverse

from rlcr.accounts.models import Role, User


class Section(StrEnum):
    DESK = ""
    REQUESTS = "Requests"
    AFTER_MARKET = "After the market"
    MARKET = "Market data"
    ADMIN = "Administration"


@dataclass(frozen=True)
class Link:
    section: Section
    label: str
    url_name: str
    role: Role | None = None  # None: everyone who has signed in.
    order: int = 50

    @cached_property
    def url(self) -> str:
        return reverse(self.url_name)


links: list[Link] = []


def context(request: HttpRequest) -> dict[str, Any]:
    user = getattr(request, "user", None)
    if not isinstance(user, User):
        return {}
    shown = [
        (link, link.url)
        for link in sorted(links, key=lambda link: link.order)
        if link.role is None or user.holds(link.role)
    ]
    above = [url for _, url in shown if request.path == url or (url != "/" and request.path.startswith(url))]
    current = max(above, key=len, default=None)
    menu = {
        section.value: [(link.label, url, url == current) for link, url in shown if link.section == section]
        for section in Section
    }
    return {"menu": [item for item in menu.items() if item[1]], "may": {r.value: user.holds(r) for r in Role}}
