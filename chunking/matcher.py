"""Find the copies of a source text in an indexed target.

The source streams through `append_chunks`, and `link_hits` chains each of its chunks to the target's group with the
same key. `choose_copies` then walks the target once, taking the best copy at each chunk that is not yet covered. A copy
may be used any number of times, and the work is linear however repetitive the texts are.
"""

from ..native import I32, Struct, kernel, workspace
from .chunks import CONTEXT, GRAM, Chunks, append_chunks, most_chunks, new_chunks
from .copies import Copies, append, column_end, first_at_least, source_end, truncate
from .index import Index, build_index, first_chunk_with, new_index
from .prefixes import common_prefix, common_suffix
from .table import NONE

# A frequent chunk could occur anywhere in the source, and trying every place would be quadratic. Only its
# first few places are tried, and those near the last copy's end. A better copy is still found from a rarer
# chunk inside it, and then grows back over the worse one. Trying more places is slower on tables and code.
FIRST_PLACES = 8
# A copy grows back over earlier ones by at most this plus its own new length, which keeps the walk linear.
# If lower, a poor copy that came first keeps a part of a better one.
BACKTRACK = 256


# A kernel has only plain tuples. This one is what a copy would gain, its column, its source's start and its length.
_Candidate = tuple[int, int, int, int]


class Hits(Struct):
    """Where the source has each group of the target's chunks."""

    chunks: Chunks  # of the source
    first: I32  # for each group, its first chunk in the source, or NONE
    following: I32  # for each chunk of the source, the next of its group, or NONE


def new_hits(target_length: int, source_length: int) -> Hits:
    return Hits(
        chunks=new_chunks(source_length),
        first=workspace(most_chunks(target_length), I32),
        following=workspace(most_chunks(source_length), I32),
    )


@kernel
def link_hits(hits: Hits, index: Index) -> None:
    first, following, keys = hits.first, hits.following, hits.chunks.key
    for group in range(index.chunks.count):
        first[group] = NONE
    for chunk in range(hits.chunks.count - 1, -1, -1):
        group = first_chunk_with(index, keys[chunk])
        if group != NONE:
            following[chunk] = first[group]
            first[group] = chunk


@kernel
def _grow(copies: Copies, target: I32, column: int, source: I32, place: int, jump_cost: int) -> _Candidate:
    """Extend a hit both ways, and say what it would add to `copies`."""
    ahead = common_prefix(target, column, source, place, min(len(target) - column, len(source) - place))
    if ahead < GRAM:
        return -jump_cost, column, place, 0
    covered = column_end(copies, copies.count - 1) if copies.count else 0
    behind = common_suffix(target, column, source, place, min(column - covered + BACKTRACK + ahead, column, place))
    worth = ahead + min(behind, column - covered) - jump_cost
    if copies.count and column - behind > copies.column[copies.count - 1]:
        # Going on from the last copy saves the jump, but pays for the source that it skips.
        room = place - source_end(copies, copies.count - 1)
        fitting = min(behind, column - covered, room)
        if fitting > -ahead and ahead + fitting - (room - fitting) > worth:
            worth, behind = ahead + fitting - (room - fitting), fitting
    return worth, column - behind, place - behind, behind + ahead


@kernel
def _better(first: _Candidate, second: _Candidate) -> _Candidate:
    (first_worth, _, _, _), (second_worth, _, _, _) = first, second
    return second if second_worth > first_worth else first


@kernel
def _best_copy(
    copies: Copies, hits: Hits, hit: int, target: I32, column: int, source: I32, jump_cost: int
) -> _Candidate:
    """The best copy through the target's chunk at `column`, whose first hit is `hit`."""
    chunks = hits.chunks
    key = chunks.key[hit]
    best = (-jump_cost, column, 0, 0)
    for _ in range(FIRST_PLACES):
        best = _better(best, _grow(copies, target, column, source, chunks.start[hit], jump_cost))
        hit = hits.following[hit]
        if hit == NONE:
            return best
    if copies.count:
        previous_end = source_end(copies, copies.count - 1)
        nearby = first_at_least(chunks.start, hit, chunks.count, previous_end - jump_cost)
        for chunk in range(
            nearby, first_at_least(chunks.start, nearby, chunks.count, previous_end + jump_cost + CONTEXT)
        ):
            if chunks.key[chunk] == key:
                best = _better(best, _grow(copies, target, column, source, chunks.start[chunk], jump_cost))
    return best


@kernel
def choose_copies(
    copies: Copies,
    index: Index,
    target: I32,
    begin: int,
    end: int,
    hits: Hits,
    source: I32,
    shortest: int,
    jump_cost: int,
) -> None:
    """Append copies of at least `shortest` symbols, through the chunks from column `begin` to `end`.

    They may grow to the end of `target`. `jump_cost` is what a block costs.
    """
    starts, groups, first = index.chunks.start, index.group, hits.first
    covered = column_end(copies, copies.count - 1) if copies.count else 0
    chunk = first_at_least(starts, 0, index.chunks.count, max(begin, covered))
    stop = first_at_least(starts, chunk, index.chunks.count, end)
    while chunk < stop:
        hit, chunk = first[groups[chunk]], chunk + 1
        if hit != NONE:
            _, column, source_start, length = _best_copy(
                copies, hits, hit, target, starts[chunk - 1], source, jump_cost
            )
            if length >= shortest:
                truncate(copies, column)
                append(copies, column, source_start, length)
                chunk = first_at_least(starts, chunk, min(chunk + length, stop), column + length)


class Matcher(Struct):
    """The workspace for matching two texts of which neither has an index yet."""

    index: Index
    hits: Hits


def new_matcher(length: int) -> Matcher:
    return Matcher(index=new_index(length), hits=new_hits(length, length))


@kernel
def match_texts(matcher: Matcher, copies: Copies, target: I32, source: I32, shortest: int, jump_cost: int) -> None:
    index, hits = matcher.index, matcher.hits
    build_index(index, target)
    hits.chunks.count = 0
    append_chunks(hits.chunks, source, 0, len(source))
    link_hits(hits, index)
    choose_copies(copies, index, target, 0, len(target), hits, source, shortest, jump_cost)
