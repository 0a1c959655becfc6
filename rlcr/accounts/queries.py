from datetime import date

from allauth.mfa.models import Authenticator
from allauth.mfa.utils import is_mfa_enabled
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.shortcuts import get_object_or_404

from rlcr.accounts.access import require
from rlcr.accounts.models import SC, Activity, Membership, Role, SignInPolicy, User


def sc_for(reader: User, scid: str) -> SC:
    return get_object_or_404(SC.objects.visible_to(reader), scid__iexact=scid)


def users_for(reader: User, q: str = "", role: str = "", sc: SC | None = None) -> QuerySet[User]:
    """Only an admin lists users. Each comes with `two_step` and their memberships."""
    require(reader, Role.ADMIN)
    users = User.objects.filter(Q(email__icontains=q) | Q(name__icontains=q))
    memberships = Membership.objects.filter(user=OuterRef("pk"))
    if sc:
        memberships = memberships.filter(sc=sc)
        users = users.filter(Exists(memberships))
    if role:
        users = users.filter(Q(iso_role=role) | Exists(memberships.filter(role=role)))
    two_step = Exists(Authenticator.objects.filter(user=OuterRef("pk"), type="totp"))
    return users.annotate(two_step=two_step).prefetch_related("memberships__sc")


def user_for(reader: User, pk: int) -> User:
    return get_object_or_404(users_for(reader), pk=pk)


def owes_two_step(user: User) -> bool:
    """Whether the policy binds someone who has yet to set up two-step sign-in."""
    return SignInPolicy.current().binds(user) and not is_mfa_enabled(user, ["totp"])


def activity_for(
    reader: User, q: str = "", first_day: date | None = None, last_day: date | None = None
) -> QuerySet[Activity]:
    require(reader, Role.ADMIN)
    lines = Activity.objects.select_related("user")
    for word in q.split()[:10]:
        who = Q(user__email__icontains=word) | Q(user__name__icontains=word)
        lines = lines.filter(who | Q(action__icontains=word) | Q(subject__icontains=word))
    if first_day:
        lines = lines.filter(at__date__gte=first_day)
    return lines.filter(at__date__lte=last_day) if last_day else lines
