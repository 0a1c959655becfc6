from datetime import datetime, timedelta

from django.db import models
from django.utils import timezone


class SiteClock(models.Model):
    """The one row that says whether this site is a simulation, and if so what time it is there."""

    simulation = models.BooleanField()
    set_to = models.DateTimeField(null=True)  # Until it is set, a simulation keeps real time.
    running_since = models.DateTimeField(null=True)  # Real time; null while the clock stands.

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_site_clock")]

    def __str__(self) -> str:
        return "Simulation clock" if self.simulation else "Real clock"

    def read(self, ago: timedelta = timedelta()) -> datetime:
        """What it showed so long ago, in real time."""
        real = timezone.now() - ago
        if self.set_to is None:
            return real
        return self.set_to + max(real - self.running_since, timedelta()) if self.running_since else self.set_to
