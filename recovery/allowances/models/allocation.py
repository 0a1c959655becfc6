from decimal import Decimal
from typing import Self

from django.db import models
from django.urls import reverse

from recovery.allowances.models.period import say_period
from rlcr.accounts.models import SC, User
from rlcr.rules.allowance.allocation import Method
from rlcr.web.columns import DecimalColumn


class AllocationQuerySet(models.QuerySet["Allocation"]):
    def visible_to(self, user: User) -> Self:
        return self.all() if user.is_iso else self.none()


class Allocation(models.Model):
    """The approved allowances shared out by both methods, until a manager issues it by one."""

    prepared_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    prepared_at = models.DateTimeField()
    file_name = models.CharField(max_length=255)
    file_sha256 = models.CharField(max_length=64)
    basis = models.CharField(max_length=64)  # A digest of the allowances, to notice if they change.
    claims = models.JSONField()  # Their references.
    first_day = models.DateField()
    last_day = models.DateField()
    allowance = DecimalColumn(decimal_places=2)
    warnings = models.JSONField(default=list)
    no_buyer = models.JSONField()  # For each method, the hours that nobody pays for.
    overclaimed = models.JSONField()  # The hours in which a seller claims on more than its net sales.

    method = models.CharField(max_length=10, blank=True, choices=[(m.value, m.label) for m in Method])
    issued_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    issued_at = models.DateTimeField(null=True)

    objects = AllocationQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Allocation {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("allowances:allocation", args=[self.pk])

    @property
    def period(self) -> str:
        return say_period(self.first_day, self.last_day)

    def unallocated(self, method: str) -> Decimal:
        return sum((Decimal(hour["allowance"]) for hour in self.no_buyer[method]), Decimal("0.00"))


class StatementQuerySet(models.QuerySet["Statement"]):
    def visible_to(self, user: User) -> Self:
        """A participant sees its own, once issued, and by the chosen method alone."""
        if user.is_iso:
            return self.all()
        return self.issued().filter(participant__in=SC.objects.visible_to(user).values("scid"))

    def issued(self) -> Self:
        return self.filter(method=models.F("allocation__method"))


class Statement(models.Model):
    """What one participant pays under one method."""

    allocation = models.ForeignKey(Allocation, models.PROTECT, related_name="statements")
    participant = models.CharField(max_length=20, db_index=True)  # An SCID, though it may have no users yet.
    method = models.CharField(max_length=10, choices=[(m.value, m.label) for m in Method])
    pays_on_gross = models.BooleanField()
    amount = DecimalColumn(decimal_places=2)
    # A nine-month statement has 6,000 lines, so they are kept as one CSV text, not as rows.
    lines = models.TextField()

    objects = StatementQuerySet.as_manager()

    class Meta:
        ordering = ["-allocation_id", "participant"]
        constraints = [models.UniqueConstraint(fields=["allocation", "participant", "method"], name="one_statement")]

    def __str__(self) -> str:
        return f"Statement for {self.participant}"

    def get_absolute_url(self) -> str:
        return reverse("allowances:statement", args=[self.pk])

    @property
    def is_issued(self) -> bool:
        return self.method == self.allocation.method
