"""Find the copies that could start at a column: for each size of address, the longest.

The long copies that the chunk index led to are the `anchors`. Only the gaps between them are searched, and of a
large OLD only as much is indexed finely as those gaps can pay for.
"""

from ...chunking.copies import Copies, column_end, new_copies, source_end
from ...chunking.prefixes import common_byte_prefix
from ...native import I32, I64, Struct, kernel, workspace
from .codes import (
    SAME_SLOTS,
    SHORTEST_COPY,
    Caches,
    nearest,
    new_caches,
    number_size,
    reset_caches,
    update_caches,
)
from .grams import (
    NOWHERE,
    Grams,
    add_around,
    add_places,
    long_hash,
    look_ahead,
    new_grams,
    reset,
    short_hash,
)
from .texts import RUN_SOURCE, Texts, address_at, append_grown, covered_to, room_after

LARGEST_ADDRESS_SIZE = 5
NO_DIAGONAL = 0
# So many places of OLD are indexed for each byte of a gap. Fewer give larger patches, and more take longer.
_REACH = 16
# Slots for sources that were chosen lately, whose addresses are cheap. With fewer, they push each other out.
_RECENT_SOURCES = 1 << 12


class PatchEffort(Struct):
    """Raising any of these makes patches smaller, and slower to make."""

    depth: int  # places tried in a chain
    long_enough: int  # a copy of this length is taken without weighing the alternatives
    tail: int  # of such a copy, so much is indexed as a part of the window
    thorough: int  # index all of OLD, and search at every column


class MatchFinder(Struct):
    texts: Texts
    effort: PatchEffort
    grams: Grams
    anchors: Copies
    caches: Caches  # as the copies chosen so far leave them
    recent_sources: I32  # by short hash, the source last chosen: its address is likely to be in the same cache
    length: I32  # the result, by size of address. A length stands for every larger size too
    source_start: I32
    old_only_cost: int = 0  # if set, only OLD is copied from, with no runs, and any address takes so many bytes
    anchor: int = 0  # the first one that ends after the column
    indexed_to: int = 0  # of the window


