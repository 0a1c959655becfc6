from rlcr.changes.models.automated import Attempt, AutomatedRequest, Outcome, Screening
from rlcr.changes.models.manual import ManualRequest

__all__ = ["Attempt", "AutomatedRequest", "ManualRequest", "Outcome", "Screening"]
