from django.apps import AppConfig


class EligibilityConfig(AppConfig):
    name = "rlcr.eligibility"

    def ready(self) -> None:
        from rlcr.cases.presenters import presenters
        from rlcr.eligibility import actions  # noqa: F401 - registers the steps
        from rlcr.eligibility.models import IneligibilityPeriod
        from rlcr.eligibility.presenter import PRESENTER

        presenters[IneligibilityPeriod.KIND.name] = PRESENTER
