"""What staff go by when they choose requests to audit."""

from django.db import models
from django.urls import reverse

from rlcr.accounts.models import SC, User
from rlcr.changes.models import AutomatedRequest
from rlcr.web.columns import DecimalColumn


class Indicators(models.Model):
    """What a request's values imply on the inputs of its first screening. Solving is slow, so it is kept."""

    request = models.OneToOneField(AutomatedRequest, models.CASCADE, primary_key=True)
    prices = models.JSONField()  # For each step or segment a string, or null where no price gives its value.
    is_gas = models.BooleanField()
    hub = models.CharField(max_length=100, blank=True)
    iso_price = DecimalColumn(null=True)
    hugs_threshold = models.BooleanField()

    def __str__(self) -> str:
        return f"Indicators of AR-{self.pk}"


class Sample(models.Model):
    """A random draw, with all that is needed to draw it again."""

    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    seed = models.CharField(max_length=100)
    sc = models.ForeignKey(SC, models.PROTECT, null=True, related_name="+")
    first_day = models.DateField()
    last_day = models.DateField()
    population = models.JSONField()  # The ids of the requests that could be drawn,
    drawn = models.JSONField()  # and of those that were.

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Sample {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("audits:sample", args=[self.pk])
