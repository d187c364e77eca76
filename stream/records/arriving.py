"""Versions in the order given, each as soon as its separator has arrived. Nothing is stored."""

import json
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime

from ..errors import HistoryError, too_large, warn
from ..history import Version
from ..io.encoding import Decoder
from ..io.framing import bounded
from ..io.inputs import Input
from ..io.json_text import Place, as_version_text
from ..io.version_store import time_at
from ..options import Options, Selection
from ..page_choice import normal_title
from .fields import RecordFields, Value, as_id, as_text, no_clear_text
from .separated import separated_version
from .times import readings_of

Arrivals = Iterator[list[Version]]  # each list has the versions that came together
_MOST_DEPTH = 8


def _records(source: Input, format: str, limit: int) -> Iterator[list[bytes]]:
    separator, what = b"\0" if format == "nul" else b"\n", f"a version in {source.name}"
    pieces, has_separator = list[bytes](), False
    for chunk in bounded(source.chunks(), separator + b"\r" * (format != "nul"), limit, what):
        *ended, rest = chunk.split(separator)
        if ended:
            ended[0], pieces, has_separator = b"".join([*pieces, ended[0]]), [], True
            if max(map(len, ended)) > limit:
                raise too_large(what, limit)
            yield ended if format == "nul" else [line.removesuffix(b"\r") for line in ended]
        pieces.append(rest)
    if rest := b"".join(pieces):
        if format == "nul" and rest in (b"\n", b"\r\n"):
            warn(f"{source.name} has a line end after its last NUL, which is read as a version")
        # A lone CR ends lines only in an input with no LF.
        yield [rest] if format == "nul" or has_separator else rest.removesuffix(b"\r").split(b"\r")


def flat_record(line: str | bytes) -> dict[str, object] | None:
    """The members of a JSON object, with a dotted name for each member of a member. None if it is anything else."""

    def members(value: dict[str, object], prefix: str) -> Iterable[tuple[str, object]]:
        for key, member in value.items():
            if isinstance(member, dict) and member and prefix.count(".") < _MOST_DEPTH:
                yield from members(member, f"{prefix}{key}.")
            else:
                yield prefix + key, member

    try:
        record = json.loads(line if isinstance(line, str) else line.decode(errors="surrogateescape"))
    except (ValueError, RecursionError):
        return None
    return dict(members(record, "")) if isinstance(record, dict) else None


class _ObjectReader:
    """Of JSON Lines with an object for each version."""

    def __init__(self, selection: Selection, options: Options) -> None:
        self._field, self._page, self._as_bytes = selection.field, selection.page, options.as_bytes
        self._decoder, self._fields = Decoder(options._replace(as_bytes=False)), RecordFields((), None)
        self._document: str | None = None
        self._time: datetime | None = None

    def _is_wanted(self, title: str | None, page_id: str | None, place: str) -> bool:
        if self._page is not None:
            return self._page in ("*", page_id, f"id:{page_id}") or normal_title(self._page) == normal_title(
                title or ""
            )
        document = page_id or title
        if (first := self._document or document) != document:
            raise HistoryError(f"{place} is of another document than the first; pick one with --page, or all with '*'")
        self._document = first
        return True

    def _time_of(self, value: Value, place: Place) -> datetime | None:
        day_first, month_first = (None, None) if value is None else readings_of(value)
        # No later record can settle a date that reads both ways.
        reading = None if day_first and month_first and day_first != month_first else day_first or month_first
        if value is not None and reading is None:
            self._decoder.warn_once("time", lambda: f"{place()} has the time {value!r}, which is unclear, and left out")
        time = time_at(reading.microseconds) if reading and reading.is_date else None
        if time and self._time and time < self._time:
            self._decoder.warn_once("order", lambda: f"{place()} goes back in time, but is read in the order given")
        self._time = time or self._time
        return time

    def __call__(self, line: bytes, place: Place) -> Version | None:
        if (members := flat_record(self._decoder.text(line, place))) is None:
            raise HistoryError(f"{place()} is not a whole JSON object, as the first line is")
        if (names := tuple(members)) != self._fields.names:
            self._fields = RecordFields(names, self._field)
        fields, values = self._fields, list(members.values())
        if any(values[k] not in (False, None) for k in fields.deleted + fields.missing):
            warn(f"{place()} has no text, and is skipped")
            return None
        if fields.text is None:
            raise no_clear_text(place(), names, self._field)
        if not isinstance(text := values[fields.text], str):
            raise HistoryError(f"{place()} has no string for its text")

        def value_at(k: int) -> Value:
            value = values[k]
            if isinstance(value, bool) or not isinstance(value, str | int | float):
                return None
            return value if value != "" and value == value else None

        record = fields.record(place(), b"", value_at)
        if not self._is_wanted(as_text(record.title), as_text(as_id(record.page_id)), record.place):
            return None
        details = map(as_text, (record.author, record.comment, record.title))
        return Version(
            as_version_text(text, self._as_bytes, place), as_id(record.id), self._time_of(record.time, place), *details
        )


def arriving_versions(source: Input, format: str, selection: Selection, options: Options) -> Arrivals:
    """`source` is UTF-8 by now. If a version cannot be read, those before it still come first."""
    decoder, unit, number = Decoder(options), "record" if format == "nul" else "line", 0

    def place() -> str:
        return f"{source.name}, {unit} {number}"

    def plain(record: bytes, place: Place) -> Version:
        return separated_version(record, format, selection.format == "auto", decoder, place)

    read: Callable[[bytes, Place], Version | None] = _ObjectReader(selection, options) if format == "json" else plain
    for records in _records(source, format, options.max_version_size):
        versions = []
        try:
            for record in records:
                number += 1
                if (format in ("lines", "nul") or record.strip()) and (version := read(record, place)) is not None:
                    versions.append(version)
        except HistoryError:
            yield versions
            raise
        yield versions
