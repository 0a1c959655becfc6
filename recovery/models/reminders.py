from django.db import models


class ReminderRound(models.Model):
    """One business day's reminders of costs still recoverable. Its row makes the round happen once."""

    day = models.DateField(primary_key=True)
    # By SC and stage, the last trade date that a reminder has covered. Each round carries it forward.
    covered = models.JSONField(default=dict)

    def __str__(self) -> str:
        return f"Reminders of {self.day}"
