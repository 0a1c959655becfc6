"""Template tags for the shared pieces in templates/components/."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from django import template
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string

register = template.Library()


@dataclass(frozen=True)
class Series:
    label: str
    values: Sequence[Any]  # One for each of the chart's labels; None leaves a gap.
    look: Literal["line", "dashed", "points", "bar"] = "line"


@dataclass(frozen=True)
class Chart:
    """For `{% chart %}`. The title is also the text alternative; put the figures in a table nearby."""

    title: str
    labels: Sequence[Any]
    series: Sequence[Series] = field(default_factory=list)
    x_title: str = ""
    y_title: str = ""
    stepped: bool = False  # A step curve: the labels are numbers, and a value holds until the next one.
    stacked: bool = False


@register.simple_tag
def chart(spec: Chart) -> str:
    return render_to_string("components/chart.html", {"title": spec.title, "spec": asdict(spec)})


def paged(request: HttpRequest, rows: QuerySet[Any] | Sequence[Any], size: int = 50) -> Page[Any]:
    """The page that the URL asks for. Show its links with components/pages.html."""
    return Paginator(rows, size).get_page(request.GET.get("page"))
