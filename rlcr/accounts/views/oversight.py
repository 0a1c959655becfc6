"""An admin's pages for all tokens, the sign-in policy and the access log."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from rlcr.accounts.access import Request, needs
from rlcr.accounts.actions import require_two_step
from rlcr.accounts.forms import LogFilter, PolicyForm
from rlcr.accounts.models import Role, SignInPolicy, Token
from rlcr.accounts.queries import activity_for, users_for
from rlcr.web.components import paged
from rlcr.web.form_page import form_page


@needs(Role.ADMIN)
def tokens(request: Request) -> HttpResponse:
    live = Token.objects.visible_to(request.user).live().select_related("user")
    return render(request, "accounts/tokens.html", {"page": paged(request, live)})


@needs(Role.ADMIN)
def policy(request: Request) -> HttpResponse:
    def act(who: str) -> HttpResponse:
        require_two_step(who, by=request.user)
        messages.success(request, "The policy is saved.")
        return redirect("accounts:policy")

    without = users_for(request.user).filter(is_active=True, two_step=False)  # type: ignore[misc]
    return form_page(
        request,
        PolicyForm,
        act,
        initial={"who": SignInPolicy.current().two_step_for},
        template="accounts/policy.html",
        staff_without=without.exclude(iso_role="").count(),
        others_without=without.filter(iso_role="").count(),
    )


@needs(Role.ADMIN)
def log(request: Request) -> HttpResponse:
    form = LogFilter(request.GET)
    page = paged(request, activity_for(request.user, **form.chosen()), 100)
    return render(request, "accounts/log.html", {"form": form, "page": page})
