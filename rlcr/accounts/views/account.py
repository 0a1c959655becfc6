"""A user's own account and tokens."""

from allauth.mfa.models import Authenticator
from django.contrib import messages
from django.forms import Form
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from rlcr.accounts import hooks
from rlcr.accounts.access import Request
from rlcr.accounts.forms import TokenForm
from rlcr.accounts.models import SignInPolicy, Token
from rlcr.accounts.panels import filled
from rlcr.accounts.tokens import make_token, revoke_token
from rlcr.web.form_page import form_page


def me(request: Request) -> HttpResponse:
    user = request.user
    context = {
        "second": {step.type: step.wrap() for step in Authenticator.objects.filter(user=user)},
        "required": SignInPolicy.current().binds(user),
        "tokens": user.tokens.recent(),
        "panels": filled(hooks.account_panels, request, user),
    }
    return render(request, "accounts/me.html", context)


def new_token(request: Request) -> HttpResponse:
    def act(name: str, days: int) -> HttpResponse:
        token, secret = make_token(request.user, name, days, by=request.user)
        return render(request, "accounts/token.html", {"token": token, "secret": secret})

    lede = "A program that holds the token acts as you, with your roles."
    back = reverse("accounts:me")
    return form_page(request, TokenForm, act, heading="New API token", lede=lede, button="Make token", back=back)


def revoke(request: Request, pk: int) -> HttpResponse:
    token = get_object_or_404(Token.objects.visible_to(request.user), pk=pk)
    back = reverse("accounts:me" if token.user == request.user else "accounts:tokens")

    def act() -> HttpResponse:
        revoke_token(token, by=request.user)
        messages.success(request, f"“{token}” is revoked.")
        return redirect(back)

    warning = f"Any program that uses this token of {token.user.email} is refused from now on, for good."
    return form_page(request, Form, act, heading=f"Revoke “{token}”?", warning=warning, button="Revoke", back=back)
