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
from ..history import HistorySource, RawVersions, Text, Version, fingerprint
from ..options import Options
from . import inputs
from .encoding import Decoder
from .framing import MOST_RECORDS
from .json_text import from_json
from .scratch import Scratch, ScratchSpan

UNKNOWN = -(1 << 62)
_EPOCH, _MICROSECOND = datetime(1970, 1, 1, tzinfo=UTC), timedelta(microseconds=1)

# A version's three keys, and where its text and its details start and end.
_ROW = struct.Struct("7q")
# The keys: its time with the day first, its time with the month first, and its number.
DAY_FIRST, MONTH_FIRST, NUMBER = range(3)
Keys = tuple[int, int, int]


def microseconds_of(time: datetime) -> int:
    """Since 1970. A time with no zone is in UTC, and one that UTC cannot hold raises OverflowError."""
    return ((time if time.tzinfo else time.replace(tzinfo=UTC)).astimezone(UTC) - _EPOCH) // _MICROSECOND


def time_at(microseconds: int) -> datetime:
    return _EPOCH + microseconds * _MICROSECOND


class VersionDetails(NamedTuple):
    place: str  # for a message about its text
    id: int | str | None = None
    times: tuple[int | None, int | None] = (None, None)  # in microseconds since 1970, by each reading
    author: str | None = None
    comment: str | None = None
    name: str | None = None


class Ordering(NamedTuple):
    keys: tuple[int, ...] = ()  # what the versions are sorted by. Ties go the way that the others run
    is_newest_first: bool = False  # which is backwards in any case
    reading: int | None = None  # of a time that has two. If that is not known, such a time is left out


class Trend:
    """Which ways some keys go from one version to the next."""

    def __init__(self) -> None:
        self._last: tuple[float, ...] | None = None
        self.rises = self.falls = self.repeats = False

    def note(self, key: tuple[float, ...]) -> int:
        """Returns the sign of this step."""
        step = 0 if self._last is None else (key > self._last) - (key < self._last)
        self.rises, self.falls = self.rises or step > 0, self.falls or step < 0
        self.repeats, self._last = self.repeats or key == self._last, key
        return step

    @property
    def turns(self) -> bool:
        return self.rises and self.falls


def identity_of(version: Version) -> tuple[object, int]:
    return version.id, fingerprint(version.text)


class VersionStore:
    """A version that comes twice, with the same keys, id and text, counts once."""

    def __init__(
        self, options: Options, resources: ExitStack | None, raw_format: Literal["utf-8", "json"], ordering: Ordering
    ) -> None:
        self._options, self._resources, self._raw_format, self.ordering = options, resources, raw_format, ordering
        self.decoder, self.texts = Decoder(options), Scratch(resources)
        self.has_converted_line_ends = False  # so that each CRLF or CR in a text stands for an LF
        self.clear()

    def clear(self) -> None:
        self._rows, self._details = Scratch(self._resources), Scratch(self._resources)
        self.count, self._has_ids = 0, False
        self.skipped: Counter[str] = Counter()  # versions with no text, by the reason

    def add(self, text: bytes | ScratchSpan, details: VersionDetails, keys: Keys = (UNKNOWN,) * 3) -> None:
        size = len(text) if isinstance(text, bytes) else text.end - text.start
        if size > self._options.max_version_size:
            raise too_large(f"{details.place}: a text", self._options.max_version_size)
        start = self.texts.append(text) if isinstance(text, bytes) else text.start
        details_start = self._details.append(marshal.dumps(tuple(details)))
        self._rows.append(_ROW.pack(*keys, start, start + size, details_start, self._details.size))
        self.count, self._has_ids = self.count + 1, self._has_ids or details.id is not None

    def _stored(self, row: int) -> tuple[bytes, ScratchSpan]:
        """Its text, and where its details are."""
        *_, start, end, details_start, details_end = _ROW.unpack(
            self._rows.read(row * _ROW.size, (row + 1) * _ROW.size)
        )
        text = self.texts.read(start, end)
        if self.has_converted_line_ends:
            text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        return text, ScratchSpan(details_start, details_end)

    def _keys(self, wanted: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        step = MOST_RECORDS * _ROW.size
        for start in range(0, self._rows.size, step):
            rows = _ROW.iter_unpack(self._rows.read(start, min(start + step, self._rows.size)))
            yield from (tuple([row[k] for k in wanted]) for row in rows)

    def numbers_skipped(self, numbers: set[int]) -> set[int]:
        """Those that no version has, though some have lower and higher ones."""
        absent, lowest, highest = set(numbers), -UNKNOWN, UNKNOWN
        for (number,) in self._keys((NUMBER,)) if numbers else ():
            absent.discard(number)
            lowest, highest = min(lowest, number), max(highest, number)
        return {number for number in absent if lowest < number < highest}

    def in_order(self) -> Sequence[int]:
        """Only versions that came in no order need memory for each."""
        (wanted, is_newest_first, _), trend = self.ordering, Trend()
        for key in self._keys(wanted) if wanted else ():
            trend.note(key)
        backwards = (trend.falls and not trend.rises) or is_newest_first
        if not ((trend.repeats and self._has_ids) or (trend.rises if backwards else trend.falls)):
            return range(self.count)[:: -1 if backwards else 1]
        import numpy

        keys = numpy.fromiter(self._keys(wanted), numpy.dtype((numpy.int64, (len(wanted),))), self.count)
        rows = numpy.lexsort((numpy.arange(self.count)[:: -1 if backwards else 1], *keys.T[::-1]))
        is_tied = (keys[rows[1:]] == keys[rows[:-1]]).all(axis=1) & self._has_ids
        is_new, tied = numpy.ones(self.count, bool), set[tuple[object, int]]()
        for k in map(int, numpy.flatnonzero(is_tied)):
            if k == 0 or not is_tied[k - 1]:
                tied = {identity_of(self.version(int(rows[k])))}
            identity = identity_of(self.version(int(rows[k + 1])))
            is_new[k + 1] = identity[0] is None or identity not in tied
            tied.add(identity)
        return array("q", rows[is_new].astype(numpy.int64).tobytes())

    def version(self, row: int) -> Version:
        stored, span = self._stored(row)
        place, id, times, author, comment, name = marshal.loads(self._details.read(*span))
        text, reading = self.decoder.text(stored, place.__str__), self.ordering.reading
        microseconds = times[reading or 0] if reading is not None or times[0] == times[1] else None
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

    def history(self, name: str, advice: str = "", order: Sequence[int] | None = None) -> HistorySource:
        """`advice` is for a history of one version."""
        order = self.in_order() if order is None else order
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

    unlimited, backwards = options._replace(max_version_size=-UNKNOWN), Ordering(is_newest_first=True)
    store = VersionStore(unlimited, resources, "utf-8" if options.as_bytes else "json", backwards)
    for versions in source.pasts(), [source.final]:
        for text, *_ in versions:
            store.add(text if isinstance(text, bytes) else json.dumps(text).encode(), VersionDetails(name))
    return store.history(name)
