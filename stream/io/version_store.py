"""Keep versions that come in any order, and give them back oldest first, in flat memory."""

import marshal
import struct
from array import array
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Literal, NamedTuple

from ..errors import too_few, too_large, warn
from ..history import HistorySource, RawVersions, Text, Version
from ..options import Options
from . import inputs
from .encoding import Decoder
from .framing import MOST_RECORDS
from .json_text import from_json
from .scratch import Scratch, ScratchSpan

UNKNOWN = -(1 << 62)
_EPOCH, _MICROSECOND = datetime(1970, 1, 1, tzinfo=UTC), timedelta(microseconds=1)

# A version's time and number, and where its text and its details start and end.
_ROW = struct.Struct("6q")


def microseconds_of(time: datetime) -> int:
    """Since 1970. A time with no zone is in UTC, and one that UTC cannot hold raises OverflowError."""
    return ((time if time.tzinfo else time.replace(tzinfo=UTC)).astimezone(UTC) - _EPOCH) // _MICROSECOND


def time_at(microseconds: int) -> datetime:
    return _EPOCH + microseconds * _MICROSECOND


class VersionDetails(NamedTuple):
    place: str  # for a message about its text
    id: int | str | None = None
    time: int | None = None  # in microseconds since 1970
    author: str | None = None
    comment: str | None = None
    name: str | None = None