def new_finder(texts: Texts, effort: PatchEffort, block_size: int) -> MatchFinder:
    return MatchFinder(
        texts=texts,
        effort=effort,
        grams=new_grams(texts),
        anchors=new_copies(block_size // SHORTEST_COPY + 1),
        caches=new_caches(),
        recent_sources=workspace(_RECENT_SOURCES, I32),
        length=workspace(LARGEST_ADDRESS_SIZE + 1, I32),
        source_start=workspace(LARGEST_ADDRESS_SIZE + 1, I32),
    )


@kernel
def _anchor(finder: MatchFinder, candidates: Copies) -> int:
    """Check and extend the candidates. Returns how many columns are left open."""
    texts, anchors = finder.texts, finder.anchors
    anchors.count = 0
    for k in range(candidates.count):
        known = max(covered_to(texts, anchors) - candidates.column[k], 0)
        if known == 0 or known < candidates.length[k]:
            column, source_start = candidates.column[k] + known, candidates.source_start[k] + known
            length = common_byte_prefix(texts.data, source_start, column, room_after(texts, source_start, column))
            if length >= SHORTEST_COPY:
                append_grown(texts, anchors, column, source_start, length)
    left = texts.end[0] - texts.start[0]
    for k in range(anchors.count):
        left -= anchors.length[k]
    return left


@kernel
def _index_gap(finder: MatchFinder) -> None:
    """Index OLD beside the two anchors around the next gap, where the text that it replaces is likely to lie."""
    texts, anchors, k = finder.texts, finder.anchors, finder.anchor
    start = column_end(anchors, k - 1) if k else texts.start[0]
    reach = _REACH * ((anchors.column[k] if k < anchors.count else texts.end[0]) - start)
    if reach and k < anchors.count:
        add_around(finder.grams, texts, anchors.source_start[k], reach)
    if reach and k:
        add_around(finder.grams, texts, source_end(anchors, k - 1), reach)


@kernel
def begin_window(finder: MatchFinder, candidates: Copies) -> None:
    texts, recent_sources = finder.texts, finder.recent_sources
    open_columns, loaded = _anchor(finder, candidates), 0
    for piece in range(1, texts.pieces):
        loaded += texts.end[piece] - texts.start[piece]
    indexed = loaded if finder.effort.thorough else min(loaded, 4 * _REACH * open_columns)
    reset(finder.grams, texts, indexed + open_columns + (finder.anchors.count + 1) * finder.effort.tail)
    if indexed == loaded:
        for piece in range(1, texts.pieces):
            add_around(finder.grams, texts, texts.start[piece], loaded)
    reset_caches(finder.caches)
    for slot in range(_RECENT_SOURCES):
        recent_sources[slot] = NOWHERE
    finder.anchor, finder.indexed_to = 0, texts.start[0]
    _index_gap(finder)


@kernel
def note_chosen(finder: MatchFinder, source_start: int) -> None:
    if source_start != RUN_SOURCE:
        update_caches(finder.caches, address_at(finder.texts, source_start))
        finder.recent_sources[short_hash(finder.texts.data, source_start) & _RECENT_SOURCES - 1] = source_start


@kernel
def next_anchor_column(finder: MatchFinder) -> int:
    return finder.anchors.column[finder.anchor] if finder.anchor < finder.anchors.count else finder.texts.end[0]


@kernel
def _try_source(finder: MatchFinder, column: int, source_start: int, near: I64, first: int) -> None:
    texts, data, lengths = finder.texts, finder.texts.data, finder.length
    room = room_after(texts, source_start, column)
    if room <= lengths[1] or data[source_start + lengths[1]] != data[column + lengths[1]]:
        return
    address = address_at(texts, source_start)
    cheapest = number_size(nearest(near, first, address, column + texts.shift[0])[1])
    if finder.caches.same[address % SAME_SLOTS] == address:
        cheapest = 1
    if finder.old_only_cost:
        if source_start < texts.end[0]:
            return
        cheapest = finder.old_only_cost
    if room > lengths[cheapest] and data[source_start + lengths[cheapest]] == data[column + lengths[cheapest]]:
        length = common_byte_prefix(data, source_start, column, room)
        for size in range(cheapest, LARGEST_ADDRESS_SIZE + 1):
            if length > lengths[size]:
                lengths[size], finder.source_start[size] = length, source_start


@kernel
def find(finder: MatchFinder, column: int, diagonal: int, near: I64, first: int) -> None:
    """Columns must come in order. `diagonal` is the last copy's source less its column."""
    texts, grams, anchors, data = finder.texts, finder.grams, finder.anchors, finder.texts.data
    while finder.anchor < anchors.count and column_end(anchors, finder.anchor) <= column:
        finder.anchor += 1
        _index_gap(finder)
    if not finder.old_only_cost:
        add_places(grams, data, max(finder.indexed_to, column - finder.effort.tail), column)
    finder.indexed_to = column
    look_ahead(grams, data, column)
    for size in range(LARGEST_ADDRESS_SIZE + 1):
        finder.length[size] = SHORTEST_COPY - 1
    if column >= next_anchor_column(finder):
        _try_source(
            finder, column, anchors.source_start[finder.anchor] + column - anchors.column[finder.anchor], near, first
        )
    if diagonal != NO_DIAGONAL and column + diagonal < max(texts.end[texts.pieces - 1], column):
        _try_source(finder, column, column + diagonal, near, first)
    short = short_hash(data, column)
    for source_start in (
        finder.recent_sources[short & _RECENT_SOURCES - 1],
        grams.long_heads[long_hash(data, column) & grams.mask],
    ):
        if source_start != NOWHERE:
            _try_source(finder, column, source_start, near, first)
    source_start = grams.short_heads[short & grams.mask]
    for _ in range(finder.effort.depth):
        if source_start == NOWHERE:
            break
        _try_source(finder, column, source_start, near, first)
        source_start = grams.earlier[source_start]
