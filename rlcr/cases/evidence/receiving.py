"""How an upload gets from the wire to a temporary file: refused early if too large, and with its own name."""

import re
from typing import Any

from django.core.files.uploadhandler import FileUploadHandler, TemporaryFileUploadHandler
from django.http import HttpRequest, HttpResponseBase
from django.http.multipartparser import MultiPartParser
from django.urls import reverse

from rlcr.clock.middleware import Handler
from rlcr.rules.refusals import TooLarge
from rlcr.tables.limits import MAX_BYTES, MB
from rlcr.web.errors import ErrorMiddleware
from rlcr.web.problems import problem

LARGEST_FORM = 5 * MAX_BYTES  # Without JavaScript, a form brings all of its files at once.


def refuse_oversize(get_response: Handler) -> Handler:
    """Answer 413 from the declared length, before any of the body is read."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        declared = str(request.META.get("CONTENT_LENGTH") or "")
        length = int(declared) if declared.isdecimal() else 0
        if length <= MAX_BYTES + MB:  # With room for the other fields.
            return get_response(request)
        cause = f"This is {length // MB:,} MB, and the limit for a file is {MAX_BYTES // MB} MB. Split it."
        if request.path.startswith("/api/") or request.path == reverse("cases:upload"):
            return problem(413, cause)
        if length <= LARGEST_FORM:
            return get_response(request)
        return ErrorMiddleware(get_response).process_exception(request, TooLarge(cause))  # type: ignore[return-value]

    return middleware


class _Parser(MultiPartParser):
    def sanitize_file_name(self, file_name: str) -> str | None:
        """Django's own turns `gas&notes` into `gas¬es`, and drops the thin space in a Mac's screenshots."""
        name = re.split(r"[/\\]", file_name.replace("%22", '"'))[-1]  # Browsers send a quotation mark so.
        # Control characters go, and those that reverse text to disguise an extension.
        name = re.sub(r"[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]", "", name)
        return None if name in ("", ".", "..") else name


class _ToDisk(TemporaryFileUploadHandler):
    def new_file(self, field_name: str, file_name: str, *args: Any, **kwargs: Any) -> None:
        super().new_file(field_name, "file", *args, **kwargs)  # The disk may not take the real name.
        self.file.name = file_name


class UploadHandler(FileUploadHandler):
    def handle_raw_input(
        self, input_data: Any, meta: Any, length: int, boundary: Any, encoding: str | None = None
    ) -> Any:
        return _Parser(meta, input_data, [_ToDisk(self.request)], encoding).parse()
