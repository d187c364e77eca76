"""Find where new text repeats the version that it was added to.

There is usually little of it, so the matcher gets only the parts of that version which a sparse probe leaves.
"""

from collections.abc import Iterator, Sequence

from ....align.symbols import symbols_of, text_from
from ....native import I32, U8, entry_point, kernel, workspace
from ...text.exact_copies import CopyFinder
from ...text.matches import Match

# New text that repeats its parent is a copy if it would count as restored, or if it has the second of these lengths.
# If they are lower, a stock phrase goes to whoever wrote it first. If higher, whoever copies a passage and later
# deletes the original gets the credit for it.
LEAST_COPY, SURE_COPY = 24, 96

BLOCK = LEAST_COPY // 2  # so a copy holds a whole block of the old version
_SLOTS = 1 << 15
_BREAK = 1  # the symbol between two parts


@kernel
def _slot(symbols: I32, start: int) -> int:
    value = 0
    for at in range(0, BLOCK, 2):
        value += symbols[start + at] << (3 * at)
    return (value * 0x2C9277B5 >> 31) & (_SLOTS - 1)


@entry_point
def select_repeated(old: I32, wanted: I32, marks: U8, selected: I32, places: I32) -> int:
    """List the symbols around each block of `old` that `wanted` may hold, and their places. Returns their number."""
    for slot in range(_SLOTS):
        marks[slot] = False
    for start in range(len(wanted) - BLOCK + 1):
        marks[_slot(wanted, start)] = True
    count = done = 0
    for start in range(0, len(old) - BLOCK + 1, BLOCK):
        if marks[_slot(old, start)]:
            if start - BLOCK > done:
                selected[count], places[count] = _BREAK, done
                count, done = count + 1, start - BLOCK
            while done < min(start + 2 * BLOCK, len(old)):
                selected[count], places[count] = old[done], done
                count, done = count + 1, done + 1
    return count


class CopiedTextFinder:
    def __init__(self) -> None:
        self._find, self._marks, self._capacity = CopyFinder(), workspace(_SLOTS, U8), -1

    def __call__(self, old: I32, new: str, ranges: Sequence[tuple[int, int]]) -> Iterator[Match]:
        """The copies of at least `LEAST_COPY` characters in some ranges of the new version."""
        if len(old) > self._capacity:
            self._capacity = len(old) * 3 // 2
            self._selected, self._places = workspace(self._capacity, I32), workspace(self._capacity, I32)
        wanted, places = "\0".join(new[start:end] for start, end in ranges), self._places
        count = select_repeated(old, symbols_of(wanted), self._marks, self._selected, places)
        pieces = iter(ranges)
        end = done = 0  # of the range that the copy starts in, and the length of it and those before it
        for at, column, length in self._find(text_from(self._selected[:count]), wanted) if count else ():
            while column >= done:
                start, end = next(pieces)
                done += end - start + 1
            first = column - done + end + 1
            length = min(length, end - first)
            if length >= LEAST_COPY and places[at + length - 1] - places[at] == length - 1:
                yield Match(places[at], first, length)
