"""What the log's page holds for its script: lines of JSON, compressed, within a limit on their size.

The first line has the rows, the authors, the picture and the final text. Each later one has one edit: its number, its
HTML as `show` draws it, and the texts that it is the first to use. In that HTML, `<$7>` stands for text 7, so a passage
is stored once however often it is deleted, restored or shown as context.
"""

import json
import re
import zlib
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ....stream.history import time_of
from ...compare.spans import HunkView
from ...origins.flow import FlowColumn
from ...origins.log import EditLog, LogRow
from ...text.lines import Lines
from ...text.sentences import SENTENCE_EDGE
from ..captions import short_id, subject_of, summary_notes, tally
from ..display_text import one_line, visible
from ..rows import Layout
from .diff import html_file
from .page import escaped

_SHARED_TEXT = re.compile(r"(?<=>)[^<]{24,}")
# They go with the sentence before them, but for a line's indent.
_BLANKS = re.compile(r"\s{0,999}\n|(?<=[^\n])[ \t]{0,999}|")
# For choosing edits before they are drawn: about what one takes in the page, and by how much its text shrinks.
_EDIT_BYTES, _TEXT_SHRINKS = 500, 4
# A browser holds the data unpacked, so that is limited too, to so many times the page.
_MOST_UNPACKED = 12
_FINAL_TEXT_PART = 0.25  # of the limit

# Given the numbers of some versions, it yields each of them with the view of its edit.
EditViews = Callable[[set[int]], Iterable[tuple[int, HunkView]]]


class PageData(NamedTuple):
    packed: bytes
    edits_left_out: int
    characters_left_out: int  # of the final text


def _line(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode() + b"\n"


def _sentences(log: EditLog, length: int) -> Iterator[list[int | str]]:
    """Each has the version that wrote most of its letters, and then the origin and the text of each part in turn."""
    lines, ends = Lines(log.final), [end for _, end, _ in log.spans]
    edges = (_BLANKS.match(lines.plain, found.start()) for found in SENTENCE_EDGE.finditer(lines.plain, 0, length))
    starts = sorted({0, *(min(lines.place_of(blanks.end()), length) for blanks in edges if blanks)} - {length})
    for start, end in pairwise([*starts, length]):
        parts, letters = list[int | str](), Counter[int]()
        for k in range(bisect_right(ends, start), min(bisect_right(ends, end - 1) + 1, len(ends))):
            span_start, span_end, origin = log.spans[k]
            fragments = lines.split(max(span_start, start), min(span_end, end))
            parts += origin, "\n".join(map(visible, fragments))
            letters[log.owners[origin].version] += sum(map(str.isalnum, "".join(fragments)))
        yield [letters.most_common(1)[0][0], *parts]


def _overview(log: EditLog, flow: Sequence[FlowColumn], length: int) -> dict[str, object]:
    places = {own.author: k for k, own in enumerate(log.authors)}
    return {
        "authors": [[own.author and one_line(own.author), own.edits, own.surviving] for own in log.authors],
        "nameless": log.nameless,
        "rows": [
            [
                *(short_id(row.details), time_of(row.details), places[row.author], subject_of(row.details)),
                *(row.length, row.inserted, row.restored, row.deleted, row.moved, row.surviving),
                *(row.reverts_to, row.reverted_by),
            ]
            for row in log.rows
        ],
        "owners": [number for owner in log.owners for number in (owner.version, places.get(owner.author, -1))],
        "flow": flow,
        "sentences": list(_sentences(log, length)),
    }


def _chosen(rows: Sequence[LogRow], room: int) -> set[int]:
    """The edits that are likely to fit: first those whose text survives, and last those that were reverted."""

    def size(row: LogRow) -> int:
        changed = row.inserted + row.restored + row.deleted + row.moved
        return _EDIT_BYTES + (row.inserted if row.reverts_to is not None else changed) // _TEXT_SHRINKS

    chosen = set()
    for row in sorted(rows, key=lambda row: (not row.surviving, row.reverted_by is not None, size(row), -row.version)):
        if size(row) <= room:
            chosen.add(row.version)
            room -= size(row)
    return chosen


def _drawn(view: HunkView) -> str:
    # The row has the counts, and those of a view differ a little, since it marks whole words.
    notes = "".join(f'<p class="note">{escaped(note)}</p>' for note in summary_notes([view]) if note != tally([view]))
    return notes + "".join(html_file([view], Layout(syntax=False)))


def _with_shared_texts(html: str, numbers: dict[str, int]) -> tuple[str, dict[str, int]]:
    """With the numbers that it gives to the texts that have none yet."""
    new: dict[str, int] = {}

    def shared(found: re.Match[str]) -> str:
        return f"<${numbers[found[0]] if found[0] in numbers else new.setdefault(found[0], len(numbers) + len(new))}>"

    return _SHARED_TEXT.sub(shared, html), new


class _Packer:
    """Compresses lines, and refuses one that would take it past its limit."""

    def __init__(self, first: bytes, limit: int) -> None:
        self._stream, self._limit = zlib.compressobj(9), limit
        self._parts = [self._stream.compress(first) + self._stream.flush(zlib.Z_SYNC_FLUSH)]
        self.size, self._unpacked = len(self._parts[0]), len(first)

    def add(self, line: bytes) -> bool:
        if self._unpacked + len(line) > _MOST_UNPACKED * self._limit:
            return False
        stream = self._stream.copy() if self.size + 2 * len(line) + 64 > self._limit else self._stream
        part = stream.compress(line) + stream.flush(zlib.Z_SYNC_FLUSH)
        if fits := stream is self._stream or self.size + len(part) <= self._limit:
            self._stream, self.size, self._unpacked = stream, self.size + len(part), self._unpacked + len(line)
            self._parts.append(part)
        return fits

    def finished(self) -> bytes:
        return b"".join([*self._parts, self._stream.flush()])


def page_data(log: EditLog, flow: Sequence[FlowColumn], views: EditViews, limit: int) -> PageData:
    """The rows are kept even if they alone pass the limit."""
    length = min(len(log.final), max(int(_FINAL_TEXT_PART * limit), 0))
    packer = _Packer(_line(_overview(log, flow, length)), limit)
    kept = 0
    numbers: dict[str, int] = {}  # of the shared texts
    for version, view in views(_chosen(log.rows, limit - packer.size)):
        html, new = _with_shared_texts(_drawn(view), numbers)
        if packer.add(_line([version, html, list(new)])):
            numbers |= new
            kept += 1
    return PageData(packer.finished(), len(log.rows) - kept, len(log.final) - length)
