from django.apps import AppConfig


class RecoveryConfig(AppConfig):
    name = "recovery"

    def ready(self) -> None:
        import recovery.claims.actions
        import recovery.settlements.actions  # noqa: F401 (actions register themselves)
        from recovery.claims.presenter import PRESENTER
        from recovery.recoverable import panels
        from recovery.recoverable.reminders import remind_of_recoverable
        from recovery.reports import DOLLARS
        from rlcr.accounts.models import Role
        from rlcr.accounts.navigation import Link, Section, links
        from rlcr.accounts.panels import Panel
        from rlcr.cases.hooks import sweep_jobs
        from rlcr.cases.presenters import presenters, side_panels
        from rlcr.changes.automated import hooks as automated
        from rlcr.desk import hooks as desk

        presenters["recovery_claim"] = PRESENTER
        sweep_jobs.append(remind_of_recoverable)
        side_panels.append(panels.on_manual_request)
        automated.panels.append(panels.on_automated_request)
        desk.home_panels.append(Panel("recovery/home_panel.html", panels.on_home, order=15))
        desk.reports.append(DOLLARS)
        links.extend(
            Link(Section.AFTER_MARKET, label, f"recovery:{name}", role, order)
            for order, label, name, role in (
                (40, "Recoverable costs", "recoverable", Role.VIEWER),
                (41, "Recovery claims", "claims", None),
                (42, "Settlements", "settlements", Role.MONITOR),
                (43, "Scalar proposals", "scalars", Role.MONITOR),
            )
        )
