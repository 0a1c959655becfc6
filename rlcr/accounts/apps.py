from importlib import import_module

from django.apps import AppConfig


class AccountsConfig(AppConfig):
    name = "rlcr.accounts"

    def ready(self) -> None:
        from rlcr.accounts.models import Role
        from rlcr.accounts.navigation import Link, Section, links

        import_module("rlcr.accounts.sign_in.log")
        links += [
            Link(Section.MARKET, "Scheduling Coordinators", "accounts:scs", order=90),
            Link(Section.ADMIN, "Users", "accounts:users", Role.ADMIN, 10),
            Link(Section.ADMIN, "API tokens", "accounts:tokens", Role.ADMIN, 11),
            Link(Section.ADMIN, "Sign-in policy", "accounts:policy", Role.ADMIN, 12),
            Link(Section.ADMIN, "Access log", "accounts:log", Role.ADMIN, 13),
        ]
