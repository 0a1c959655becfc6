"""Evidence in a private S3 bucket."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from boto3.exceptions import Boto3Error
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from django.core.files import File
from storages.backends.s3 import S3Storage

from rlcr.rules.refusals import Unavailable

log = logging.getLogger(__name__)


@contextmanager
def _answering() -> Iterator[None]:
    try:
        yield
    except (Boto3Error, BotoCoreError, ClientError) as error:
        log.exception("The evidence store failed.")
        raise Unavailable("The evidence store is not answering. Try again in a minute.") from error


class Storage(S3Storage):  # type: ignore[misc]
    file_overwrite = False
    max_memory_size = 2**20  # The default holds a whole download in memory.
    client_config = Config(connect_timeout=2, read_timeout=10, retries={"mode": "standard", "max_attempts": 1})

    exists = _answering()(S3Storage.exists)
    size = _answering()(S3Storage.size)
    delete = _answering()(S3Storage.delete)
    _save = _answering()(S3Storage._save)

    @_answering()
    def _open(self, name: str, mode: str = "rb") -> File[Any]:
        opened: File[Any] = super()._open(name, mode)
        if "r" in mode:
            opened.seek(0)  # Fetch it now, while a failure can still be a page and not half a download.
        return opened

    def url(self, name: str) -> str:
        raise ValueError("Evidence has no address of its own: the site serves it to those who may see it.")
