from collections.abc import Iterator

from rlcr.rules.in_force import InForce
from rlcr.rules.markets import Component
from rlcr.web.components import Chart, Series


def energy_curves(levels: InForce) -> Iterator[Chart]:
    """A chart for each configuration."""
    for unit in levels.inputs.resource.completed():
        if not (rows := levels.of(Component.ENERGY, configuration=unit.name)):
            continue
        steps = [*rows, rows[-1]]  # The last point only ends the last step.
        series = [
            Series("Default", [row.default for row in steps], "dashed"),
            Series("Threshold", [row.threshold for row in steps], "dashed"),
            Series("In force", [row.in_force for row in steps]),
            Series("Requested", [row.requested for row in steps], "dashed"),
        ]
        yield Chart(
            f"Energy curve of {unit.name}" if unit.name else "Energy curve",
            [*(row.slot.start for row in rows), rows[-1].slot.end],
            [each for each in series if any(value is not None for value in each.values)],
            x_title="MW",
            y_title="$/MWh",
            stepped=True,
        )
