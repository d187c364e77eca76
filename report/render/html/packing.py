"""Pack the data of a page with drawn edits as lines of JSON, compressed, within a limit on their size.

One line is the overview. Each other one has an edit: its number, its HTML, and the texts that it is the first to
use. In that HTML, `<$7>` stands for text 7, so a passage is stored once however often it is deleted, restored or shown
as context.
"""

import base64
import json
import re
import zlib
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from typing import NamedTuple

from ....stream.io.inputs import Spool, Stored

ASSETS = ["drawn_edits.css", "drawn_edits.js", "sentence.js"]
_SHARED_TEXT = re.compile(r"(?<=>)([^<]{24,})")
# A browser holds the data unpacked, so that is limited too: to so many times the page, if that is more than the second.
_MOST_UNPACKED, _UNPACKED_BYTES = 12, 192 << 20
_FINAL_TEXT_PART = 0.25  # of the limit, where not everything fits
_LEAST_EDIT_BYTES = 8  # no edit takes fewer
_END_BYTES = 6  # of the stream: an empty block and a checksum


class PageData(NamedTuple):
    packed: bytes
    edits_left_out: int
    characters_left_out: int  # of the final text


def data_element(packed: bytes) -> str:
    return f'<script type="application/octet-stream" id="data">{base64.b64encode(packed).decode()}</script>\n'


def _line(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode() + b"\n"


class Packer:
    """Compresses lines, and refuses an edit that would take it past its limit."""

    def __init__(self, limit: int) -> None:
        self._stream, self._parts = zlib.compressobj(6), list[bytes]()
        self.room, self._unpacked_room = limit - _END_BYTES, max(_MOST_UNPACKED * limit, _UNPACKED_BYTES)
        self._numbers: dict[str, int] = {}  # of the shared texts

    def add_overview(self, overview: object) -> None:
        """Even past the limit."""
        self._parts.append(self._stream.compress(line := _line(overview)) + self._stream.flush(zlib.Z_SYNC_FLUSH))
        self.room, self._unpacked_room = self.room - len(self._parts[-1]), self._unpacked_room - len(line)

    def _line_of(self, number: int, html: str) -> tuple[bytes, dict[str, int]]:
        """With the numbers that it gives to the texts that have none yet."""
        known, new, parts = self._numbers, dict[str, int](), _SHARED_TEXT.split(html)
        parts[1::2] = (
            f"<${known[text] if text in known else new.setdefault(text, len(known) + len(new))}>"
            for text in parts[1::2]
        )
        return _line([number, "".join(parts), list(new)]), new

    def add(self, number: int, html: str) -> bool:
        if self.room < _LEAST_EDIT_BYTES:
            return False
        line, new = self._line_of(number, html)
        stream = self._stream.copy() if 2 * len(line) + 64 > self.room else self._stream
        if (
            len(line) > self._unpacked_room
            or len(part := stream.compress(line) + stream.flush(zlib.Z_SYNC_FLUSH)) > self.room
        ):
            return False
        self._stream, self.room, self._unpacked_room = stream, self.room - len(part), self._unpacked_room - len(line)
        self._parts.append(part)
        self._numbers |= new
        return True

    def finished(self) -> bytes:
        return b"".join([*self._parts, self._stream.flush()])


class DrawnEdits:
    """The HTML of each edit, by its number. They are packed as they come, and stored in case not all of them fit."""

    def __init__(self, resources: ExitStack, most_bytes: int) -> None:
        self._spool, self.stored = Spool(resources), list[Stored]()
        self.all_packed: Packer | None = Packer(most_bytes)

    def add(self, html: str) -> None:
        if self.all_packed and not self.all_packed.add(len(self.stored), html):
            self.all_packed = None
        self.stored.append(self._spool.append([html.encode()]))

    def __getitem__(self, number: int) -> str:
        stored = self.stored[number]
        return stored.read(stored.start, stored.end).decode()


def page_data(
    overview: Callable[[int], object],
    whole: int,
    drawn: DrawnEdits,
    by_worth: Iterable[int],
    limit: int,
    note_size: int,
) -> PageData:
    """`overview` has so many characters of the final text, of the `whole`. It is kept even past the limit.

    If not all fits, the edits that are worth most are kept, and `note_size` is left for saying so.
    """
    if drawn.all_packed:
        drawn.all_packed.add_overview(overview(whole))
        if len(packed := drawn.all_packed.finished()) <= limit:
            return PageData(packed, 0, 0)
    length, packer = min(whole, max(int(_FINAL_TEXT_PART * limit), 0)), Packer(limit - note_size)
    packer.add_overview(overview(length))
    kept = sum(packer.add(number, drawn[number]) for number in by_worth)
    return PageData(packer.finished(), len(drawn.stored) - kept, whole - length)
