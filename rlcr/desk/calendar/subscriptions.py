"""The key to a private calendar feed. Like an API token, it keeps real time."""

import secrets

from django.db import transaction
from django.utils import timezone

from rlcr.accounts.activity import log_activity
from rlcr.accounts.models import User
from rlcr.accounts.tokens import hash_of
from rlcr.desk.models import Subscription
from rlcr.rules.refusals import NotFound


@transaction.atomic
def subscribe(user: User, whose: str) -> str:
    """The new key, which cannot be shown again. Any earlier one stops working."""
    key = secrets.token_urlsafe(32)
    fields = {"whose": whose, "sha256": hash_of(key), "created_at": timezone.now()}
    Subscription.objects.update_or_create(user=user, defaults=fields)
    log_activity(user, "made calendar feed", user)
    return key


@transaction.atomic
def unsubscribe(user: User) -> None:
    deleted, _ = Subscription.objects.filter(user=user).delete()
    if deleted:
        log_activity(user, "revoked calendar feed", user)


def subscription_with(key: str) -> Subscription:
    found = Subscription.objects.filter(sha256=hash_of(key)).select_related("user").first()
    if found is None or not (found.user.is_iso or found.user.sc_roles):
        raise NotFound("There is no such calendar.")
    return found
