"""Find the copies that could start at a column: for each size of address, the longest.

The long copies that the chunk index led to are the `anchors`. Only the gaps between them are searched, and of a
large OLD only as much is indexed finely as those gaps can pay for.
"""

from bdiff.chunking.copies import Copies, column_end, new_copies, origin_end
from bdiff.delta.codes import SAME_SLOTS, SHORTEST_COPY, Caches, forget, nearest, new_caches, number_size, remember
from bdiff.delta.grams import (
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
from bdiff.delta.texts import RUN_ORIGIN, Texts, address_at, agreement, append_grown, covered_to, room_after
from bdiff.native import I32, I64, Record, kernel, workspace

LARGEST_ADDRESS_SIZE = 5
NO_DIAGONAL = 0
# Places of OLD that are indexed for each byte of a gap.
_REACH = 16
_FAVOURITES = 1 << 12


class Effort(Record):
    depth: int  # places tried in a chain
    long_enough: int  # a copy of this length is taken without weighing the alternatives
    tail: int  # of such a copy, so much is indexed as a part of the window
    thorough: int  # index all of OLD, and search at every column


class Finder(Record):
    texts: Texts
    effort: Effort
    grams: Grams
    anchors: Copies
    caches: Caches  # as the copies chosen so far leave them
    favourites: I32  # by short hash, the origin last chosen: its address is likely to be in the same cache
    length: I32  # the result, by size of address. A length stands for every larger size too
    origin: I32
    anchor: int = 0  # the first one that ends after the column
    indexed_to: int = 0  # of the window


def new_finder(texts: Texts, effort: Effort, block_size: int) -> Finder:
    return Finder(
        texts=texts,
        effort=effort,
        grams=new_grams(texts),
        anchors=new_copies(block_size // SHORTEST_COPY + 1),
        caches=new_caches(),
        favourites=workspace(_FAVOURITES, I32),
        length=workspace(LARGEST_ADDRESS_SIZE + 1, I32),
        origin=workspace(LARGEST_ADDRESS_SIZE + 1, I32),
    )


@kernel
def _anchor(finder: Finder, guesses: Copies) -> int:
    """Check and extend the guesses. Returns how many columns are left open."""
    texts, anchors = finder.texts, finder.anchors
    anchors.count = 0
    for k in range(guesses.count):
        known = max(covered_to(texts, anchors) - guesses.column[k], 0)
        if known == 0 or known < guesses.length[k]:
            column, origin = guesses.column[k] + known, guesses.origin[k] + known
            length = agreement(texts.data, origin, column, room_after(texts, origin, column))
            if length >= SHORTEST_COPY:
                append_grown(texts, anchors, column, origin, length)
    left = texts.end[0] - texts.start[0]
    for k in range(anchors.count):
        left -= anchors.length[k]
    return left


@kernel
def _index_gap(finder: Finder) -> None:
    """Index OLD beside the two anchors around the next gap, where the text that it replaces is likely to lie."""
    texts, anchors, k = finder.texts, finder.anchors, finder.anchor
    start = column_end(anchors, k - 1) if k else texts.start[0]
    reach = _REACH * ((anchors.column[k] if k < anchors.count else texts.end[0]) - start)
    if reach and k < anchors.count:
        add_around(finder.grams, texts, anchors.origin[k], reach)
    if reach and k:
        add_around(finder.grams, texts, origin_end(anchors, k - 1), reach)


@kernel
def begin_window(finder: Finder, guesses: Copies) -> None:
    texts, favourites = finder.texts, finder.favourites
    open_columns, loaded = _anchor(finder, guesses), 0
    for piece in range(1, texts.pieces):
        loaded += texts.end[piece] - texts.start[piece]
    indexed = loaded if finder.effort.thorough else min(loaded, 4 * _REACH * open_columns)
    reset(finder.grams, texts, indexed + open_columns + (finder.anchors.count + 1) * finder.effort.tail)
    if indexed == loaded:
        for piece in range(1, texts.pieces):
            add_around(finder.grams, texts, texts.start[piece], loaded)
    forget(finder.caches)
    for slot in range(_FAVOURITES):
        favourites[slot] = NOWHERE
    finder.anchor, finder.indexed_to = 0, texts.start[0]
    _index_gap(finder)


@kernel
def note_chosen(finder: Finder, origin: int) -> None:
    if origin != RUN_ORIGIN:
        remember(finder.caches, address_at(finder.texts, origin))
        finder.favourites[short_hash(finder.texts.data, origin) & _FAVOURITES - 1] = origin


@kernel
def next_anchor_column(finder: Finder) -> int:
    return finder.anchors.column[finder.anchor] if finder.anchor < finder.anchors.count else finder.texts.end[0]


@kernel
def _offer(finder: Finder, column: int, origin: int, near: I64, first: int) -> None:
    texts, data, lengths = finder.texts, finder.texts.data, finder.length
    room = room_after(texts, origin, column)
    if room <= lengths[1] or data[origin + lengths[1]] != data[column + lengths[1]]:
        return
    address = address_at(texts, origin)
    cheapest = number_size(nearest(near, first, address, column + texts.shift[0])[1])
    if finder.caches.same[address % SAME_SLOTS] == address:
        cheapest = 1
    if room > lengths[cheapest] and data[origin + lengths[cheapest]] == data[column + lengths[cheapest]]:
        length = agreement(data, origin, column, room)
        for size in range(cheapest, LARGEST_ADDRESS_SIZE + 1):
            if length > lengths[size]:
                lengths[size], finder.origin[size] = length, origin


@kernel
def find(finder: Finder, column: int, diagonal: int, near: I64, first: int) -> None:
    """Columns must come in order. `diagonal` is the last copy's origin less its column."""
    texts, grams, anchors, data = finder.texts, finder.grams, finder.anchors, finder.texts.data
    while finder.anchor < anchors.count and column_end(anchors, finder.anchor) <= column:
        finder.anchor += 1
        _index_gap(finder)
    add_places(grams, data, max(finder.indexed_to, column - finder.effort.tail), column)
    finder.indexed_to = column
    look_ahead(grams, data, column)
    for size in range(LARGEST_ADDRESS_SIZE + 1):
        finder.length[size] = SHORTEST_COPY - 1
    if column >= next_anchor_column(finder):
        _offer(finder, column, anchors.origin[finder.anchor] + column - anchors.column[finder.anchor], near, first)
    if diagonal != NO_DIAGONAL and column + diagonal < max(texts.end[texts.pieces - 1], column):
        _offer(finder, column, column + diagonal, near, first)
    short = short_hash(data, column)
    for origin in (finder.favourites[short & _FAVOURITES - 1], grams.long_heads[long_hash(data, column) & grams.mask]):
        if origin != NOWHERE:
            _offer(finder, column, origin, near, first)
    origin = grams.short_heads[short & grams.mask]
    for _ in range(finder.effort.depth):
        if origin == NOWHERE:
            break
        _offer(finder, column, origin, near, first)
        origin = grams.earlier[origin]
