"""Recognise files that hold text in a form that bdiff does not read, and say how to get the text out."""

import re

from .inputs import Input

_HEAD_SIZE = 1 << 16
_SAVE_AS_CSV = "save it as CSV, with a header row and one version in each row"
_ZIP = rb"(?s)PK\x03\x04"

# Each has its start, its name, and what to do with it.
_KINDS = (
    (
        rb"%PDF-[0-9]\.[0-9] *[\r\n]",
        "a PDF",
        "get the text of each version out first, as with pdftotext",
    ),
    (
        rb"PAR1[\x00\x15]",
        "a Parquet file",
        "convert it first, as with duckdb -c \"COPY (FROM 'FILE.parquet') TO 'FILE.jsonl'\"",
    ),
    (
        rb"SQLite format 3\0",
        "an SQLite database",
        "export its table, as with sqlite3 -json FILE 'SELECT * FROM revisions' | bdiff --from json",
    ),
    (
        _ZIP + rb".{26}mimetypeapplication/vnd\.oasis\.opendocument\.spreadsheet",
        "an OpenDocument spreadsheet (.ods)",
        _SAVE_AS_CSV,
    ),
    (
        _ZIP + rb".{26}mimetype.{0,64}?application/vnd\.oasis\.opendocument\.text",
        "an OpenDocument text (.odt)",
        "save each version as plain text first, as with pandoc -t plain",
    ),
    (
        _ZIP + rb"(?:.*?PK\x03\x04)??.{26}word/",
        "a Word document (.docx)",
        "save each version as plain text first, as with pandoc -t plain",
    ),
    (_ZIP + rb"(?:.*?PK\x03\x04)??.{26}xl/", "an Excel workbook (.xlsx)", _SAVE_AS_CSV),
    (
        rb"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
        "a Microsoft Office file (.doc or .xls)",
        "save it as plain text or CSV first",
    ),
)
_STARTS = b"%PDF", b"PAR1", b"SQLi", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def foreign_format(source: Input) -> str | None:
    """A message, if the input is such a file."""
    if source.peek(4) not in _STARTS:
        return None
    head = source.peek(_HEAD_SIZE)
    messages = (
        f"{source.name} is {kind}, whose text bdiff cannot read; {advice}"
        for start, kind, advice in _KINDS
        if re.match(start, head)
    )
    return next(messages, None)
