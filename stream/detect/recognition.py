"""What the name and the start of an input say that it holds."""

import re
from contextlib import ExitStack
from functools import cached_property

from ..errors import HistoryError
from ..io.compression import unpacked
from ..io.encoding import SAMPLE_SIZE, head_of
from ..io.foreign import foreign_format
from ..io.inputs import Input
from ..io.prolog import export_prolog
from ..options import Selection
from ..records.separated import nul_refusal

_SUFFIXES = {"jsonl": "jsonl", "ndjson": "jsonl", "json": "json", "csv": "csv", "tsv": "tsv"}
RECORD_FORMATS = ("json", "csv", "tsv")
# A table that names its text has one of these near its start. Few other inputs do, and they are spared the loading of
# the readers.
_TEXT_WORDS = "text", "content", "body", "markdown", ".*"
_HEADER_CHARACTERS = 1 << 12
_JUDGED_LINES = 20
# These patterns are compiled only for input that starts with a quote or a bracket.
_OPEN_STRING = r'"(?:[^"\\\n]++|\\.?)*+'
_STRINGS = rf'\s*\[\s*{_OPEN_STRING}(?:"\s*(?:[,\]]|\Z)|\Z)'
_JSON = rf'{_STRINGS}|\s*(?:\[\s*)?\{{\s*{_OPEN_STRING}"\s*:|\s*[\[{{][ \t]*[\r\n]\s*(?:["\[{{\]}}0-9-]|\Z)'
_XML = r"\s*<(?:\?xml|(?:!DOCTYPE|\w)(?:[^<>]*[^<>/])?>[ \t]*[\r\n])"
_AS_LINES = "if it has one version a line, add --from lines"


class OpenedInput:
    """An input that is unpacked, and of which nothing is used up yet."""

    def __init__(self, packed: Input, encoding: str | None, resources: ExitStack) -> None:
        (self.source, self.file_name), self.encoding, self.name = unpacked(packed, resources), encoding, packed.name

    @cached_property
    def head(self) -> str:
        return head_of(self.source, self.encoding)

    @property
    def format_by_name(self) -> str | None:
        return _SUFFIXES.get(self.file_name.rpartition(".")[2].lower()) if "." in self.file_name else None

    @property
    def starts_like_json(self) -> bool:
        return self.head.lstrip().startswith(("{", "[")) and re.match(_JSON, self.head) is not None

    def _has_lines_of_strings(self) -> bool:
        """Most must be, since a damaged file is to be refused, but a text may well start as one quotation."""
        *lines, last = re.split(r"[\r\n]+", self.head.strip())[:_JUDGED_LINES]
        whole = [re.fullmatch(rf'\s*{_OPEN_STRING}"\s*', line) for line in lines]
        whole.append(re.fullmatch(rf'\s*{_OPEN_STRING}"?\s*', last))  # it may be cut short
        is_closed = bool(lines) or last[1:].endswith('"') or len(self.source.peek(SAMPLE_SIZE)) == SAMPLE_SIZE
        return is_closed and bool(whole[0]) and 2 * sum(map(bool, whole)) > len(whole)

    @cached_property
    def history_format(self) -> str | None:
        """If it can be nothing but a history: an export, a reply of the API, or strings in JSON."""
        head, named = self.head, self.format_by_name
        if export_prolog(head):
            return "mediawiki"
        if head.lstrip().startswith('"'):
            return (
                "jsonl"
                if named == "jsonl" or (not named and self._has_lines_of_strings() and not self.records_format)
                else None
            )
        if not self.starts_like_json:
            return None
        from ..records.json_records import is_api_reply

        # An array on each line may be one version a line.
        is_array = re.match(_STRINGS, head) and (named or not re.match(r"\s*\[.*\][ \t\r]*\n\s*\S", head))
        return "json" if is_array or is_api_reply(head) else None

    @cached_property
    def records_format(self) -> str | None:
        """If a key or a header has a usual name for the text."""
        if self.starts_like_json:
            from ..records.json_records import names_text

            return "json" if names_text(self.head) else None
        if any(word in self.head[:_HEADER_CHARACTERS].lower() for word in _TEXT_WORDS):
            from ..records.table_header import starts_table

            return "csv" if starts_table(self.head) else None
        return None

    def format_for(self, selection: Selection) -> str:
        """Where flags say that it holds a history, though perhaps not in which format. `jsonl` is only for strings."""
        format = selection.format
        if format == "auto":
            by_flags = (
                ("json" if self.starts_like_json else "csv")
                if selection.fields or selection.dialect != "auto"
                else None
            )
            format = (
                "mediawiki"
                if export_prolog(self.head)
                else self.format_by_name or self.history_format or by_flags or self.records_format or "lines"
            )
        return "json" if format == "jsonl" and self.head.lstrip().startswith(("{", "[")) else format

    def check_lines(self) -> None:
        """Refuse what nothing marks as a history, but is plainly something else than one version a line."""
        name, head = self.name, self.head
        if message := foreign_format(self.source):
            raise HistoryError(message)
        if "\0" in head:
            raise nul_refusal(name)
        if self.file_name.lower().endswith(".xml") or (head.lstrip().startswith("<") and re.match(_XML, head)):
            how = f"when read as {self.encoding}" if self.encoding else "and bdiff reads no other XML or HTML"
            raise HistoryError(
                f"{name} is not a MediaWiki export {how}; to compare two files name both, or {_AS_LINES}"
            )
        if self.starts_like_json:
            from ..records.fields import listed
            from ..records.json_records import first_keys

            how = (
                f"name one of {listed(keys)} with --field"
                if (keys := first_keys(head))
                else "for a list of versions add --from json"
            )
            raise HistoryError(f"{name} is JSON with no usual name for a text; {how}, or {_AS_LINES}")
        first, _, rest = head.replace("\r", "").partition("\n")
        if first.lower() in ("text", "content", "body") and rest and not rest.startswith(first):
            raise HistoryError(
                f'{name} starts with "{first}"; if that is the header of a table, add --from csv, or {_AS_LINES}'
            )
        if flags := _flags_for_numbered_rows(head):
            raise HistoryError(f"{name} looks like a table with no header; if it is, add {flags}, or {_AS_LINES}")


def _flags_for_numbered_rows(head: str) -> str | None:
    """If the first line and others start with ids that rise or fall, as a database writes them."""
    if not (head[:1].isdecimal() and (start := re.match(r"[0-9]{1,18}([\t|,])(?! )", head))):
        return None
    ids = list(map(int, re.findall(rf"(?m)^([0-9]{{1,18}}){re.escape(start[1])}", head)))
    if len(ids) < 2 or sorted(set(ids)) not in (ids, ids[::-1]):
        return None
    from ..records.table_dialect import EscapeEvidence

    (escapes := EscapeEvidence()).note(head.rpartition("\n")[0].encode() if start[1] == "\t" else b"")
    sizes = list(map(len, head.partition("\n")[0].split(start[1])))
    return f"--from csv --field {sizes.index(max(sizes)) + 1}" + (
        " --dialect escaped" if escapes.may_be_escaped else ""
    )
