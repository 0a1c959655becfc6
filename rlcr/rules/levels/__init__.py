"""Reference levels and thresholds (O.1.2, 30.4.4-5, 39.7.1.1). Start from `Inputs`."""

from rlcr.rules.levels.inputs import Inputs
from rlcr.rules.levels.level import Level, Levels, Slot

__all__ = ["Inputs", "Level", "Levels", "Slot"]
