from django.db import models
from django.utils import timezone

from rlcr.accounts.models import User


class Whose(models.TextChoices):
    ALL = "all", "All deadlines"
    ISO = "iso", "The ISO's"
    SC = "sc", "The SC's"
    MINE = "mine", "Cases assigned to you"

    @classmethod
    def open_to(cls, user: User) -> list["Whose"]:
        """Who has a case is the ISO's own affair."""
        return list(cls) if user.is_iso else [cls.ALL, cls.SC, cls.ISO]


class Subscription(models.Model):
    """A person's private calendar feed. Only the hash of its key is kept."""

    user = models.OneToOneField(User, models.CASCADE, related_name="+")
    whose = models.CharField(max_length=10, choices=Whose)
    sha256 = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Calendar feed of {self.user}"
