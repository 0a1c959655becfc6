"""An uploaded file waits here between its preview and its confirmation."""

from datetime import timedelta

from django.core.files.uploadedfile import UploadedFile
from django.db.models import Q
from django.utils import timezone

from rlcr.accounts.access import require
from rlcr.accounts.models import Role, User
from rlcr.market.models import PendingFile
from rlcr.tables import check_size

KEPT_FOR = timedelta(days=1)


def keep(upload: UploadedFile, *, by: User, replacing: int | None = None) -> PendingFile:
    require(by, Role.MANAGER)
    check_size(upload.size or 0)
    for old in PendingFile.objects.filter(Q(at__lt=timezone.now() - KEPT_FOR) | Q(by=by, pk=replacing)):
        discard(old)
    return PendingFile.objects.create(by=by, name=upload.name or "", file=upload)


def discard(pending: PendingFile) -> None:
    pending.file.delete(save=False)
    pending.delete()
