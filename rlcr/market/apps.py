from django.apps import AppConfig


class MarketConfig(AppConfig):
    name = "rlcr.market"

    def ready(self) -> None:
        from rlcr.accounts.models import Role
        from rlcr.accounts.navigation import Link, Section, links

        links += [
            Link(Section.MARKET, "Resources", "market:resources", order=51),
            Link(Section.MARKET, "Hubs and prices", "market:hubs", order=52),
            Link(Section.MARKET, "Parameters", "market:parameters", order=53),
            Link(Section.MARKET, "Holidays", "market:holidays", order=54),
            Link(Section.MARKET, "Import", "market:import", Role.MANAGER, order=55),
        ]
