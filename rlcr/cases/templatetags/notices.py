from django import template

from rlcr.accounts.models import User
from rlcr.cases.models import Notice

register = template.Library()
MOST = 99


@register.simple_tag
def unread_count(user: User) -> int | str:
    """Counts only so far, because every page asks."""
    count = len(Notice.objects.visible_to(user).unread().order_by().values_list("pk")[: MOST + 1])
    return count if count <= MOST else f"{MOST}+"
