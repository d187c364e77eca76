"""What a History Flow picture needs: for each of its columns, a version's text as bands with one origin each."""

from array import array
from itertools import groupby
from typing import NamedTuple

from ...text.matches import Match
from ..words.origin_arrays import packed

# A longer history has one version in so many drawn, and a version with more spans has them merged. More of either make
# the page larger, for detail that is smaller than a pixel.
_MOST_COLUMNS, _MOST_BANDS = 800, 240
# With more columns than this, they are too narrow for the links between them to show.
_MOST_LINKED_COLUMNS = 300


class FlowColumn(NamedTuple):
    version: int
    bands: list[int]  # the origin and the end of each in turn
    links: list[int]  # for each stretch that it carried over in turn: its old place, its new place and its length


def _bands(origins: "array[int]") -> list[int]:
    if len(spans := packed(origins)) <= 2 * _MOST_BANDS:
        return spans.tolist()
    bands, done = list[int](), 0
    for origin, run in groupby(origins[(2 * k + 1) * len(origins) // (2 * _MOST_BANDS)] for k in range(_MOST_BANDS)):
        done += len(list(run))
        bands += origin, done * len(origins) // _MOST_BANDS
    return bands


def _links(carried: list[Match], length: int) -> list[int]:
    """Stretches that only a small edit parts become one, and what is then too short to see is left out."""
    least, joined = length / _MOST_BANDS, list[Match]()
    for match in carried:
        if joined and 0 <= match.source_start - joined[-1].source_end < least > match.column - joined[-1].column_end:
            last = joined.pop()
            match = Match(last.source_start, last.column, match.column_end - last.column)
        joined.append(match)
    return [number for match in joined if match.length >= least for number in match]


class FlowSampler:
    def __init__(self, count: int) -> None:
        """For a history of so many versions."""
        self._count = count
        self.columns: list[FlowColumn] = []

    def __call__(self, number: int, origins: "array[int]", carried: list[Match]) -> None:
        """Each column is the last version of its share of the history."""
        if number * _MOST_COLUMNS // self._count < (number + 1) * _MOST_COLUMNS // self._count:
            links = _links(carried, len(origins)) if self._count <= _MOST_LINKED_COLUMNS else []
            self.columns.append(FlowColumn(number, _bands(origins), links))
