from django.apps import AppConfig
from django.db.models.signals import post_migrate


class DeskConfig(AppConfig):
    name = "rlcr.desk"

    def ready(self) -> None:
        from rlcr.accounts.navigation import Link, Section, links
        from rlcr.accounts.panels import Panel, account_panels, sc_panels
        from rlcr.cases import hooks as case_hooks
        from rlcr.desk import history
        from rlcr.desk.calendar.views import subscription_panel
        from rlcr.desk.feed import actions as feed
        from rlcr.desk.home import first_run, market, work
        from rlcr.desk.hooks import home_panels, reports
        from rlcr.desk.notices.views import preferences_panel, unread_panel
        from rlcr.desk.reports import deadlines, requests
        from rlcr.desk.search import engines, listeners
        from rlcr.market import hooks as market_hooks

        links += [
            Link(Section.DESK, "Home", "desk:home", order=1),
            Link(Section.DESK, "Cases", "desk:queue", order=2),
            Link(Section.DESK, "Calendar", "desk:calendar", order=3),
            Link(Section.DESK, "Reports", "desk:reports", order=4),
        ]
        home_panels += [
            Panel("desk/home/first_run.html", first_run.checklist, 0),
            Panel("desk/home/bars.html", market.bars, 5),
            Panel("desk/home/to_decide.html", work.to_decide, 10),
            Panel("desk/case_panel.html", work.waiting_for_sc, 10),
            Panel("desk/case_panel.html", work.at_risk, 20),
            Panel("desk/home/thresholds.html", market.thresholds, 20),
            Panel("desk/case_panel.html", work.mine, 30),
            Panel("desk/case_panel.html", work.unassigned, 40),
            Panel("desk/case_panel.html", work.with_the_iso, 60),
            Panel("desk/home/next_deadline.html", market.next_deadline, 100),
            Panel("desk/home/prices.html", market.prices, 110),
            Panel("desk/notices/unread.html", unread_panel, 105),
        ]
        account_panels += [
            Panel("desk/notices/account.html", preferences_panel),
            Panel("desk/calendar/account.html", subscription_panel),
        ]
        reports += [requests.MANUAL, requests.AUTOMATED, deadlines.DEADLINES]
        sc_panels.append(Panel("desk/case_panel.html", history.cases_of_sc))
        market_hooks.resource_panels.append(history.cases_of_resource)
        market_hooks.hub_series.append(history.verified_prices)

        post_migrate.connect(engines.set_up, sender=self)
        case_hooks.on_entry.append(listeners.on_entry)
        case_hooks.on_evidence.append(listeners.on_evidence)
        case_hooks.sweep_jobs.append(listeners.read_files_left_over)
        case_hooks.on_entry.append(feed.add_entry)
        case_hooks.sweep_jobs.append(feed.release)
