"""Sending notices and digests by mail, at least once each."""

import logging
from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta

from django.conf import settings
from django.core.mail import get_connection
from django.db.models import F
from django.utils import timezone

from rlcr.cases.models import Digest, Notice
from rlcr.cases.notices.messages import message_for

logger = logging.getLogger(__name__)

BATCH = 1000
MOST_DOUBLINGS = 3  # No more, so that a decision is not long behind a mail server's return.


def send_due() -> None:
    """All over one connection."""
    connection = get_connection()
    try:
        for row in _claimed():
            reached = False
            try:
                connection.open()
                reached = True
                if message := message_for(row):
                    message.connection = connection
                    message.send()
            except Exception as error:
                logger.warning("%s %s was not mailed: %s", type(row).__name__, row.pk, type(error).__name__)
                if not reached:
                    return  # The rest would only wait for the same server. They stay due.
                with suppress(OSError):
                    connection.close()  # It may be broken, so the next mail opens another.
            else:
                mailed_at = timezone.now() if message else None
                type(row).objects.filter(pk=row.pk).update(mail_due_at=None, mailed_at=mailed_at)
    finally:
        with suppress(OSError):
            connection.close()


def _claimed() -> Iterator[Notice | Digest]:
    """Claiming moves the due time on, so a failure or a crash afterwards is simply tried again."""
    for model in (Notice, Digest):
        due = model.objects.filter(mail_due_at__lte=timezone.now())
        for row in due.select_related("user").order_by("mail_attempts", "id")[:BATCH]:
            wait = timedelta(seconds=settings.MAIL_RETRY_SECONDS * 2 ** min(row.mail_attempts, MOST_DOUBLINGS))
            claim = due.filter(pk=row.pk, mail_due_at=row.mail_due_at)
            if claim.update(mail_due_at=timezone.now() + wait, mail_attempts=F("mail_attempts") + 1):
                yield row
