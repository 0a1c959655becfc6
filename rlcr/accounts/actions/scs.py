import re

from django.db import transaction

from rlcr.accounts.access import require_admin
from rlcr.accounts.activity import log_activity, save_changes
from rlcr.accounts.models import SC, User
from rlcr.rules.refusals import Conflict, Refusal


def _find_or_add(scid: str, by: User | None, field: str, **facts: object) -> tuple[SC, bool]:
    scid = scid.strip()
    if known := SC.objects.filter(scid__iexact=scid).first():
        return known, False
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,19}", scid):
        raise Refusal("An SCID is 1 to 20 letters, digits, hyphens or underscores, such as ABC1.", field=field)
    sc, new = SC.objects.get_or_create(scid=scid.upper(), defaults=facts)
    if new:
        log_activity(by, "added SC", sc, **facts)
    return sc, new


def sc_named(scid: str, *, by: User | None = None) -> SC:
    """The SC with this SCID, whatever its case, made if it is new. The caller authorises."""
    return _find_or_add(scid, by, "sc")[0]


@transaction.atomic
def add_sc(scid: str, *, by: User | None, name: str = "", market_based_rates: bool = True) -> SC:
    require_admin(by)
    sc, new = _find_or_add(scid, by, "scid", name=name, market_based_rates=market_based_rates)
    if not new:
        raise Conflict(f"{sc} is already here. Choose another SCID, or change that SC.", field="scid")
    return sc


@transaction.atomic
def change_sc(sc: SC, *, by: User | None, name: str | None = None, market_based_rates: bool | None = None) -> SC:
    require_admin(by)
    [sc] = SC.objects.filter(pk=sc.pk).lock()
    if changes := save_changes(sc, name=name, market_based_rates=market_based_rates):
        log_activity(by, "changed SC", sc, **changes)
    return sc
