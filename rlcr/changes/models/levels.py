"""What follows a threshold update. The thresholds themselves are worked out from prices, never read here."""

from typing import Self

from django.db import models

from rlcr.accounts.models import SC, User
from rlcr.changes.models.manual import ManualRequest
from rlcr.market.models import Hub, Resource
from rlcr.rules.markets import MARKET_CHOICES
from rlcr.web.columns import DecimalColumn


class ThresholdUpdate(models.Model):
    """An update that SCs have been told of (O.1.2.4)."""

    hub = models.ForeignKey(Hub, models.CASCADE, related_name="+")
    trade_date = models.DateField(db_index=True)
    price = DecimalColumn(null=True)  # Null: the update before it no longer stands.
    first_hour = models.PositiveSmallIntegerField()
    told_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Threshold update at {self.hub} on {self.trade_date}"


class HydroQuerySet(models.QuerySet["HydroRecalculation"]):
    def visible_to(self, user: User) -> Self:
        return self.all() if user.is_iso else self.filter(sc__in=user.sc_ids)


class HydroRecalculation(models.Model):
    """A hydro default energy bid to be made again, elsewhere, at a new gas price (O.1.2.4.1, 30.11.6)."""

    resource = models.ForeignKey(Resource, models.PROTECT, related_name="+")
    sc = models.ForeignKey(SC, models.PROTECT, related_name="+")
    hub = models.ForeignKey(Hub, models.PROTECT, related_name="+")
    trade_date = models.DateField(db_index=True)
    market = models.CharField(max_length=3, choices=MARKET_CHOICES)
    first_hour = models.PositiveSmallIntegerField()
    price = DecimalColumn()
    # The verified request whose price the SC asked for. Null: the hub was updated.
    request = models.ForeignKey(ManualRequest, models.PROTECT, null=True, related_name="hydro_recalculations")
    asked_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    listed_at = models.DateTimeField()
    done_at = models.DateTimeField(null=True)  # When a new curve was imported.

    objects = HydroQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(fields=["request", "resource"], name="one_hydro_ask")]

    def __str__(self) -> str:
        return f"Hydro default energy bid of {self.resource} for {self.trade_date}"
