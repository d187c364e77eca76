"""Warn where the format of a history was guessed, and its content suggests another."""

import re
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from itertools import chain

from ..errors import HistoryError, warn
from ..history import HistorySource, Text
from ..io.compression import unpacked, without_compression_suffix
from ..io.encoding import head_of
from ..io.inputs import is_regular_file, open_input
from ..io.json_text import from_json
from .documents import are_unrelated, deserves_warning
from .recognition import format_by_content, format_by_name

_DOCUMENT_END = re.compile(rb"\s*(?:</[\w:.-]+>\s*|[]}]\s*)++")


def _numbered_rows(sample: bytes) -> list[bytes]:
    """The cells of the first line, if it and others start with ids that rise or fall, as a database writes them."""
    if not (start := re.match(rb"[0-9]{1,18}([\t|,])(?! )", sample)):
        return []
    ids = list(map(int, re.findall(rb"(?m)^([0-9]{1,18})%b" % re.escape(start[1]), sample)))
    is_ordered = len(ids) > 1 and sorted(set(ids)) in (ids, ids[::-1])
    return sample.partition(b"\n")[0].split(start[1]) if is_ordered else []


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
    elif found := _numbered_rows(sample):
        from ..records.table_dialect import EscapeEvidence

        (escapes := EscapeEvidence()).note(sample if sample.startswith(b"\t", len(found[0])) else b"")
        flags = f"--from csv --field {max(range(len(found)), key=lambda k: len(found[k])) + 1}"
        flags += " --dialect escaped" * escapes.may_be_escaped
        warn(f"{name} is read as one version a line, but looks like a table with no header; if it is, add {flags}")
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


def warn_if_histories(files: Sequence[str]) -> None:
    """For files that are about to be read as one version each."""
    for path in files[:1] if all(format_by_name(without_compression_suffix(path)) for path in files) else ():
        with ExitStack() as resources, suppress(HistoryError, OSError):
            head = head_of(unpacked(open_input(path, resources), resources)[0], None) if is_regular_file(path) else ""
            format = format_by_name(without_compression_suffix(path))
            if (format == "jsonl" and head.startswith('"')) or (format_by_content(head) and '"query"' not in head):
                advice = f"to read the versions in all the files as one history, add --from {format}"
                warn(f"{path} holds a history, but is read as one version; {advice}")
