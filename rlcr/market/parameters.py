"""The tariff's parameters as staff see and type them."""

from dataclasses import dataclass, fields
from datetime import time
from decimal import Decimal
from typing import Any

from rlcr.rules.parameters import Parameters
from rlcr.web.formats import number


@dataclass(frozen=True)
class Definition:
    name: str
    default: Any
    label: str
    unit: str
    source: str

    @property
    def least(self) -> int:
        """A span or a count of nothing would have no meaning; a lag, a charge or a margin can be nil."""
        counts = self.unit in ("days", "business days", "resources") and "_lag_" not in self.name
        return 1 if counts else 0

    def spell(self, value: Decimal | int | time | None) -> str | None:
        """A value as it is stored, shown and exported."""
        if isinstance(value, time):
            return f"{value:%H:%M}"
        places = 2 if self.unit.startswith(("$", "×")) else 0
        return None if value is None else number(value, places).replace(",", "")

    def parse(self, stored: str) -> Decimal | int | time:
        if isinstance(self.default, time):
            return time.fromisoformat(stored)
        return int(stored) if isinstance(self.default, int) else Decimal(stored)


DEFINITIONS = {
    f.name: Definition(f.name, f.default, f.metadata["label"], f.metadata["unit"], f.metadata["source"])
    for f in fields(Parameters)
}
