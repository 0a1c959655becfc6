"""Sending notices by mail, at least once each."""

import logging
import textwrap
from datetime import timedelta
from email.utils import parseaddr

from django.conf import settings
from django.core.mail import EmailMessage
from django.db.models import F
from django.utils import timezone

from rlcr.cases.models import Notice

logger = logging.getLogger(__name__)


def send_due() -> None:
    due = Notice.objects.filter(mail_due_at__lte=timezone.now())
    for notice in due.select_related("user", "case").order_by("mail_attempts", "id")[:1000]:
        # Claiming moves the due time on, so a failure or a crash from here is simply tried again.
        claim = due.filter(pk=notice.pk, mail_due_at=notice.mail_due_at)
        retry_at = timezone.now() + timedelta(seconds=settings.MAIL_RETRY_SECONDS)
        if not claim.update(mail_due_at=retry_at, mail_attempts=F("mail_attempts") + 1):
            continue
        still_theirs = Notice.objects.visible_to(notice.user).filter(pk=notice.pk).exists()
        try:
            if still_theirs:
                _message(notice).send()
        except Exception as error:
            logger.warning("Notice %s was not mailed: %s", notice.pk, type(error).__name__)
        else:
            mailed_at = timezone.now() if still_theirs else None
            Notice.objects.filter(pk=notice.pk).update(mail_due_at=None, mailed_at=mailed_at)


def _message(notice: Notice) -> EmailMessage:
    about = f"[{notice.case.ref}] " if notice.case else ""
    subject = textwrap.shorten(f"{about}{notice.get_kind_display()}: {notice.text}", 120, placeholder=" ...")
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2]
    return EmailMessage(
        subject,
        f"{notice.text}\n\n{settings.SITE_URL}{notice.link}\n",
        to=[notice.user.email],
        headers={"Message-ID": f"<{notice.message_id}@{domain}>", "Auto-Submitted": "auto-generated"},
    )
