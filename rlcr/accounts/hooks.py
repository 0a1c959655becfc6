"""Where floors above add to this one, when their app is ready."""

from rlcr.accounts.models import SC, User
from rlcr.accounts.panels import Panel

sc_panels: list[Panel[SC]] = []
account_panels: list[Panel[User]] = []
