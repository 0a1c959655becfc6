"""Where floors above add to this one, when their app is ready."""

from collections.abc import Callable

from rlcr.accounts.panels import Panel
from rlcr.changes.models import AutomatedRequest, ManualRequest

# Run in the verification's transaction, once the request is saved.
on_verified: list[Callable[[ManualRequest], None]] = []

automated_panels: list[Panel[AutomatedRequest]] = []
