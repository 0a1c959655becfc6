"""Resources and what is registered for them. An SC may read only what was its own."""

from datetime import date
from decimal import Decimal

from django.db import models
from django.db.models import Exists, OuterRef, Subquery
from django.db.models.functions import Coalesce
from django.urls import reverse

from rlcr.accounts.models import SC, Reader, User
from rlcr.market.models.columns import MARKETS, FiguresColumn
from rlcr.market.models.prices import FuelRegion
from rlcr.market.models.versions import last_date
from rlcr.rules.exact import ZERO
from rlcr.web.columns import DecimalColumn

GAS = "GAS"


class ResourceQuerySet(models.QuerySet["Resource"]):
    def visible_to(self, user: User | Reader, on: date | None = None) -> "ResourceQuerySet":
        """A resource can change SC, so anything about a trade date must pass that date as `on`."""
        if user.is_iso:
            return self.all()
        versions = MasterFile.objects.visible_to(user)
        return self.filter(pk__in=(versions if on is None else versions.in_force(on)).values("resource"))


class Resource(models.Model):
    res_id = models.CharField("resource ID", max_length=64, unique=True)

    objects = ResourceQuerySet.as_manager()

    class Meta:
        ordering = ["res_id"]

    def __str__(self) -> str:
        return self.res_id

    def get_absolute_url(self) -> str:
        return reverse("market:resource", args=[self.res_id])


class CommitmentCosts(models.TextChoices):
    PROXY = "proxy"
    REGISTERED = "registered"


class DebOption(models.TextChoices):
    VARIABLE = "variable", "Variable cost"
    NEGOTIATED = "negotiated"
    LMP = "lmp", "LMP-based"
    HYDRO = "hydro"
    NONE = "none", "No default energy bid"


class MasterFileQuerySet(models.QuerySet["MasterFile"]):
    def visible_to(self, user: User | Reader) -> "MasterFileQuerySet":
        return self.all() if user.is_iso else self.filter(sc__in=user.sc_ids)

    def in_force(self, day: date | OuterRef) -> "MasterFileQuerySet":
        """The version of each resource, or of each of its configurations, that holds on that day."""
        latest = last_date(MasterFile.objects.all(), "effective_date", day, "resource", "configuration")
        return self.filter(effective_date=latest, retired=False)


class MasterFile(models.Model):
    """One resource, or one configuration of it, from a date until its next version.

    The configurations in force on a day agree on everything in `WHOLE_RESOURCE`. They rank by Pmin.
    """

    WHOLE_RESOURCE = [
        "sc",
        "fuel_type",
        "fuel_region",
        "rmr",
        "non_resource_specific",
        "commitment_costs",
        "deb_option",
    ]

    resource = models.ForeignKey(Resource, models.PROTECT, related_name="versions", db_index=False)
    configuration = models.CharField(max_length=64, blank=True)  # Blank unless the resource is multi-stage.
    effective_date = models.DateField()
    retired = models.BooleanField(default=False)

    sc = models.ForeignKey(SC, models.PROTECT, related_name="master_file")
    fuel_type = models.CharField(max_length=20)
    fuel_region = models.ForeignKey(FuelRegion, models.PROTECT, null=True, related_name="master_file")
    rmr = models.BooleanField(default=False)
    non_resource_specific = models.BooleanField(default=False)
    commitment_costs = models.CharField(max_length=20, choices=CommitmentCosts, default=CommitmentCosts.PROXY)
    deb_option = models.CharField(max_length=20, choices=DebOption, default=DebOption.VARIABLE)

    ghg_jurisdiction = models.CharField(max_length=20, blank=True)  # Blank: no obligation.
    ghg_emission_rate = DecimalColumn(default=ZERO, shown_places=0)  # t/MMBtu
    min_load_oc = DecimalColumn(default=ZERO)
    energy_oc = DecimalColumn(default=ZERO)
    fmu_adder = DecimalColumn(default=ZERO)
    # Null where not given, since a configuration then takes the next lower one's.
    vom = DecimalColumn(null=True)
    min_load_cost = DecimalColumn(null=True)
    min_load_mma = DecimalColumn(null=True)
    startup_mma = DecimalColumn(null=True)
    startup_oc = DecimalColumn(null=True)
    electricity_price = DecimalColumn(null=True)
    transition_oc = DecimalColumn(default=ZERO)  # For a transition into this configuration.

    # Pmin to Pmax. Each of the other two is empty or as long as `mw`.
    mw = FiguresColumn()
    heat_rate = FiguresColumn()  # Average, Btu/kWh.
    avg_cost = FiguresColumn()  # Average, $/MWh.

    # Up to three steps, hottest first. Each of the others is empty or as long as `down_time`.
    down_time = FiguresColumn()  # Minutes.
    startup_time = FiguresColumn()  # Minutes.
    startup_fuel = FiguresColumn()  # MMBtu.
    startup_cost = FiguresColumn()  # The fuel cost of a start, for other fuels than gas.
    startup_aux = FiguresColumn()  # MWh.

    # The levels themselves, where commitment costs are registered.
    registered_min_load = DecimalColumn(null=True)
    registered_startup = FiguresColumn()
    registered_transition = DecimalColumn(null=True)  # Into this configuration.

    objects = MasterFileQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["resource", "configuration", "effective_date"], name="one_master_file_version"
            )
        ]

    def __str__(self) -> str:
        return f"{self.resource} {self.configuration}".strip() + f" from {self.effective_date}"

    @property
    def pmin(self) -> Decimal:
        return self.mw[0] if self.mw else ZERO

    @property
    def pmax(self) -> Decimal:
        return self.mw[-1] if self.mw else ZERO


