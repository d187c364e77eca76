"""Stretches of text that two versions share, and the gaps between them."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, Protocol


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
        return Match(self.source_start - front, self.column - front, self.length + front + back)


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


def extent_of(part: HasExtent) -> Extent:
    return Extent(part.past_start, part.past_end, part.final_start, part.final_end)


def past_range(part: HasExtent) -> tuple[int, int]:
    return part.past_start, part.past_end


def final_range(part: HasExtent) -> tuple[int, int]:
    return part.final_start, part.final_end


def between(first: Match, second: Match) -> Extent:
    return Extent(first.source_start + first.length, second.source_start, first.column + first.length, second.column)


def around(matches: Sequence[Match]) -> Extent:
    return Extent(matches[0].source_start, matches[-1].source_end, matches[0].column, matches[-1].column_end)


def with_sentinels(matches: Sequence[Match], extent: Extent) -> list[Match]:
    """With an empty match at each end of the extent, so that every gap lies between two."""
    return [Match(extent.past_start, extent.final_start, 0), *matches, Match(extent.past_end, extent.final_end, 0)]


def gaps(matches: Sequence[Match], extent: Extent) -> Iterator[Extent]:
    return (between(*neighbours) for neighbours in pairwise(with_sentinels(matches, extent)))


def joined(matches: Sequence[Match]) -> list[Match]:
    """Without empty matches, and with those that touch in both versions made one."""
    result: list[Match] = []
    for match in matches:
        if result and result[-1].source_end == match.source_start and result[-1].column_end == match.column:
            result[-1] = result[-1].resized(0, match.length)
        elif match.length:
            result.append(match)
    return result
