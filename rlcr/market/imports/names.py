"""The hubs, regions, resources and SCs that rows name."""

from typing import Any

from rlcr.accounts.actions import sc_named
from rlcr.accounts.models import SC, User
from rlcr.market.kinds import DataKind
from rlcr.market.kinds.fields import Field
from rlcr.market.kinds.findings import Findings, Line
from rlcr.market.models import FuelRegion, Hub, Resource
from rlcr.market.models.prices import hub_key
from rlcr.rules.refusals import Refusal
from rlcr.tables.problems import quoted

IMPORTED_AS = {FuelRegion: "fuel-regions", Resource: "resources"}
NEWS = {Hub: "New hubs: {}. Check that none is another name for one of ours.", SC: "New SCs: {}."}


class Names:
    """One column's names, read once so that no row costs a query."""

    def __init__(self, kind: DataKind, field: Field) -> None:
        self.field = field
        self.relation, self._attribute = field.path.split("__")
        self._model: Any = kind.model._meta.get_field(self.relation).related_model
        self._makes = field.name in kind.makes
        self._key = hub_key if self._model is Hub else str
        self._spelling = {self._key(name): name for name in self._ids()}
        self._first_named: dict[str, Line] = {}

    @property
    def known(self) -> list[str]:
        return sorted(self._spelling.values())

    def settle(self, line: Line) -> None:
        """Spell the row's name as we do."""
        name = line[self.field.name]
        if not name:
            return
        if (key := self._key(name)) not in self._spelling:
            if not self._makes:
                cause = (
                    f"There is no {self.field.label.lower()} {quoted(name)}. Check the spelling, or add it"
                )
                return line.refuse(self.field.name, f"{cause} to the {IMPORTED_AS[self._model]} first.")
            self._spelling[key] = name
            self._first_named[name] = Line(line.findings, line.place)
        line[self.field.name] = self._spelling[key]

    def save(self, by: User | None, findings: Findings) -> dict[str, int]:
        """Add the names that are new, and give every name's id."""
        known = {self._key(name) for name in self._ids()}
        new = [name for name in self._first_named if self._key(name) not in known]
        for name in new if self._model in NEWS else ():
            findings.gather(NEWS[self._model], name)
        if self._model is SC:
            for name in new:
                try:
                    sc_named(name, by=by)
                except Refusal as refusal:
                    self._first_named[name].refuse(self.field.name, refusal.message)
        elif self._model is Hub:
            Hub.objects.bulk_create(Hub(name=name, key=hub_key(name)) for name in new)
        else:
            self._model.objects.bulk_create(self._model(**{self._attribute: name}) for name in new)
        ids = {self._key(name): pk for name, pk in self._ids().items()}
        return {name: ids[key] for key, name in self._spelling.items() if key in ids}

    def _ids(self) -> dict[str, int]:
        return dict(self._model.objects.values_list(self._attribute, "pk"))
