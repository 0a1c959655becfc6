from django.apps import AppConfig


class EligibilityConfig(AppConfig):
    name = "rlcr.eligibility"
