import uuid
from typing import Self

from django.db import models
from django.db.models import Q

from rlcr.accounts.models import SC, User
from rlcr.cases.models.case import Case


class NoticeQuerySet(models.QuerySet["Notice"]):
    def visible_to(self, user: User) -> Self:
        """Someone who has left an SC, or the ISO, loses the notices that they had there."""
        if user.is_iso:
            return self.filter(user=user, sc=None)
        return self.filter(user=user, sc__in=list(user.sc_roles))


class Notice(models.Model):
    """A message to one person, shown in the app and sent by mail."""

    class Kind(models.TextChoices):
        DECISION = "decision"
        ACTION_REQUIRED = "action_required", "Action required"
        REMINDER = "reminder"
        ESCALATION = "escalation"
        UPDATE = "update"
        COMMENT = "comment"
        ASSIGNMENT = "assignment"
        MARKET = "market", "Prices and thresholds"

    LEGAL = frozenset({Kind.DECISION, Kind.ACTION_REQUIRED})  # These cannot be switched off.

    user = models.ForeignKey(User, models.PROTECT, related_name="notices")
    sc = models.ForeignKey(SC, models.PROTECT, null=True, related_name="+")  # Null: sent to them as staff.
    case = models.ForeignKey(Case, models.PROTECT, null=True, related_name="notices")
    kind = models.CharField(max_length=20, choices=Kind)
    text = models.TextField()
    link = models.CharField(max_length=500)
    at = models.DateTimeField()
    read_at = models.DateTimeField(null=True)
    once = models.CharField(max_length=200, blank=True)  # A person gets one notice with this key, ever.

    # Delivery keeps real time.
    message_id = models.UUIDField(default=uuid.uuid4)
    mail_due_at = models.DateTimeField(null=True)  # Null: sent, or not to be.
    mail_attempts = models.PositiveIntegerField(default=0)
    mailed_at = models.DateTimeField(null=True)

    objects = NoticeQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["once", "user"], condition=~Q(once=""), name="told_once")
        ]
        indexes = [
            models.Index(fields=["mail_due_at"], condition=Q(mail_due_at__isnull=False), name="unsent_mail")
        ]

    def __str__(self) -> str:
        return self.text
