"""A *piece* is the text of one line of the final version, where an earlier version has it.

After a rewrapping it may be a part of a line there, or span two.
"""

from array import array
from typing import NamedTuple

from ....chunking.copies import first_at_least
from ....native import I32, entry_point
from ..held_texts import LineChanges

PIECE_ROW = 3  # a table of pieces has the fields of each in turn


class LinePiece(NamedTuple):
    line: int  # which the caller numbers, so that the lines of several files can be traced together
    start: int
    end: int


def pieces_in(table: "array[int]") -> list[LinePiece]:
    return list(map(LinePiece, *[iter(table)] * PIECE_ROW))


@entry_point
def carry_pieces(pieces: I32, columns: I32, places: I32, lengths: I32, carried: I32) -> int:
    """Put those that lie in kept text into `carried`, with their old places, and the others first in `pieces`.

    Returns how many numbers were carried.
    """
    count = 0
    for at in range(0, len(pieces), PIECE_ROW):
        line, start, end = pieces[at], pieces[at + 1], pieces[at + 2]
        k = first_at_least(columns, 0, len(columns), start + 1) - 1
        if k >= 0 and end <= columns[k] + lengths[k]:
            shift = places[k] - columns[k]
            carried[count], carried[count + 1], carried[count + 2] = line, start + shift, end + shift
            count += PIECE_ROW
        else:
            pieces[at - count], pieces[at - count + 1], pieces[at - count + 2] = line, start, end
    return count


def carried_by(changes: LineChanges, table: "array[int]") -> tuple["array[int]", "array[int]"]:
    """The pieces that lie in kept text, with their old places, and the others."""
    carried, others = table[:], table[:]
    count = carry_pieces(others, changes.columns, changes.places, changes.lengths, carried)
    del carried[count:], others[len(others) - count :]
    return carried, others
