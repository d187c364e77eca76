"""Decide from its first version alone whether an input can be read as it arrives."""

import re
from contextlib import ExitStack

from ..errors import HistoryError, warn
from ..io.compression import unpacked
from ..io.encoding import head_of, to_utf8
from ..io.foreign import foreign_format
from ..io.inputs import Input, Location, open_input
from ..options import Options, Selection
from ..records.arriving import Arrivals, arriving_versions, flat_record
from ..records.fields import RecordFields
from ..records.json_records import is_history_name
from .recognition import recognise


class _PromptInput(Input):
    """Peeking waits only for the first separator, since the next version may be hours away."""

    def __init__(self, source: Input, separators: bytes) -> None:
        super().__init__(source.name, source.chunks(), source.stored)
        self._separator = re.compile(b"[%b]" % separators)

    def peek(self, size: int) -> bytes:
        while len(self._head) < size and (self.stored or not self._separator.search(self._head)):
            if (chunk := next(self._rest, None)) is None:
                break
            self._head += chunk
        return self._head[:size]


def _starts_with_record(source: Input, selection: Selection, options: Options) -> bool:
    """Whether its first line is an object with a text, and not a reply of an API or a part of a larger value."""
    size = 1 << 16
    while b"\n" not in (head := source.peek(size)) and len(head) == size <= options.max_version_size:
        size *= 2
    members = flat_record(head.partition(b"\n")[0]) or {}
    text = RecordFields(tuple(members), selection.field).text
    return text is not None and isinstance([*members.values()][text], str) and not any(map(is_history_name, members))


def open_arrivals(location: Location, selection: Selection, options: Options, resources: ExitStack) -> Arrivals | Input:
    """For any format but lines, NULs and JSON Lines, it is the input itself, still unread."""
    separators = b"\0" if selection.format == "nul" else b"\n\0"
    packed = _PromptInput(open_input(location, resources, promptly=True), separators)
    source, file_name = unpacked(packed, resources)
    source = _PromptInput(source, separators)
    if selection.format not in ("lines", "nul") and (message := foreign_format(source)):
        raise HistoryError(message)
    head = head_of(source, options.encoding)
    format = recognise(head, source.name, file_name, selection, options.encoding)
    is_separated = format in ("lines", "nul", "jsonl") and selection.page is selection.field is None
    if selection.newest_first or selection.dialect != "auto" or not (is_separated or format == "json"):
        return Input(source.name, source.chunks(), source.stored)
    if format not in ("lines", "nul") or not options.as_bytes:
        source = _PromptInput(to_utf8(source, options.encoding, nul_separates=format == "nul"), separators)
    if format == "json" and not _starts_with_record(source, selection, options):
        return Input(source.name, source.chunks(), source.stored)
    if selection.format == "auto" and format == "lines" and re.match(r'(".*"|\{".*\})\r?\n', head):
        advice = "--from jsonl" if head.startswith('"') else "--field"
        warn(f"{source.name} is read as one version a line, but looks like JSON Lines; if it is, add {advice}")
    return arriving_versions(source, format, selection, options)
