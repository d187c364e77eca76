"""Find the copies of a source text in an indexed target.

The source streams through `cut`, and `link` chains each of its chunks to the target's kind with the same
key. `cover` then walks the target once, taking the best copy at each chunk that is not yet covered. A copy
may be used any number of times, and the work is linear however repetitive the texts are.
"""

from bdiff.chunking.chunks import CONTEXT, GRAM, Chunks, new_chunks
from bdiff.chunking.compare import agree_backward, agree_forward
from bdiff.chunking.copies import Copies, append, column_end, first_at_least, origin_end, truncate
from bdiff.chunking.index import Index, kind_of
from bdiff.chunking.table import NONE
from bdiff.native import I32, Record, kernel, workspace

# A frequent chunk could occur anywhere in the source, and trying every place would be quadratic. Only its
# first few places are tried, and those near the last copy's end. A better copy is still found from a rarer
# chunk inside it, and then grows back over the worse one.
FIRST_PLACES = 8
# A copy grows back over earlier ones by at most this plus its own new length, which keeps the walk linear.
BACKTRACK = 256


class Hits(Record):
    """Where the source has each kind of the target's chunks."""

    chunks: Chunks  # of the source
    first: I32  # for each kind, its first chunk in the source, or NONE
    following: I32  # for each chunk of the source, the next of its kind, or NONE


def new_hits(target_length: int, source_length: int) -> Hits:
    return Hits(
        chunks=new_chunks(source_length),
        first=workspace(target_length + 1, I32),
        following=workspace(source_length + 1, I32),
    )


@kernel
def link(hits: Hits, index: Index) -> None:
    first, following, keys = hits.first, hits.following, hits.chunks.key
    for kind in range(index.chunks.count):
        first[kind] = NONE
    for chunk in range(hits.chunks.count - 1, -1, -1):
        kind = kind_of(index, keys[chunk])
        if kind != NONE:
            following[chunk] = first[kind]
            first[kind] = chunk


@kernel
def _grow(
    copies: Copies, target: I32, column: int, end: int, source: I32, place: int, jump_cost: int
) -> tuple[int, int, int, int]:
    """Extend a hit both ways, and say what it would add to `copies`: (worth, column, origin, length)."""
    ahead = agree_forward(target, column, source, place, min(end - column, len(source) - place))
    if ahead < GRAM:
        return -jump_cost, column, place, 0
    covered = column_end(copies, copies.count - 1) if copies.count else 0
    behind = agree_backward(target, column, source, place, min(column - covered + BACKTRACK + ahead, column, place))
    worth = ahead + min(behind, column - covered) - jump_cost
    if copies.count and column - behind > copies.column[copies.count - 1]:
        # Going on from the last copy saves the jump, but pays for the source that it skips.
        room = place - origin_end(copies, copies.count - 1)
        fitting = min(behind, column - covered, room)
        if fitting > -ahead and ahead + fitting - (room - fitting) > worth:
            worth, behind = ahead + fitting - (room - fitting), fitting
    return worth, column - behind, place - behind, behind + ahead


@kernel
def _best_copy(
    copies: Copies, hits: Hits, hit: int, target: I32, column: int, end: int, source: I32, jump_cost: int
) -> tuple[int, int, int, int]:
    """The best copy through the target's chunk at `column`, whose first hit is `hit`."""
    chunks = hits.chunks
    key = chunks.key[hit]
    best = (-jump_cost, column, 0, 0)
    for _ in range(FIRST_PLACES):
        grown = _grow(copies, target, column, end, source, chunks.start[hit], jump_cost)
        if grown[0] > best[0]:
            best = grown
        hit = hits.following[hit]
        if hit == NONE:
            return best
    if copies.count:
        left_at = origin_end(copies, copies.count - 1)
        nearby = first_at_least(chunks.start, hit, chunks.count, left_at - jump_cost)
        for chunk in range(nearby, first_at_least(chunks.start, nearby, chunks.count, left_at + jump_cost + CONTEXT)):
            if chunks.key[chunk] == key:
                grown = _grow(copies, target, column, end, source, chunks.start[chunk], jump_cost)
                if grown[0] > best[0]:
                    best = grown
    return best


@kernel
def cover(
    copies: Copies,
    index: Index,
    target: I32,
    end: int,
    hits: Hits,
    source: I32,
    shortest: int,
    jump_cost: int,
) -> None:
    """Append copies of at least `shortest` symbols, up to column `end`. `jump_cost` is what a block costs."""
    starts, kinds, first = index.chunks.start, index.kind, hits.first
    covered = column_end(copies, copies.count - 1) if copies.count else 0
    for chunk in range(index.chunks.count):
        hit = first[kinds[chunk]]
        if hit != NONE and starts[chunk] >= covered:
            _, column, origin, length = _best_copy(copies, hits, hit, target, starts[chunk], end, source, jump_cost)
            if length >= shortest:
                truncate(copies, column)
                append(copies, column, origin, length)
                covered = column + length
