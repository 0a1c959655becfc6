"""Where the levels hear of changes, and where they show themselves."""

from rlcr.accounts.navigation import Link, Section, links
from rlcr.cases.hooks import sweep_jobs
from rlcr.cases.presenters import side_panels
from rlcr.changes.levels import hydro, scalars, updates, views
from rlcr.changes.manual.actions import on_verified
from rlcr.market import hooks


def connect() -> None:
    on_verified.append(updates.after_verification)
    hooks.previews.append(updates.preview)
    hooks.on_change.extend([updates.after_import, hydro.after_import])
    sweep_jobs.extend([updates.announce_updates, scalars.remind_to_reassess])

    side_panels.append(views.case_panel)
    hooks.resource_panels.append(views.resource_panel)
    links.append(Link(Section.REQUESTS, "Levels in force", "changes:fleet", order=60))
