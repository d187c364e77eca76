"""Stretches of text that two versions share, and the gaps between them."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, starmap
from typing import NamedTuple, Protocol

# Views make many of these tuples, and this takes half the time of their own constructors.
_new = tuple.__new__

Range = tuple[int, int]  # of one text: its start and its end


class Match(NamedTuple):
    source_start: int  # in the past version
    column: int  # in the final one
    length: int

    @property
    def source_end(self) -> int:
        return self.source_start + self.length

    @property
    def column_end(self) -> int:
        return self.column + self.length

    def resized(self, front: int, back: int) -> "Match":
        """Longer by so much at each end, or shorter if that is negative."""
        source_start, column, length = self
        return _new(Match, (source_start - front, column - front, length + front + back))

    def cut_to(self, start: int, end: int, in_past: bool = False) -> "Match":
        """Its part in a range of the final version, or of the past one. The length is 0 or less if it has none."""
        first = self.source_start if in_past else self.column
        return self.resized(min(first - start, 0), min(end - first - self.length, 0))


class Extent(NamedTuple):
    """A half-open range of each version."""

    past_start: int
    past_end: int
    final_start: int
    final_end: int


class HasExtent(Protocol):
    """An `Extent`, or a view's `Span` or `Move`."""

    @property
    def past_start(self) -> int: ...
    @property
    def past_end(self) -> int: ...
    @property
    def final_start(self) -> int: ...
    @property
    def final_end(self) -> int: ...


def past_range(part: HasExtent) -> tuple[int, int]:
    return part.past_start, part.past_end


def final_range(part: HasExtent) -> tuple[int, int]:
    return part.final_start, part.final_end


def between(first: Match, second: Match) -> Extent:
    source_start, column, length = first
    return _new(Extent, (source_start + length, second[0], column + length, second[1]))


def around(matches: Sequence[Match]) -> Extent:
    return Extent(matches[0].source_start, matches[-1].source_end, matches[0].column, matches[-1].column_end)


def with_sentinels(matches: Sequence[Match], extent: Extent) -> list[Match]:
    """With an empty match at each end of the extent, so that every gap lies between two."""
    past_start, past_end, final_start, final_end = extent
    return [_new(Match, (past_start, final_start, 0)), *matches, _new(Match, (past_end, final_end, 0))]


def gaps(matches: Sequence[Match], extent: Extent) -> Iterator[Extent]:
    return starmap(between, pairwise(with_sentinels(matches, extent)))


def joined(matches: Sequence[Match]) -> list[Match]:
    """Without empty matches, and with those that touch in both versions made one."""
    result: list[Match] = []
    source_end = column_end = -1
    for match in matches:
        source_start, column, length = match
        if source_start == source_end and column == column_end:
            result[-1] = result[-1].resized(0, length)
        elif length:
            result.append(match)
        else:
            continue
        source_end, column_end = source_start + length, column + length
    return result


def joined_ranges(ranges: Iterable[Range]) -> list[Range]:
    """In order, and joined where they touch."""
    result: list[Range] = []
    for start, end in sorted(ranges):
        if result and result[-1][1] >= start:
            start, end = result[-1][0], max(result.pop()[1], end)
        result.append((start, end))
    return result
