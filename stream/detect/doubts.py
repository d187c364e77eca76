"""Warn where the format of a history was guessed, and its content suggests another."""

import re
from itertools import chain

from ..errors import HistoryError, warn
from ..history import HistorySource, Text
from ..io.json_text import from_json
from .documents import are_unrelated, deserves_warning

_DOCUMENT_END = re.compile(rb"\s*(?:</[\w:.-]+>\s*|[]}]\s*)++")


def warn_about_lines(name: str, history: HistorySource, sample: bytes) -> None:
    """`sample` is the start of the input."""
    first, last = next(history.pasts()).text, history.final.text
    final = last if isinstance(last, bytes) else last.encode(errors="surrogateescape")
    # The last line need only start as a string, since a truncated file is when the hint matters most.
    if final.startswith(b'"') and _is_json_string(first):
        warn(f"{name} is read as one version a line, but looks like JSON Lines; if it is, add --from jsonl")
    elif not final.strip(b" \t\x1a"):  # 0x1a ends a file in DOS
        warn(f"{name} ends in a line that looks empty but is not, and that line is read as the final version")
    elif _DOCUMENT_END.fullmatch(final):
        advice = "; if it is a list of versions, add --from json" * final.rstrip().endswith((b"]", b"}"))
        warn(f"{name} is read as one version a line, but ends like one XML, HTML or JSON document{advice}")
    elif sample.startswith(b'{"') and final.startswith(b'{"'):
        from ..records.fields import listed
        from ..records.json_records import first_keys

        fields = listed(first_keys(sample.decode(errors="replace")))
        warn(f"{name} is read as one version a line, but looks like records; to read one of {fields}, add --field")
    elif first in ("text", "content", "body") and not sample.startswith(str(first).encode(), sample.find(b"\n") + 1):
        warn(f'{name} is read as one version a line; if "{first!s}" is the header of a table, add --from csv')
    elif deserves_warning(sample):
        warn(
            f"{name} is read as one version a line, but looks like one document; for its history in git add --git,"
            " to compare two files name both (FILE FILE), or to keep this reading add --from lines"
        )


def _is_json_string(line: Text) -> bool:
    try:
        from_json(line, str)
    except HistoryError:
        return False
    return True


def warn_about_records(name: str, history: HistorySource, format: str) -> None:
    if are_unrelated(version.text for version in chain(history.pasts(), [history.final])):
        advice = f"if that is meant, add --from {format}"
        warn(f"{name} is read as one version a record, but their texts have little in common; {advice}")
