from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.db import models

MARKETS = [("DAM", "DAM"), ("RTM", "RTM")]
Figures = tuple[Decimal, ...]


class FiguresColumn(models.Field[Sequence[Decimal], Figures]):
    """The points of a curve, in one column so that a whole fleet loads in one query."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        kwargs.update(default=tuple, blank=True)
        super().__init__(*args, **kwargs)

    def get_internal_type(self) -> str:
        return "TextField"

    def get_prep_value(self, value: Sequence[Decimal]) -> str:
        return " ".join(f"{Decimal(figure):f}" for figure in value)

    def from_db_value(self, value: str | None, *args: object) -> Figures:
        return tuple(map(Decimal, (value or "").split()))
