"""What one window is encoded from, in one array: a block of NEW, and after it the pieces of OLD that it may copy.

A `column` is a place in the window, and an `origin` a place in any piece. The window itself is piece 0.
"""

from bdiff.chunking.copies import Copies, append, column_end
from bdiff.delta.codes import LONGEST_SHORT_COPY
from bdiff.native import I32, I64, U8, Record, kernel
from bdiff.native.vector import LANES, first_equal, load, splat, where_equal

# A piece starts on a row, and the row after its last one is free: a vector may be loaded from its last byte.
ROW_BITS = 8
ROW = 1 << ROW_BITS
# The origin of a run of one byte. No copy seems to go on from it.
RUN_ORIGIN = -(1 << 30)
# A copy grows back over earlier ones by at most this plus its own length, which keeps the work linear.
_BACKTRACK = 1 << 12


class Texts(Record):
    data: U8
    piece_of: I32  # for each row
    start: I32  # for each piece
    end: I32
    shift: I64  # from an origin to its address, in a segment that spans all the pieces
    pieces: int = 1


@kernel
def address_at(texts: Texts, origin: int) -> int:
    return origin + texts.shift[texts.piece_of[origin >> ROW_BITS]]


@kernel
def room_after(texts: Texts, origin: int, column: int) -> int:
    """How long a copy could be before it leaves its piece or the window."""
    return min(texts.end[texts.piece_of[origin >> ROW_BITS]] - origin, texts.end[0] - column)


@kernel
def agreement(data: U8, origin: int, column: int, limit: int) -> int:
    length = 0
    while length < limit:
        equal = where_equal(load(data, origin + length), load(data, column + length), splat(1), splat(0))
        step = first_equal(equal, splat(0))
        length += step
        if step < LANES:
            break
    return min(length, limit)


@kernel
def covered_to(texts: Texts, copies: Copies) -> int:
    return column_end(copies, copies.count - 1) if copies.count else texts.start[0]


@kernel
def append_grown(texts: Texts, copies: Copies, column: int, origin: int, length: int) -> int:
    """Append a copy, grown backwards over what it makes needless. Returns by how much it grew."""
    data, covered = texts.data, covered_to(texts, copies)
    limit = min(column - texts.start[0], column - covered + _BACKTRACK + length)
    source = column if origin == RUN_ORIGIN else origin
    limit = min(limit, source - texts.start[texts.piece_of[source >> ROW_BITS]])
    grown = 0
    while grown < limit and data[column - grown - 1] == data[column if origin == RUN_ORIGIN else origin - grown - 1]:
        grown += 1
    while copies.count:
        last = copies.count - 1
        # What is left of a copy is added instead, if that cannot cost more than its opcode, size and address.
        if column - grown - copies.column[last] > 1 + (copies.length[last] > LONGEST_SHORT_COPY):
            break
        copies.count = last
    # Shortening a copy that must stay saves nothing, and its end is often the cheaper address.
    grown = min(grown, column - covered_to(texts, copies))
    append(copies, column - grown, origin if origin == RUN_ORIGIN else origin - grown, length + grown)
    return grown