class VersionStore:
    """The order is by time, then by number, then as they came. A version that comes twice counts once."""

    def __init__(
        self, options: Options, resources: ExitStack, raw_format: Literal["utf-8", "json"], newest_first: bool = False
    ) -> None:
        self._options, self._resources, self._raw_format = options, resources, raw_format
        self._newest_first = newest_first
        self.decoder, self.texts = Decoder(options), Scratch(resources)
        self.has_converted_line_ends = False  # so that each CRLF or CR in a text stands for an LF
        self.ties_go_by_arrival = False  # and not by number
        self.clear()

    def clear(self) -> None:
        self._rows, self._details = Scratch(self._resources), Scratch(self._resources)
        self._last_key = UNKNOWN, UNKNOWN
        self._rises = self._falls = self._may_repeat = False
        self.count = 0
        self.skipped: Counter[str] = Counter()  # versions with no text, by the reason

    def add(
        self, text: bytes | ScratchSpan, details: VersionDetails, time: int = UNKNOWN, number: int = UNKNOWN
    ) -> None:
        """`time` and `number` are what it is ordered by."""
        size = len(text) if isinstance(text, bytes) else text.end - text.start
        if size > self._options.max_version_size:
            raise too_large(f"{details.place}: a text", self._options.max_version_size)
        start = self.texts.append(text) if isinstance(text, bytes) else text.start
        details_start = self._details.append(marshal.dumps(tuple(details)))
        self._rows.append(_ROW.pack(time, number, start, start + size, details_start, self._details.size))
        key = time, number
        if self.count:
            self._rises |= key > self._last_key
            self._falls |= key < self._last_key
            self._may_repeat |= key == self._last_key != (UNKNOWN, UNKNOWN) and details.id is not None
        self._last_key, self.count = key, self.count + 1

    def _stored(self, row: int) -> tuple[bytes, ScratchSpan]:
        """Its text, and where its details are."""
        _, _, start, end, details_start, details_end = _ROW.unpack(
            self._rows.read(row * _ROW.size, (row + 1) * _ROW.size)
        )
        text = self.texts.read(start, end)
        if self.has_converted_line_ends:
            text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        return text, ScratchSpan(details_start, details_end)

    def _details_at(self, span: ScratchSpan) -> VersionDetails:
        return VersionDetails(*marshal.loads(self._details.read(*span)))

    def _keys(self) -> Iterator[tuple[int, int]]:
        step = MOST_RECORDS * _ROW.size
        for start in range(0, self._rows.size, step):
            rows = self._rows.read(start, min(start + step, self._rows.size))
            yield from ((time, number) for time, number, *_ in _ROW.iter_unpack(rows))

    def numbers_skipped(self, numbers: set[int]) -> set[int]:
        """Those that no version has, though some have lower and higher ones."""
        absent, lowest, highest = set(numbers), -UNKNOWN, UNKNOWN
        for _, number in self._keys() if numbers else ():
            absent.discard(number)
            lowest, highest = min(lowest, number), max(highest, number)
        return {number for number in absent if lowest < number < highest}

    def in_order(self) -> Sequence[int]:
        """Only versions that came in no order need memory for each."""
        backwards = (self._falls and not self._rises) or self._newest_first
        if not (self._may_repeat or (self._rises if backwards else self._falls)):
            return range(self.count)[:: -1 if backwards else 1]
        import numpy

        times, numbers = numpy.fromiter(self._keys(), numpy.dtype((numpy.int64, 2)), self.count).T
        numbers = numbers * (not self.ties_go_by_arrival)
        rows = numpy.lexsort((numpy.arange(self.count)[:: -1 if backwards else 1], numbers, times))
        is_tied = (numpy.diff(times[rows]) == 0) & (numpy.diff(numbers[rows]) == 0)
        is_new, tied = numpy.ones(self.count, bool), set[tuple[object, int]]()
        for k in map(int, numpy.flatnonzero(is_tied)):
            if k == 0 or not is_tied[k - 1]:
                tied = {self._identity(int(rows[k]))}
            identity = self._identity(int(rows[k + 1]))
            is_new[k + 1] = identity[0] is None or identity not in tied
            tied.add(identity)
        return array("q", rows[is_new].astype(numpy.int64).tobytes())

    def _identity(self, row: int) -> tuple[object, int]:
        from xxhash import xxh3_128_intdigest

        version = self.version(row)
        text = version.text if isinstance(version.text, bytes) else version.text.encode(errors="surrogatepass")
        return version.id, xxh3_128_intdigest(text)

    def version(self, row: int) -> Version:
        stored, span = self._stored(row)
        place, id, microseconds, author, comment, name = self._details_at(span)
        text = self.decoder.text(stored, place.__str__)
        time = None if microseconds is None else time_at(microseconds)
        return Version(
            from_json(text, place.__str__) if self._raw_format == "json" else text, id, time, author, comment, name
        )

    def _text(self, rows: Sequence[int], first: int, k: int) -> Text:
        return self.version(rows[first + k]).text

    def _raw(self, rows: Sequence[int]) -> Iterator[RawVersions]:
        raw_format: Literal["bytes", "utf-8", "json"] = "bytes" if self._options.as_bytes else self._raw_format
        texts: list[bytes] = []
        bounds, size = list[int](), 0
        for done, row in enumerate(rows, 1):
            texts.append(self._stored(row)[0])
            bounds += size, size + len(texts[-1])
            size = bounds[-1]
            if size >= inputs.BUFFER_SIZE or len(texts) == MOST_RECORDS or done == len(rows):
                yield RawVersions(b"".join(texts), bounds, raw_format, partial(self._text, rows, done - len(texts)))
                texts, bounds, size = [], [], 0

    def history(self, name: str, advice: str = "") -> HistorySource:
        """`advice` is for a history of one version."""
        order = self.in_order()
        counts = sorted(self.skipped.items())
        skipped = " and ".join(f"{count} revision{'s' * (count > 1)} with {why} text" for why, count in counts)
        if len(order) < self._options.least_versions:
            raise too_few(name, len(order), f"{skipped} cannot count" if skipped else advice if order else "")
        if skipped:
            warn(f"{name}: skipped {skipped}")
        pasts = order[:-1]
        raw: Callable[[], Iterator[RawVersions]] | None = partial(self._raw, pasts)
        if self._raw_format == "json" and self._options.as_bytes:
            raw = None
        return HistorySource(self.version(order[-1]), lambda: map(self.version, pasts), order.__len__, raw)


def reversed_history(source: HistorySource, name: str, options: Options, resources: ExitStack) -> HistorySource:
    """For a source that has only texts, and reads only forwards."""
    import json

    store = VersionStore(
        options._replace(max_version_size=-UNKNOWN), resources, "utf-8" if options.as_bytes else "json", True
    )
    for versions in source.pasts(), [source.final]:
        for text, *_ in versions:
            store.add(text if isinstance(text, bytes) else json.dumps(text).encode(), VersionDetails(name))
    return store.history(name)
