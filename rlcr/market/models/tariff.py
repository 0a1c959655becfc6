"""Where staff have departed from the tariff's numbers and the standard holidays."""

from django.db import models


class ParameterValue(models.Model):
    name = models.CharField(max_length=64)  # A field of `rlcr.rules.parameters.Parameters`.
    effective_date = models.DateField()
    value = models.CharField(max_length=40)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["name", "effective_date"], name="one_parameter_value")]

    def __str__(self) -> str:
        return f"{self.name} from {self.effective_date}"


class Holiday(models.Model):
    day = models.DateField(unique=True)
    name = models.CharField(max_length=100, blank=True)
    removed = models.BooleanField(default=False)  # A standard holiday that is a business day after all.

    def __str__(self) -> str:
        return f"{self.name or 'Holiday'} on {self.day}"
