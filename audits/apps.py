from django.apps import AppConfig


class AuditsConfig(AppConfig):
    name = "audits"

    def ready(self) -> None:
        from audits.models import Audit
        from audits.presenter import PRESENTER
        from audits.reports import RESULTS
        from audits.selection.indicators import solve_new_requests
        from audits.views import request_panel  # Imports the actions, which registers the steps.
        from rlcr.accounts.models import Role
        from rlcr.accounts.navigation import Link, Section, links
        from rlcr.cases.hooks import sweep_jobs
        from rlcr.cases.presenters import presenters
        from rlcr.changes.automated.hooks import panels
        from rlcr.desk.hooks import reports

        presenters[Audit.KIND.name] = PRESENTER
        sweep_jobs.append(solve_new_requests)
        panels.append(request_panel)
        reports.append(RESULTS)
        links.append(Link(Section.AFTER_MARKET, "Audits", "audits:index", order=10))
        links.append(
            Link(Section.AFTER_MARKET, "Choose what to audit", "audits:choose", Role.MONITOR, order=11)
        )
