from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

from rlcr.accounts.access import Request
from rlcr.accounts.queries import owes_two_step

ON_THE_WAY = {"mfa_activate_totp", "account_reauthenticate", "account_logout"}


class RequireTwoStep(MiddlewareMixin):
    """Someone whom the policy binds sees no page until they have set up two-step sign-in."""

    def process_view(self, request: Request, view: Callable[..., Any], *args: Any) -> HttpResponse | None:
        if not getattr(view, "login_required", True):
            return None
        if request.resolver_match and request.resolver_match.view_name in ON_THE_WAY:
            return None
        return redirect("mfa_activate_totp") if owes_two_step(request.user) else None
