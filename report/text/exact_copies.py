"""The exact copies between two texts, from the matcher."""

from collections.abc import Iterable
from itertools import repeat

from ...align.symbols import symbols_of
from ...chunking.copies import Copies, new_copies
from ...chunking.matcher import Matcher, match_texts, new_matcher
from ...native import I32, entry_point
from .matches import Match

# For the matcher's copies. It is not sure to find shorter ones than this, and a higher limit leaves more to be
# compared word by word. A lower jump cost pairs repeated text out of order, and a higher one misses short moves.
_SHORTEST_COPY, _JUMP_COST = 12, 24


def matches_in(copies: Copies) -> list[Match]:
    rows = zip(*(field[: copies.count] for field in (copies.source_start, copies.column, copies.length)), strict=True)
    return list(map(tuple.__new__, repeat(Match), rows))  # which takes half the time of their own constructor


@entry_point
def _find_copies(matcher: Matcher, copies: Copies, past: I32, final: I32) -> int:
    copies.count = 0
    match_texts(matcher, copies, final, past, _SHORTEST_COPY, _JUMP_COST)
    return copies.count


class CopyFinder:
    """Finds the exact copies between two texts, and keeps its workspace from one pair to the next."""

    def __init__(self) -> None:
        self._capacity = -1

    def __call__(self, past: str, final: str) -> Iterable[Match]:
        if max(len(past), len(final)) > self._capacity:
            self._capacity = max(len(past), len(final)) * 3 // 2
            self._copies, self._matcher = new_copies(self._capacity + 1), new_matcher(self._capacity)
        _find_copies(self._matcher, self._copies, symbols_of(past), symbols_of(final))
        return matches_in(self._copies)
