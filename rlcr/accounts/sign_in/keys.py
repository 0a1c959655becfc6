from typing import Any

from django.contrib.auth.tokens import PasswordResetTokenGenerator


class LinkKeys(PasswordResetTokenGenerator):
    """The key in a password link. Whatever ends a user's sessions ends their links too."""

    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        return f"{super()._make_hash_value(user, timestamp)}:{user.sessions_ended}"
