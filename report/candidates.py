"""Matches to choose from: those of a script, or for speed just the matcher's exact copies."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from bdiff.align.script import Script
from bdiff.align.symbols import symbols_of
from bdiff.chunking.chunks import cut
from bdiff.chunking.copies import Copies, new_copies
from bdiff.chunking.index import Index, build_index, new_index
from bdiff.chunking.matcher import Hits, cover, link, new_hits
from bdiff.native import I32, entry
from bdiff.report.matches import Match, Pair
from bdiff.report.words import Words

Finder = Callable[[str, str], Iterable[Match]]

_SHORTEST_COPY, _JUMP_COST = 12, 24
_RUN = re.compile(r"([0-9]*)([MID])")


def matches_of(script: Script) -> Iterator[Match]:
    blocks = iter(script.blocks)
    origin = block_end = column = 0
    for count, op in _RUN.findall(script.format("rle").rpartition(" ")[2]):
        left = int(count or 1)
        if op == "I":
            column += left
            continue
        while left:
            if origin == block_end:
                origin, last = next(blocks)
                block_end = last + 1
            length = min(left, block_end - origin)
            if op == "M":
                yield Match(origin, column, length)
                column += length
            origin, left = origin + length, left - length


@entry
def _find_copies(copies: Copies, index: Index, hits: Hits, past: I32, final: I32) -> int:
    build_index(index, final, 0, len(final))
    copies.count = hits.chunks.count = 0
    cut(hits.chunks, past, 0, len(past))
    link(hits, index)
    cover(copies, index, final, len(final), hits, past, _SHORTEST_COPY, _JUMP_COST)
    return copies.count


class CopyFinder:
    """It keeps its workspace from one pair to the next."""

    def __init__(self) -> None:
        self._capacity = -1

    def __call__(self, past: str, final: str) -> Iterable[Match]:
        if max(len(past), len(final)) > self._capacity:
            room = self._capacity = max(len(past), len(final)) * 3 // 2
            self._copies, self._index, self._hits = new_copies(room + 1), new_index(room), new_hits(room, room)
        copies = self._copies
        count = _find_copies(copies, self._index, self._hits, symbols_of(past), symbols_of(final))
        return map(Match, *(list(array[:count]) for array in (copies.origin, copies.column, copies.length)))


def _lone_lines(text: str) -> dict[str, int]:
    """Where each line starts, or -1 if it occurs more than once."""
    starts: dict[str, int] = {}
    at = 0
    for line in text.split("\n"):
        starts[line] = -1 if line in starts else at
        at += len(line) + 1
    return starts


def lone_lines(past: str, final: str) -> Iterator[Match]:
    """The lines that each version has exactly once, without their line ends."""
    origins = _lone_lines(past)
    for line, column in _lone_lines(final).items():
        if column >= 0 and origins.get(line, -1) >= 0 and line.strip():
            yield Match(origins[line], column, len(line))


def with_lone_lines(past: str, final: str, matches: Iterable[Match]) -> Iterator[Match]:
    """A script would sooner edit a short line's neighbour than fetch the line itself. A reader would not."""
    lines, done = [*lone_lines(past, final)][::-1], 0
    for match in [*matches, Match(0, len(final), 0)]:
        while lines and lines[-1].column < match.column_end + (match.column == len(final)):
            line = lines.pop()
            same_source = line.origin - line.column == match.origin - match.column
            if not (same_source and match.column <= line.column and line.column_end <= match.column_end):
                if (start := max(match.column, done)) < line.column:
                    yield match.resized(match.column - start, line.column - match.column_end)
                yield line
                done = line.column_end
        if (start := max(match.column, done)) < match.column_end:
            yield match.resized(match.column - start, 0)


def among_all(pair: Pair, find: Finder) -> list[Match]:
    return [match for match in map(pair.whole_words, find(pair.past.text, pair.final.text)) if match.length]


def _text_at(words: Words, places: np.ndarray) -> str:
    return words.symbols[places].astype("<u4").tobytes().decode("utf-32-le", "surrogatepass")


def among(pair: Pair, find: Finder, wanted: Sequence[np.ndarray]) -> list[Match]:
    """What `find` matches when it sees only the characters that a mask of each version picks."""
    origins, columns = map(np.flatnonzero, wanted)
    candidates = []
    for match in find(_text_at(pair.past, origins), _text_at(pair.final, columns)):
        places = columns[match.column : match.column_end]
        shifts = origins[match.origin : match.origin_end] - places
        ends = [*(np.flatnonzero(shifts[1:] != shifts[:-1]) + 1).tolist(), match.length]
        for start, end in zip([0, *ends], ends, strict=False):
            first, last = places.item(start), places.item(end - 1)
            candidates += pair.free_parts(Match(first + shifts.item(start), first, last + 1 - first))
    return candidates
