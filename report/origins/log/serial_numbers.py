"""Give each character a *serial* number when it first stands, and the same again when it comes back.

The numbers of what one version adds in one place follow each other, so a passage is a range of them.
"""

from array import array
from bisect import bisect_right
from collections import OrderedDict, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy

from ....align.symbols import symbols_of
from ....chunking.prefixes import common_prefix
from ....native import I32, I64, Struct, entry_point, kernel
from ...text.matches import Match
from ..digests import digest_of
from ..words.inheriting import Traced

_Array = numpy.ndarray[Any, Any]

# The numbers of the latest versions are kept, up to so many, which makes a revert to one of them quick and exact.
_KEPT_NUMBERS = 3_000_000
# Text that comes back has so many characters in common with what was removed, or all that it has. If lower, a copy
# takes stray words that were once removed. With the second number it is taken from what was removed last, though
# an older copy may match for longer.
_LEAST_RETURN, _LEAST_OF_LATEST = 8, 24
# The steps that a version may spend on finding the longest return. After that the first one nearby is taken.
_MOST_STEPS, _NEARBY = 1 << 24, 64
_VERSION = 1 << 32  # in `last_seen`
_CR, _LF, _SPACE = b"\r\n "


class _Block(NamedTuple):
    """Text that first stood in one place of one version."""

    first: int  # its first serial number
    text: str
    origin: int


class _Standing(NamedTuple):
    """A version, with an array of each for its characters."""

    symbols: _Array
    origins: _Array
    serials: _Array  # -1 until it has one
    places: _Array | None  # of the characters that are traced, if a CRLF counts as one


class _Numbering(Struct):
    last_seen: I64  # where each serial number last stood: a multiple of _VERSION, plus its place
    now: int  # that multiple for this version
    symbols: I32
    serials: I32
    changed: I32  # the numbers that this version adds or removes
    count: int
    steps: int


@kernel
def _put(numbering: _Numbering, place: int, serial: int) -> None:
    if numbering.last_seen[serial] < numbering.now - _VERSION:
        numbering.changed[numbering.count] = serial
        numbering.count += 1
    numbering.serials[place], numbering.last_seen[serial] = serial, numbering.now + place


@entry_point
def _put_all(numbering: _Numbering, places: I32, serials: I32) -> int:
    for k in range(len(places)):
        _put(numbering, places[k], serials[k])
    return 0


@kernel
def _is_crlf(symbols: I32, at: int) -> bool:
    return symbols[at] == _CR and at + 1 < len(symbols) and symbols[at + 1] == _LF


@entry_point
def _carry(numbering: _Numbering, carried: I32, old: I32, old_serials: I32, old_origins: I32, origins: I32) -> int:
    """`carried` has an old place, a new one and a length, in turn. A CRLF has the length 1."""
    new, serials, last_seen, now = numbering.symbols, numbering.serials, numbering.last_seen, numbering.now
    for k in range(0, len(carried), 3):
        source, place, left = carried[k], carried[k + 1], carried[k + 2]
        while left:
            was_crlf, is_crlf = _is_crlf(old, source), _is_crlf(new, place)
            if old[source] == new[place] and old_origins[source] == origins[place]:
                serials[place], last_seen[old_serials[source]] = old_serials[source], now + place
            source, place = source + (was_crlf or not is_crlf), place + (is_crlf or not was_crlf)
            left -= not (was_crlf or is_crlf)
    return 0


@kernel
def _longest_return(numbering: _Numbering, text: I32, k: int, removed: I32, was: I32, after: int) -> tuple[int, int]:
    """Its start and length. Among equals the one that was removed last wins, and then the next from `after` on."""
    start = longest = latest = 0
    first, tries = text[k], min(len(was), _NEARBY) if numbering.steps > _MOST_STEPS else len(was)
    for tried in range(tries):
        at = after + tried - len(was) * (after + tried >= len(was))
        if was[at] == first:
            length = common_prefix(text, k, was, at, min(len(text) - k, len(was) - at))
            seen = numbering.last_seen[removed[at]] // _VERSION
            if length > longest or (length == longest and seen > latest):
                start, longest, latest = at, length, seen
            numbering.steps += length
            if numbering.steps > _MOST_STEPS and longest >= _LEAST_OF_LATEST:
                break
    numbering.steps += tries
    return start, longest


