from django.apps import AppConfig


class EligibilityConfig(AppConfig):
    name = "rlcr.eligibility"

    def ready(self) -> None:
        from rlcr.accounts.navigation import Link, Section, links
        from rlcr.cases.presenters import presenters
        from rlcr.eligibility import actions  # noqa: F401 (actions register themselves)
        from rlcr.eligibility.models import IneligibilityPeriod
        from rlcr.eligibility.presenter import PRESENTER

        presenters[IneligibilityPeriod.KIND.name] = PRESENTER
        links.append(Link(Section.AFTER_MARKET, "Ineligibility list", "eligibility:index", order=12))
