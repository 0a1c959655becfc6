"""Where floors above add to an automated request's page. They append when their app is ready."""

from collections.abc import Callable

from rlcr.accounts.access import Request
from rlcr.changes.models import AutomatedRequest

# Each returns safe HTML for a further panel, or "" for none.
panels: list[Callable[[Request, AutomatedRequest], str]] = []
