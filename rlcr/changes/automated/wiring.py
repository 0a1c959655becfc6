"""Where automated requests hear from the floors below."""

from rlcr.accounts.models import Role
from rlcr.accounts.navigation import Link, Section, links
from rlcr.cases.hooks import sweep_jobs
from rlcr.cases.presenters import side_panels
from rlcr.changes.automated import bars, rescreening
from rlcr.changes.automated.views.reading import case_panel
from rlcr.eligibility.hooks import on_bar
from rlcr.market.hooks import on_change


def connect() -> None:
    on_change.append(rescreening.on_market_change)
    sweep_jobs.append(rescreening.rescreen)
    on_bar.append(bars.stop_barred)
    side_panels.append(case_panel)
    links.append(Link(Section.REQUESTS, "Calculator", "changes:calculator", Role.VIEWER, order=10))
    links.append(Link(Section.REQUESTS, "Automated requests", "changes:automated_list", order=20))
    links.append(Link(Section.REQUESTS, "Evidence locker", "changes:locker", Role.VIEWER, order=60))
