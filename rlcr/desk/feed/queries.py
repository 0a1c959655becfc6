from uuid import UUID

from django.db.models import QuerySet

from rlcr.accounts.models import User
from rlcr.desk.models import FeedItem
from rlcr.rules.refusals import Refusal


def items_after(cursor: UUID | None, user: User) -> QuerySet[FeedItem]:
    items = FeedItem.objects.visible_to(user).filter(round__isnull=False)
    if cursor:
        # Not only the visible: someone who leaves one of their SCs keeps their place.
        last = FeedItem.objects.filter(cursor=cursor, round__isnull=False).first()
        if last is None:
            raise Refusal("This site gave no such cursor. Leave it out to start again.", field="cursor")
        items = items.filter(round__gte=last.round).exclude(round=last.round, pk__lte=last.pk)
    return items.select_related("entry__case__sc").order_by("round", "pk")
