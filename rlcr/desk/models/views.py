from typing import Self

from django.db import models
from django.db.models import Q

from rlcr.accounts.models import SC, User


class SavedViewQuerySet(models.QuerySet["SavedView"]):
    def visible_to(self, user: User) -> Self:
        own_side = Q(for_staff=True) if user.is_iso else Q(sc__in=user.sc_ids)
        return self.filter(Q(owner=user) | own_side)


class SavedView(models.Model):
    """A queue's filters under a name: the owner's alone, or shared with staff or with one SC."""

    owner = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(max_length=60)
    query = models.TextField()
    for_staff = models.BooleanField(default=False)
    sc = models.ForeignKey(SC, models.PROTECT, null=True, related_name="+")

    objects = SavedViewQuerySet.as_manager()

    class Meta:
        ordering = ["name", "id"]
        constraints = [models.UniqueConstraint(fields=["owner", "name"], name="one_view_a_name")]

    def __str__(self) -> str:
        return self.name
