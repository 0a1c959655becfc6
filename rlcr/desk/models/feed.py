import uuid
from typing import Self

from django.db import models

from rlcr.accounts.models import SC, User
from rlcr.cases.models import Entry


class FeedItemQuerySet(models.QuerySet["FeedItem"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(sc=None) if user.is_iso else self.filter(sc__in=user.sc_ids)


class FeedItem(models.Model):
    """A timeline entry in the change feed of one side. The two sides come to see it at different times."""

    entry = models.ForeignKey(Entry, models.PROTECT, related_name="feed_items")
    sc = models.ForeignKey(SC, models.PROTECT, null=True, related_name="+", db_index=False)  # Null: staff.
    cursor = models.UUIDField(default=uuid.uuid4, unique=True)  # Random: a count would betray hidden entries.
    round = models.BigIntegerField(null=True)  # Null until it is released.

    objects = FeedItemQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["sc", "round", "id"], name="feed_order"),
            models.Index(fields=["id"], condition=models.Q(round=None), name="feed_unreleased"),
        ]

    def __str__(self) -> str:
        return str(self.cursor)


class FeedRound(models.Model):
    """One row: the last round of items released."""

    number = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return f"Round {self.number}"
