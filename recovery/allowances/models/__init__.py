from recovery.allowances.models.allocation import Allocation, Statement
from recovery.allowances.models.claim import AllowanceClaim, State
from recovery.allowances.models.version import Day, Difference, Hour, Version

__all__ = ["Allocation", "AllowanceClaim", "Day", "Difference", "Hour", "State", "Statement", "Version"]