def _owned(user: User, day: str) -> models.Q:
    """Rows whose resource was the user's on the date in that column."""
    if user.is_iso:
        return models.Q()
    own = MasterFile.objects.visible_to(user).in_force(OuterRef(day))
    return models.Q(Exists(own.filter(resource=OuterRef("resource"))))


class BidQuerySet(models.QuerySet["DefaultEnergyBid"]):
    def visible_to(self, user: User) -> "BidQuerySet":
        return self.filter(_owned(user, "effective_date"))

    def made_for(self, sc: OuterRef | Subquery) -> "BidQuerySet":
        """A curve is for the SC that had the resource when it began, or else for the resource's first."""
        scs = MasterFile.objects.filter(resource=OuterRef("resource"), retired=False).values("sc")
        then = scs.filter(effective_date__lte=OuterRef("effective_date")).order_by("-effective_date")
        return self.alias(sc=Coalesce(Subquery(then[:1]), Subquery(scs.order_by("effective_date")[:1]))).filter(sc=sc)


class DefaultEnergyBid(models.Model):
    """A negotiated, LMP-based or hydro curve, made elsewhere. It holds until the next one, or the next SC."""

    resource = models.ForeignKey(Resource, models.PROTECT, related_name="energy_bids", db_index=False)
    configuration = models.CharField(max_length=64, blank=True)
    market = models.CharField(max_length=3, blank=True, choices=MARKETS)  # Blank: both.
    effective_date = models.DateField()
    first_hour = models.PositiveSmallIntegerField(default=1)  # On the effective date; for a same-day update.
    mw = FiguresColumn()
    price = FiguresColumn()  # One for each segment, so one fewer than `mw`.

    objects = BidQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["resource", "configuration", "market", "effective_date", "first_hour"],
                name="one_default_energy_bid",
            )
        ]

    def __str__(self) -> str:
        return f"Default energy bid of {self.resource} from {self.effective_date}"


class ScalarQuerySet(models.QuerySet["FeedbackScalar"]):
    def visible_to(self, user: User) -> "ScalarQuerySet":
        return self.filter(_owned(user, "first_day"))

    def in_force(self, day: date) -> "ScalarQuerySet":
        return self.filter(first_day__lte=day, last_day__gte=day)


class FeedbackScalar(models.Model):
    """Scales one resource's thresholds for a period (O.1.2.5). A resource's periods never overlap."""

    resource = models.ForeignKey(Resource, models.PROTECT, related_name="feedback_scalars", db_index=False)
    first_day = models.DateField()
    last_day = models.DateField()
    scalar = DecimalColumn()
    reason = models.CharField(max_length=500, blank=True)

    objects = ScalarQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["resource", "first_day"], name="one_feedback_scalar")]

    def __str__(self) -> str:
        return f"Feedback scalar of {self.resource} from {self.first_day}"
