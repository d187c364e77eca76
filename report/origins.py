"""Blame: which version first brought each character of the final one.

Each version is paired with the one before it, and what was kept or moved keeps its origin. The rest is new,
unless it was copied or is deleted text come back. A version seen before has the origins that it had then.
"""

from collections import OrderedDict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import xxhash

from bdiff.align.symbols import Text, check_pair
from bdiff.report.archive import CONTEXT, LEAST_PART, Archive, recall
from bdiff.report.carrier import Carrier
from bdiff.report.lines import Lines, array_of, as_str, with_lf
from bdiff.report.matches import Match, agreement
from bdiff.report.pairing import READABLE_B, READABLE_S
from bdiff.stream.history import Version

# Past these, the oldest deleted text and the least recently seen versions are forgotten.
DELETED_CHARACTERS = 4_000_000
REVERT_CACHE_BYTES = 32 << 20
_ENTRY_OVERHEAD_BYTES = 512
# Only what lies between two versions' common ends is paired, with this much of those ends to slide edits into.
_MARGIN = 200
_FEW_VERSIONS = 4096


class Origin(NamedTuple):
    """A half-open range of the final version, and the number of the version that brought it."""

    start: int
    end: int
    version: int


@dataclass(frozen=True, repr=False)
class Blame:
    final: Text
    spans: list[Origin]  # they cover the final version in order
    versions: dict[int, Version]  # those that the spans name, without their texts
    count: int  # of all the versions


class _State(NamedTuple):
    """A version, with LF for each line end, so that a change of those alone changes no origin."""

    text: str
    symbols: np.ndarray
    origins: np.ndarray


def _run_starts(origins: np.ndarray) -> np.ndarray:
    return np.append(0, np.flatnonzero(origins[1:] != origins[:-1]) + 1)[: len(origins)].astype(np.int32)


def _common_ends(past: str, final: str) -> tuple[int, int]:
    shorter = min(len(past), len(final))
    head = agreement(past, 0, final, 0, shorter, forward=True)
    return head, agreement(past, len(past), final, len(final), shorter - head, forward=False)


def _uncovered(ranges: Iterable[tuple[int, int]], length: int) -> Iterator[tuple[int, int]]:
    done = 0
    for start, end in [*sorted(ranges), (length, length)]:
        if start > done:
            yield done, start
        done = max(done, end)


