from django.apps import AppConfig


class SiteConfig(AppConfig):
    name = "rlcr.site"

    def ready(self) -> None:
        from rlcr.site.celery import app

        app.set_default()  # The app that every thread's `shared_task` belongs to.
