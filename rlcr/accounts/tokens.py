"""API tokens. They keep real time, even in a simulation."""

import hashlib
import secrets
from datetime import timedelta

from django.http import HttpRequest
from django.utils import timezone
from ninja.security import HttpBearer

from rlcr.accounts.models import Token, User


def _hash(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def issue_token(user: User, name: str, days: int = 365) -> str:
    """Make a token and return its secret, which cannot be shown again."""
    secret = f"rlcr_{secrets.token_urlsafe(32)}"
    expires_at = timezone.now() + timedelta(days=days)
    Token.objects.create(user=user, name=name, sha256=_hash(secret), expires_at=expires_at)
    return secret


class BearerToken(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> Token | None:
        live = Token.objects.filter(revoked_at=None, expires_at__gt=timezone.now(), user__is_active=True)
        found = live.select_related("user").filter(sha256=_hash(token)).first()
        if found:
            request.user = found.user
        return found
