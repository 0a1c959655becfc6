from django.apps import AppConfig


class AllowancesConfig(AppConfig):
    name = "recovery.allowances"

    def ready(self) -> None:
        from recovery.allowances.claims import actions, presenter  # noqa: F401 (actions register themselves)
        from recovery.allowances.models import AllowanceClaim
        from recovery.allowances.tasks import resume_checks
        from rlcr.accounts.navigation import Link, Section, links
        from rlcr.cases.hooks import sweep_jobs
        from rlcr.cases.presenters import presenters

        presenters[AllowanceClaim.KIND.name] = presenter.PRESENTER
        sweep_jobs.append(resume_checks)
        links.append(Link(Section.AFTER_MARKET, "Fuel cost allowances", "allowances:claims", order=80))
