from decimal import Decimal
from typing import Any, TypeVar

from django.db import models

from rlcr.web.forms import PLACES, AmountField

_Set = TypeVar("_Set", contravariant=True)
_Get = TypeVar("_Get", covariant=True)


class DecimalColumn(models.DecimalField[_Set, _Get]):
    """An exact amount under a billion, to six places. It reads back without padding: 5.25, not 5.250000."""

    def __init__(self, *args: Any, shown_places: int = 2, **kwargs: Any) -> None:
        self.shown_places = shown_places
        kwargs.setdefault("max_digits", 15)
        kwargs.setdefault("decimal_places", PLACES)
        super().__init__(*args, **kwargs)

    def from_db_value(self, value: Decimal | None, *args: object) -> Decimal | None:
        if value is None:
            return None
        shortest = round(value, self.shown_places)
        return shortest if shortest == value else value.normalize()

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        kwargs.setdefault("form_class", AmountField)
        return super().formfield(*args, **kwargs)
