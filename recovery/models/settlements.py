from django.db import models
from django.urls import reverse

from audits.models import Correction
from rlcr.accounts.models import User


class SettlementsFile(models.Model):
    """What was sent to Settlements, byte for byte. It is never changed."""

    number = models.PositiveIntegerField(primary_key=True)  # From 1, with no gaps.
    layout = models.PositiveSmallIntegerField()
    made_at = models.DateTimeField()
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    items = models.PositiveIntegerField()
    content = models.BinaryField()
    sha256 = models.CharField(max_length=64)

    class Meta:
        ordering = ["-number"]

    def __str__(self) -> str:
        return f"settlements-{self.number:05}.csv"

    def get_absolute_url(self) -> str:
        return reverse("recovery:settlements_file", args=[self.number])


class SentCorrection(models.Model):
    file = models.ForeignKey(SettlementsFile, models.PROTECT, related_name="corrections")
    correction = models.ForeignKey(Correction, models.PROTECT, related_name="+", db_index=False)
    reversal = models.BooleanField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["correction", "reversal"], name="sent_once")]

    def __str__(self) -> str:
        return f"Correction {self.correction_id} in file {self.file_id}"