@entry_point
def _bring_back(numbering: _Numbering, places: I32, text: I32, removed: I32, was: I32, enough: int) -> int:
    """Number what comes back at some places of one origin, which hold `text`.

    `removed` has numbers of that origin, in the order of `last_seen`, and `was` their symbols, or -1 once taken.
    """
    k = after = 0
    while k < len(places):
        least = 1
        while least < enough and k + least < len(places) and places[k + least] == places[k] + least:
            least += 1
        start, length = _longest_return(numbering, text, k, removed, was, after)
        if length >= least:
            for at in range(length):
                _put(numbering, places[k + at], removed[start + at])
                was[start + at] = -1
            k, after = k + length, start + length
        else:
            k += 1
            while k < len(places) and places[k - 1] + 1 == places[k] and text[k - 1] > _SPACE:
                k += 1
    return 0


@entry_point
def _list_removed(numbering: _Numbering, old_serials: I32) -> int:
    """Returns how many numbers are added or removed."""
    for k in range(len(old_serials)):
        if numbering.last_seen[old_serials[k]] < numbering.now:
            numbering.changed[numbering.count] = old_serials[k]
            numbering.count += 1
    return numbering.count


def _bounds(serials: _Array) -> _Array:
    """The starts and ends of the ranges that some different numbers make up, in turn."""
    ends = numpy.flatnonzero(serials[1:] != serials[:-1] + 1)
    starts, afters = serials[numpy.append(0, ends + 1)], serials[numpy.append(ends, -1)] + 1
    return numpy.setxor1d(starts, afters, assume_unique=True)


def _groups(is_cut: _Array) -> Iterator[tuple[int, int]]:
    """The start and the end of each, where `is_cut` says of each element after the first whether it starts one."""
    return pairwise([0, *(numpy.flatnonzero(is_cut) + 1).tolist(), len(is_cut) + 1])


def _enlarged(values: _Array, length: int) -> _Array:
    """The zeros that it adds take no memory until they are written."""
    (larger := numpy.zeros(length, values.dtype))[: len(values)] = values
    return larger


