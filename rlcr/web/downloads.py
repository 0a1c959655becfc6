"""Tables as downloads."""

import tempfile
from itertools import chain

from django.http import FileResponse, StreamingHttpResponse
from django.utils.http import content_disposition_header

from rlcr.tables import Sheet, csv_chunks, write_xlsx


def table_download(filename: str, *sheets: Sheet) -> StreamingHttpResponse:
    """A workbook if the name ends in .xlsx; otherwise the one sheet as CSV."""
    if filename.endswith(".xlsx"):
        file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
        write_xlsx(file, sheets)
        file.seek(0)
        kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
        return FileResponse(file, as_attachment=True, filename=filename, content_type=kind)
    (sheet,) = sheets
    # Without the byte-order mark, Excel reads UTF-8 as the local code page.
    chunks = chain(["\ufeff"], csv_chunks(sheet.headers, sheet.rows))
    response = StreamingHttpResponse(chunks, content_type="text/csv; charset=utf-8")
    response["Content-Disposition"] = content_disposition_header(True, filename) or "attachment"
    return response
