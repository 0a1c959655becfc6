from rlcr.changes.models.manual import ManualRequest

__all__ = ["ManualRequest"]
