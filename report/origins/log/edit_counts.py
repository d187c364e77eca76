"""Count what one edit did, from the origins of its version and what it kept of the version before.

Each character of the new version is one of three. It is *inserted* if blame credits it to this version. Otherwise it is
*carried* if it is a character of the old version, each of which counts once. Otherwise it is *restored*.
"""

from operator import attrgetter
from typing import NamedTuple

from ....align.symbols import symbols_of
from ....chunking.copies import Copies, append, column_end, new_copies, source_end
from ....native import I32, U8, Struct, entry_point, kernel, workspace
from ....native.vector import subarray
from ...text.exact_copies import matches_in
from ...text.matches import Match
from ...text.patience import moved_length
from ..words.inheriting import Traced

_CR, _LF = b"\r\n"
# What each LF of a traced text stands for.
_PLAIN, _CRLF, _LONE_CR = range(3)


class EditCounts(NamedTuple):
    inserted: int
    restored: int
    deleted: int
    moved: int


class _CarriedText(Struct):
    is_taken: U8  # for each place of the old version
    is_settled: U8  # for each column of the new one
    carried: Copies


@kernel
def _count_marks(marks: U8) -> int:
    count = 0
    for at in range(len(marks)):
        count = (count + marks[at]) & 0x7FFFFFFF  # which lets the compiler add in narrower lanes
    return count


@kernel
def _fill(marks: U8, mark: int) -> None:
    for at in range(len(marks)):
        marks[at] = mark


@kernel
def _carry(carried_text: _CarriedText, copies: Copies) -> None:
    for k in range(copies.count):
        column, place, length = copies.column[k], copies.source_start[k], copies.length[k]
        is_settled, is_taken = (
            subarray(carried_text.is_settled, column, length),
            subarray(carried_text.is_taken, place, length),
        )
        settled = _count_marks(is_settled)
        if not settled and not _count_marks(is_taken):
            _fill(is_settled, 1)
            _fill(is_taken, 1)
            append(carried_text.carried, column, place, length)
        elif settled < length:
            for at in range(length):
                if not is_settled[at] and not is_taken[at]:
                    is_settled[at] = is_taken[at] = 1
                    append(carried_text.carried, column + at, place + at, 1)


@kernel
def _grow(carried_text: _CarriedText, old: I32, new: I32, place: int, column: int, step: int) -> int:
    """Carry what is equal and still free from these two places on, or back. Returns how much."""
    count = 0
    while 0 <= place < len(old) and 0 <= column < len(new) and old[place] == new[column]:
        if carried_text.is_taken[place] or carried_text.is_settled[column]:
            break
        carried_text.is_taken[place] = carried_text.is_settled[column] = 1
        place, column, count = place + step, column + step, count + 1
    return count


@entry_point
def _find_carried(
    carried_text: _CarriedText, old: I32, new: I32, origins: I32, first: int, kept: Copies, lines: Copies
) -> int:
    """Returns how many characters have an origin from `first` on."""
    is_settled, carried_text.carried.count = subarray(carried_text.is_settled, 0, len(origins)), 0
    _fill(subarray(carried_text.is_taken, 0, len(old)), 0)
    for at in range(len(origins)):
        is_settled[at] = origins[at] >= first
    inserted = _count_marks(is_settled)
    _carry(carried_text, kept)
    _carry(carried_text, lines)
    # Blame may keep one separator for the words on both its sides, where a move has parted them.
    carried = carried_text.carried
    for k in range(carried.count):
        carried.length[k] += _grow(carried_text, old, new, source_end(carried, k), column_end(carried, k), 1)
        before = _grow(carried_text, old, new, carried.source_start[k] - 1, carried.column[k] - 1, -1)
        carried.source_start[k] -= before
        carried.column[k] -= before
        carried.length[k] += before
    return inserted


@entry_point
def _list_line_ends(text: I32, has_lf: int, ends: U8) -> int:
    """`ends` gets a place for each character of the text with LF for every line end."""
    count = 0
    for at in range(len(text)):
        if text[at] == _CR and at + 1 < len(text) and text[at + 1] == _LF:
            ends[count] = _CRLF
        else:
            ends[count] = _LONE_CR if text[at] == _CR and not has_lf else ends[count]
            count += 1
    return count


@entry_point
def _count_new_crs(ends: U8, origins: I32, first: int) -> int:
    count = 0
    for at in range(len(origins)):
        count += (ends[at] == _CRLF) & (origins[at] >= first)
    return count


@entry_point
def _count_carried_crs(carried: Copies, old_ends: U8, ends: U8) -> int:
    """Less each line end that has nothing in common with the old one, as a lone CR and an LF have not."""
    count = 0
    for k in range(carried.count):
        for at in range(carried.length[k]):
            old, new = old_ends[carried.source_start[k] + at], ends[carried.column[k] + at]
            count += (old == new == _CRLF) - (old != new and old != _CRLF and new != _CRLF)
    return count


def _line_ends(text: str, length: int) -> memoryview:
    ends = workspace(length, U8)
    if "\r" in text:
        _list_line_ends(symbols_of(text), "\n" in text, ends)
    return ends


class EditCounter:
    def __init__(self) -> None:
        self._capacity = -1
        self.carried: list[Match] = []  # by the latest edit, in places of the traced texts

    def __call__(
        self, old_text: str, text: str, old: Traced, new: Traced, first: int, kept: tuple[Copies, Copies]
    ) -> EditCounts:
        """The texts have their own line ends. `new` has its origins from `first` on as whole clusters."""
        old_length, origins = len(old.text), new.origins
        if (length := max(old_length, len(origins))) > self._capacity:
            self._capacity = size = length * 3 // 2
            self._carried_text = _CarriedText(
                is_taken=workspace(size, U8), is_settled=workspace(size, U8), carried=new_copies(size)
            )
        inserted, copies = (
            _find_carried(self._carried_text, old.symbols, new.symbols, origins, first, *kept),
            self._carried_text.carried,
        )
        self.carried = sorted(matches_in(copies), key=attrgetter("column"))
        carried = sum(match.length for match in self.carried)
        if "\r" in old_text or "\r" in text:
            ends = _line_ends(text, len(origins))
            inserted += _count_new_crs(ends, origins, first)
            carried += _count_carried_crs(copies, _line_ends(old_text, old_length), ends)
        return EditCounts(
            inserted, len(text) - inserted - carried, len(old_text) - carried, min(moved_length(self.carried), carried)
        )