class _Tracker:
    def __init__(self, B: int, S: int) -> None:
        self._carried = Carrier(B, S)
        self.state = _State("", np.empty(0, np.int32), np.empty(0, np.int32))
        self._deleted, self._previous = Archive(DELETED_CHARACTERS), Archive(1 << 16)
        self._seen: OrderedDict[bytes, tuple[np.ndarray, np.ndarray]] = (
            OrderedDict()
        )  # the origin and the length of each run
        self._seen_bytes = 0
        self._whole: _State | None = None  # the version before a blanking, until the text is back
        # What the last version lost is archived a version later, so that a blanking which is undone takes no room.
        self._before, self._lost = self.state, list[tuple[int, int]]()

    def advance(self, text: str, number: int) -> None:
        old, symbols = self.state, array_of(text)
        if text == old.text:
            return
        if text != self._before.text:
            for start, end in self._lost:
                around = slice(max(start - CONTEXT, 0), end + CONTEXT)
                self._deleted.add(self._before.symbols[around], self._before.origins[around])
        digest = xxhash.xxh3_128_digest(symbols.data)
        # The digest is not made to resist forgery, and the origins must at least fit the text.
        if digest in self._seen and len(origins := np.repeat(*self._seen[digest])) == len(text):
            self._seen.move_to_end(digest)
            head, tail = _common_ends(old.text, text)
            self._lost = [(head, len(old.text) - tail)]
        else:
            origins = self._traced(text, symbols, number)
            self._remember(digest, origins)
        if self._whole is None and 2 * len(text) < len(old.text):
            self._whole = old
        elif self._whole is not None and 2 * len(text) >= len(self._whole.text):
            self._whole = None
        self._before, self.state = old, _State(text, symbols, origins)

    def _carry(self, old: _State, text: str, origins: np.ndarray) -> list[Match]:
        """Take the origins of what `text` has from `old`, where they are older."""
        head, tail = (max(length - _MARGIN, 0) for length in _common_ends(old.text, text))
        carried = self._carried(old.text[head : len(old.text) - tail], text[head : len(text) - tail])
        matches = [Match(origin + head, column + head, length) for origin, column, length in carried if length]
        matches += [Match(0, 0, head), Match(len(old.text) - tail, len(text) - tail, tail)]
        taken = origins.copy()
        for origin, column, length in matches:
            taken[column : column + length] = old.origins[origin : origin + length]
        np.minimum(origins, taken, out=origins)
        return matches

    def _traced(self, text: str, symbols: np.ndarray, number: int) -> np.ndarray:
        old = self.state
        origins = np.full(len(text), number, np.int32)
        matches = self._carry(old, text, origins)
        if self._whole is not None and 2 * len(text) >= len(self._whole.text):
            self._carry(self._whole, text, origins)
        self._previous.clear()
        for start, end in _uncovered(((match.column, match.column_end) for match in matches), len(text)):
            if end - start - recall(self._deleted.shelf, symbols, origins, start, end) >= LEAST_PART:
                if not self._previous.shelf.size:
                    self._previous.add(old.symbols, old.origins)
                recall(self._previous.shelf, symbols, origins, start, end)
        self._lost = []
        for start, end in _uncovered(((match.origin, match.origin_end) for match in matches), len(old.text)):
            if self._lost and start - self._lost[-1][1] <= 2 * CONTEXT:
                start = self._lost.pop()[0]
            self._lost.append((start, end))
        return origins

    def _remember(self, digest: bytes, origins: np.ndarray) -> None:
        starts = _run_starts(origins)
        self._seen[digest] = origins[starts], np.diff(starts, append=np.int32(len(origins)))
        self._seen_bytes += 2 * starts.nbytes + _ENTRY_OVERHEAD_BYTES
        while self._seen_bytes > REVERT_CACHE_BYTES:
            self._seen_bytes -= 2 * self._seen.popitem(last=False)[1][0].nbytes + _ENTRY_OVERHEAD_BYTES

    def named(self, count: int) -> list[int]:
        """The versions that could still be an origin."""
        named = np.zeros(count, np.bool_)
        for state in (self.state, self._before, self._whole or self.state):
            named[state.origins] = True
        named[self._deleted.origins] = True
        for origins, _ in self._seen.values():
            named[origins] = True
        return np.flatnonzero(named).tolist()


def blame(versions: Iterable[Text | Version], B: int = READABLE_B, S: int = READABLE_S) -> Blame:
    """`versions` come oldest first, and are read once. B and S price the scripts between them."""
    if isinstance(versions, str | bytes):
        raise TypeError("versions must be an iterable of versions, not one text")
    tracker = _Tracker(B, S)
    details: dict[int, Version] = {}
    final: Text | None = None
    room, number = _FEW_VERSIONS, 0
    for number, given in enumerate(versions):
        version = given if isinstance(given, Version) else Version(given)
        check_pair(version.text, version.text if final is None else final)
        final, details[number] = version.text, version._replace(text="")
        tracker.advance(with_lf(as_str(final)), number)
        if len(details) > room:
            details = {named: details[named] for named in tracker.named(number + 1) if named in details}
            room = 2 * len(details) + _FEW_VERSIONS
    if final is None:
        raise ValueError("there is no final version")
    lines, origins = Lines(as_str(final)), tracker.state.origins
    starts = _run_starts(origins)
    places = [*map(lines.place_of, starts.tolist()), len(final)]
    spans = list(map(Origin, places, places[1:], origins[starts].tolist()))
    return Blame(
        final, spans, {named: details[named] for named in sorted({span.version for span in spans})}, number + 1
    )
