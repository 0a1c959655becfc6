"""Evidence in a private folder."""

import os
from typing import Any

from django.core.files import File
from django.core.files.storage import FileSystemStorage


class Storage(FileSystemStorage):
    def _save(self, name: str, content: File[Any]) -> str:
        saved: str = super()._save(name, content)  # type: ignore[misc]
        # The row that names the file is synced at commit, and must not outlive it in a power cut.
        with self.open(saved, "rb+") as file:
            os.fsync(file.fileno())
        return saved
