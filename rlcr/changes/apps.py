from django.apps import AppConfig


class ChangesConfig(AppConfig):
    name = "rlcr.changes"

    def ready(self) -> None:
        from rlcr.accounts.navigation import Link, Section, links
        from rlcr.cases.presenters import presenters
        from rlcr.changes.automated.wiring import connect as connect_automated
        from rlcr.changes.levels.wiring import connect as connect_levels
        from rlcr.changes.manual import actions, presenter  # noqa: F401 (actions register themselves)

        presenters["manual_request"] = presenter.PRESENTER
        links.append(Link(Section.REQUESTS, "Manual requests", "changes:manual_requests", order=30))
        connect_levels()
        connect_automated()
