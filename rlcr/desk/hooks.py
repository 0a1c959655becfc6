"""Where floors above add to this one, when their app is ready."""

from rlcr.accounts.models import User
from rlcr.accounts.panels import Panel
from rlcr.desk.reports.declaration import Report

# By `order`: below 100 in the home page's main column, from 100 at its side.
home_panels: list[Panel[User]] = []

reports: list[Report] = []
