"""Puts what people change on allauth's pages in the access log."""

from typing import Any

from allauth.account import signals as passwords
from allauth.mfa import signals as two_step
from django.dispatch import Signal, receiver

from rlcr.accounts.activity import log_activity
from rlcr.accounts.models import User

ACTIONS = {
    passwords.password_set: "set password",
    passwords.password_changed: "changed password",
    passwords.password_reset: "set password by link",
    two_step.authenticator_added: "added second step",
    two_step.authenticator_removed: "removed second step",
    two_step.authenticator_reset: "renewed second step",
}


@receiver(list(ACTIONS))
def log_change(signal: Signal, user: User, authenticator: Any = None, **kwargs: Any) -> None:
    log_activity(user, ACTIONS[signal], user, **({"kind": authenticator.type} if authenticator else {}))