class PassageRecorder:
    def __init__(self) -> None:
        self._blocks, self._by_origin = list[_Block](), defaultdict[int, "array[int]"](lambda: array("i"))
        self._count, self._now = 0, _VERSION
        self._written: _Array = numpy.zeros(0, numpy.int32)  # the symbol of each serial number
        self._last_seen: _Array = numpy.zeros(0, numpy.int64)
        self._events: list[tuple[int, _Array]] = []  # a version, and the bounds of what it added or removed
        self._recent, self._kept = OrderedDict[int, tuple[_Array, _Array]](), 0  # origins and numbers, by digest
        self._old = _Standing(self._written, self._written, self._written, None)

    def _number_carried(self, numbering: _Numbering, new: _Standing, carried: Sequence[Match]) -> None:
        old, matches = self._old, numpy.fromiter(chain.from_iterable(carried), numpy.int32)
        for side, places in enumerate((old.places, new.places)):
            if places is not None:
                matches[side::3] = places[matches[side::3]]
        _carry(numbering, matches, old.symbols, old.serials, old.origins, new.origins)

    def _number_returning(self, numbering: _Numbering, new: _Standing, places: _Array) -> None:
        places = places[new.origins[places].argsort(kind="stable")]
        for start, end in _groups(numpy.diff(new.origins[places])):
            left, serials = places[start:end], numpy.asarray(self._by_origin[new.origins[places[start]]])
            if len(serials) and len(removed := serials[self._last_seen[serials] < self._now]):
                order = (seen := self._last_seen[removed]).argsort(kind="stable")
                removed, latest = removed[order], numpy.count_nonzero(seen < seen[order[-1]] // _VERSION * _VERSION)
                was = self._written[removed]
                _bring_back(numbering, left, new.symbols[left], removed[latest:], was[latest:], _LEAST_OF_LATEST)
                if len(left := left[new.serials[left] < 0]):
                    _bring_back(numbering, left, new.symbols[left], removed, was, _LEAST_RETURN)

    def _number_the_rest(self, numbering: _Numbering, new: _Standing, places: _Array, text: str) -> None:
        """Which is new, or a copy."""
        serials = numpy.arange(first := self._count, first + len(places), dtype=numpy.int32)
        self._count, origins = first + len(places), new.origins[places]
        self._written[first : self._count] = new.symbols[places]
        _put_all(numbering, places, serials)
        for start, end in _groups((numpy.diff(places) - 1) | numpy.diff(origins)):
            origin, place = origins.item(start), places.item(start)
            self._blocks.append(_Block(first + start, text[place : place + end - start], origin))
            self._by_origin[origin].frombytes(serials[start:end].tobytes())

    def _numbering(self, new: _Standing) -> tuple[_Numbering, _Array]:
        if (room := self._count + len(new.symbols)) > len(self._written):
            self._written, self._last_seen = _enlarged(self._written, 2 * room), _enlarged(self._last_seen, 2 * room)
        self._now += _VERSION
        changed = numpy.empty(len(self._old.serials) + len(new.serials), numpy.int32)
        arrays: dict[str, Any] = {"symbols": new.symbols, "serials": new.serials, "changed": changed}
        return _Numbering(last_seen=self._last_seen, now=self._now, count=0, steps=0, **arrays), changed

    def add(self, number: int, text: str, traced: Traced, carried: Callable[[], Sequence[Match]]) -> None:
        """`carried` finds what it keeps of the version before, in places of the traced texts."""
        symbols = numpy.asarray(symbols_of(text) if "\r" in text else traced.symbols)
        origins, places = numpy.asarray(traced.origins), None
        if len(origins) < len(symbols):
            is_first = numpy.append(True, (symbols[:-1] != _CR) | (symbols[1:] != _LF))
            places, origins = numpy.flatnonzero(is_first), origins[is_first.cumsum() - 1]
        new = _Standing(symbols, origins, numpy.full(len(symbols), -1, numpy.int32), places)
        numbering, changed = self._numbering(new)
        known = self._recent.pop(digest := digest_of(text), None)
        if known and numpy.array_equal(known[0], origins):
            _put_all(numbering, numpy.arange(len(symbols), dtype=numpy.int32), known[1])
        else:
            self._number_carried(numbering, new, carried())
            if len(left := numpy.flatnonzero(new.serials < 0).astype(numpy.int32)):
                self._number_returning(numbering, new, left)
            if len(left := left[new.serials[left] < 0]):
                self._number_the_rest(numbering, new, left, text)
        if count := _list_removed(numbering, self._old.serials):
            self._events.append((number, _bounds(changed[:count])))
        self._old, self._recent[digest] = new, (origins, new.serials)
        self._kept += 0 if known else len(symbols)
        while self._kept > _KEPT_NUMBERS:
            self._kept -= len(self._recent.popitem(last=False)[1][0])

    def lives(self) -> Iterator[tuple[int, str, list[int]]]:
        """Each passage's origin, its text, and the versions that added and removed it, in turn."""
        firsts = [block.first for block in self._blocks]
        edges = numpy.zeros(self._count + 1, bool)
        edges[[*firsts, -1]] = True
        for _, bounds in self._events:
            edges[bounds] = True
        cuts = numpy.flatnonzero(edges)
        versions: list[list[int]] = [[] for _ in cuts[1:]]
        for number, bounds in self._events:
            places = cuts.searchsorted(bounds).tolist()
            for start, end in zip(places[::2], places[1::2], strict=True):
                for own in versions[start:end]:
                    own.append(number)
        for (start, end), own in zip(pairwise(cuts.tolist()), versions, strict=True):
            first, text, origin = self._blocks[bisect_right(firsts, start) - 1]
            yield origin, text[start - first : end - first], own
