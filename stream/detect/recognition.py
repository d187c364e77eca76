"""Work out the format of a history from the name and the start of its input."""

from ..errors import HistoryError
from ..io.json_text import starts_like_json
from ..io.prolog import export_prolog
from ..options import Selection

_SUFFIXES = {"jsonl": "jsonl", "ndjson": "jsonl", "json": "json", "csv": "csv", "tsv": "tsv"}
RECORD_FORMATS = ("json", "csv", "tsv")
# A table or a record that names its text has one of these near its start. Few other inputs do, and they are spared
# the loading of the readers.
_TEXT_WORDS = "text", "content", "body", "markdown", '"*"', '"query"', ".*"
_HEADER_CHARACTERS = 1 << 12


def format_by_name(file_name: str) -> str | None:
    return _SUFFIXES.get(file_name.rpartition(".")[2].lower()) if "." in file_name else None


def format_by_content(head: str, field: str | None = None) -> str | None:
    """A format of records, if a key or a header names their text."""
    if starts_like_json(head):
        from ..records.json_records import names_text

        return "json" if field is not None or names_text(head) else None
    if field is not None:
        return "csv"
    if any(word in head[:_HEADER_CHARACTERS].lower() for word in _TEXT_WORDS):
        from ..records.table_header import starts_table

        return "csv" if starts_table(head) else None
    return None


def recognise(head: str, name: str, file_name: str, selection: Selection, encoding: str | None) -> str:
    """`head` is the start of the text, and `file_name` has no suffix of compression. `jsonl` is only for strings."""
    format = selection.format
    if format in ("auto", "mediawiki"):
        if export_prolog(head):
            return "mediawiki"
        if format != "auto" or head.lstrip().startswith("<?xml") or file_name.lower().endswith(".xml"):
            advice = "; if it has one version a line, add --from lines" * (format == "auto")
            if encoding is not None:
                advice = f" when read as {encoding}"
            raise HistoryError(f"{name} is not a MediaWiki export: it does not start with <mediawiki>{advice}")
        format = (
            format_by_name(file_name)
            or format_by_content(head, selection.field)
            or ("lines" if selection.dialect == "auto" else "csv")
        )
    return "json" if format == "jsonl" and head.lstrip().startswith(("{", "[")) else format
