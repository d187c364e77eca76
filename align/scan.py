"""Find leads in a wide window, for a small S, about six times as fast as a sweep.

A scan is the sweep's recurrence with a bit for each cell. Add each cell's number to its height: a delete then costs
nothing and a match gains 2, as in a longest common subsequence. So while no block starts, each cell is 1 higher or 1
lower than the one before it, and an addition takes a byte of eight cells through a column.

With S > 0, a cell matches a column only if the S symbols before them agree too. The first S cells of a run then count
as deletes, so the run gains its length less 2S, as it should.

Blocks start, and cross from one lane into the next, only between groups of columns. There the height of each byte's
last cell is worked out, and the bytes that have sunk under the floor are lifted. A lane ends with the byte that starts
the next, so a run of matches can go on there until it is handed over. All this is exact only at the ends of bytes.
Leads only say where a sweep should look, so a wrong one costs time but never validity.
"""

from ..native import I32, U8, Struct, kernel, workspace
from ..native.vector import (
    HALF_LANES,
    LANES,
    Vector,
    count_bits,
    fills_one_register,
    first_equal,
    larger,
    largest,
    load,
    load_like,
    low_half,
    minus,
    plus,
    shift_up,
    signed_above,
    splat,
    splat_like,
    store,
    subarray,
    where_equal,
)
from .alphabet import MOST_CODES, UNCODED, code_of
from .leads import GROUP, Leads, add_lead, end_group, is_lead
from .window import Window, cells_for, place_of

# A window of more places is scanned in slices. If higher, the table of matches falls out of the processor's cache.
# If lower, the columns around a lead are swept once more for each slice that has a better one.
MOST_PLACES = 1 << 17

# A scan serves an S below this. Each symbol of a gram needs one more table, and seeds are by then rare in any text.
LONGEST_GRAM = 3

BYTE = 8  # cells
_LEVEL = 0x55  # the falls of a byte on the floor: down, up, down, up

_Four = tuple[Vector, Vector, Vector, Vector]
_Rows = tuple[U8, U8, U8, U8]


class Scan(Struct):
    """Each array is striped by bytes: a lane has consecutive cells, the lowest bit of its first byte first."""

    matches: U8  # table k has a row for each code, with a bit set for each cell that is k after one with that code
    grams: U8  # a row for each column of a group
    falls: U8  # a bit is set if its cell is lower than the one before it
    heights: U8  # of each byte's last cell, above the floor
    peaks: U8  # the higher of that and its middle cell
    edges: U8  # vectors with a value for each lane: the height before it, how far its first byte rose, and its best
    size: int = 0  # the bytes of a row
    table_size: int = 0
    gram: int = 0


def new_scan(past_length: int) -> Scan:
    size = cells_for(min(past_length, MOST_PLACES)) // BYTE + 2 * LANES
    falls, heights, peaks = (workspace(size, U8) for _ in range(3))
    matches = workspace(LONGEST_GRAM * (MOST_CODES + 1) * size, U8)
    return Scan(
        matches=matches,
        grams=workspace(GROUP * size, U8),
        falls=falls,
        heights=heights,
        peaks=peaks,
        edges=workspace(3 * LANES, U8),
    )


@kernel
def _clear(array: U8, size: int, value: int) -> None:
    for at in range(0, size, LANES):
        store(array, at, splat(value))


@kernel
def prepare_scan(scan: Scan, window: Window, gram: int) -> None:
    matches, symbols, codes = scan.matches, window.symbols, window.alphabet.shared_codes
    vectors = (window.size + BYTE * LANES - 1) // (BYTE * LANES) + 1
    size = scan.size = vectors * LANES
    scan.gram, scan.table_size = gram, (min(window.alphabet.size, MOST_CODES) + 1) * size
    _clear(matches, gram * scan.table_size, 0)
    for back in range(gram):
        table = subarray(matches, back * scan.table_size, scan.table_size)
        for lane in range(LANES):
            first = lane * (vectors - 1) * BYTE
            for k in range(max(back - first, 0), min(vectors * BYTE, window.size - first)):
                table[code_of(codes, symbols[first + k - back]) * size + (k >> 3) * LANES + lane] |= 1 << (k & 7)
        _clear(table, size, 0)  # UNCODED matches nothing


@kernel
def _column(falls: Vector, matches: Vector, carry: Vector) -> tuple[Vector, Vector]:
    """A carry is 255 where the cell before the byte rose in this column. Returns the new falls, and the next carry."""
    matched = falls & matches
    total = plus(falls, matched) - carry
    return total | (falls ^ matched), signed_above(splat_like(falls, 0), matched | (falls & ~total))


@kernel
def _four_columns(falls: Vector, rows: _Rows, at: int, carries: _Four) -> tuple[Vector, _Four]:
    (w, x, y, z), (a, b, c, d) = rows, carries
    falls, a = _column(falls, load_like(falls, w, at), a)
    falls, b = _column(falls, load_like(falls, x, at), b)
    falls, c = _column(falls, load_like(falls, y, at), c)
    falls, d = _column(falls, load_like(falls, z, at), d)
    return falls, (a, b, c, d)


@kernel
def _without_first_rises(falls: Vector, height: Vector) -> Vector:
    """With so much of the height that it gains taken from its start. Each rise that becomes a fall takes 2."""
    for taken in range(0, BYTE, 2):
        falls = falls | (falls - signed_above(height, splat_like(falls, taken)))
    return falls


@kernel
def _symbol_row(scan: Scan, codes: U8, final: I32, column: int, back: int) -> U8:
    code = code_of(codes, final[column - back]) if column >= back else UNCODED
    return subarray(scan.matches, back * scan.table_size + code * scan.size, scan.size)


@kernel
def _gram_row(scan: Scan, codes: U8, final: I32, column: int, end: int) -> U8:
    """The cells that match a column. From `end` on, none do."""
    if column >= end:
        return subarray(scan.matches, UNCODED * scan.size, scan.size)
    last, first = _symbol_row(scan, codes, final, column, 0), _symbol_row(scan, codes, final, column, scan.gram - 1)
    middle = _symbol_row(scan, codes, final, column, scan.gram // 2)  # a short gram has the same row twice
    row = subarray(scan.grams, column % GROUP * scan.size, scan.size)
    for at in range(0, len(row), LANES):
        store(row, at, load(first, at) & load(middle, at) & load(last, at))
    return row


@kernel
def _rows(scan: Scan, codes: U8, final: I32, j: int, end: int) -> _Rows:
    if scan.gram == 1 and j + 3 < end:
        return (
            _symbol_row(scan, codes, final, j, 0),
            _symbol_row(scan, codes, final, j + 1, 0),
            _symbol_row(scan, codes, final, j + 2, 0),
            _symbol_row(scan, codes, final, j + 3, 0),
        )
    return (
        _gram_row(scan, codes, final, j, end),
        _gram_row(scan, codes, final, j + 1, end),
        _gram_row(scan, codes, final, j + 2, end),
        _gram_row(scan, codes, final, j + 3, end),
    )


@kernel
def _lifted_falls(falls: Vector, before: Vector, lifted_before: Vector, height: Vector, lifted: Vector) -> Vector:
    """For a byte whose last cell, and the cell before it, have been lifted by so much to these heights."""
    zero = splat_like(falls, 0)
    own = where_equal(lifted, zero, falls, splat_like(falls, _LEVEL))
    return _without_first_rises(own, where_equal(lifted, zero, lifted_before, before - height))


@kernel
def _enter_lanes(scan: Scan, lowering: Vector) -> None:
    """A lane's first byte is replaced by the last of the lane before, if that ends higher. Then it is lowered."""
    falls, heights, edges, last = scan.falls, scan.heights, scan.edges, scan.size - LANES
    own = load(heights, 0)
    end = larger(own, shift_up(load(heights, last)))
    start = where_equal(end, own, load(edges, 0), shift_up(load(heights, last - LANES)))
    first = where_equal(end, own, load(falls, 0), shift_up(load(falls, last)))
    before, height = minus(start, lowering), minus(end, lowering)
    store(falls, 0, _lifted_falls(first, before, minus(lowering, start), height, minus(lowering, end)))
    store(heights, 0, height)
    store(edges, 0, before)
    store(edges, LANES, plus(height, lowering) - own)


@kernel
def _lift_lanes(scan: Scan, lane: int, size: int, lowering: Vector) -> None:
    """Lower the other bytes up to `size`, and lift those that are then under the floor or the first one's deletes."""
    falls, heights = scan.falls, scan.heights
    entering = before = load_like(lowering, heights, lane)
    lifted_before = load_like(lowering, scan.edges, LANES + lane)
    for at in range(lane + LANES, size, LANES):
        stored, entering = load_like(lowering, heights, at), minus(entering, splat_like(lowering, BYTE))
        height = larger(minus(stored, lowering), entering)
        lifted = plus(height, lowering) - stored
        store(falls, at, _lifted_falls(load_like(lowering, falls, at), before, lifted_before, height, lifted))
        before, lifted_before = height, lifted


@kernel
def _scan_lanes(scan: Scan, lane: int, front: _Rows, back: _Rows, zero: Vector) -> None:
    """A group of columns, in as many lanes from `lane` on as `zero` has."""
    all_falls, heights, peaks, size = scan.falls, scan.heights, scan.peaks, scan.size
    first = second = (zero, zero, zero, zero)
    height, best = load_like(zero, scan.edges, lane), zero
    for at in range(lane, size, LANES):
        falls, first = _four_columns(load_like(zero, all_falls, at), front, at, first)
        falls, second = _four_columns(falls, back, at, second)
        store(all_falls, at, falls)
        late = count_bits(falls & splat_like(zero, 0xF0))
        count = plus(count_bits(falls & splat_like(zero, 0x0F)), late)
        height = plus(height, splat_like(zero, BYTE)) - count - count
        peak = plus(height, minus(plus(late, late), splat_like(zero, BYTE // 2)))
        store(heights, at, height)
        store(peaks, at, peak)
        best = larger(best, peak)
    store(scan.edges, 2 * LANES + lane, best)


@kernel
def _scan_group(scan: Scan, front: _Rows, back: _Rows, lifted_size: int, lowering: Vector, lanes: int) -> None:
    """So many lanes at a time. `lowering` has that many."""
    for lane in range(0, LANES, lanes):
        _lift_lanes(scan, lane, lifted_size, lowering)
        _scan_lanes(scan, lane, front, back, splat_like(lowering, 0))


@kernel
def _best_place(scan: Scan, window: Window, best: Vector, height: int) -> int:
    """The last place of the byte that has the best cell."""
    lane, vector = first_equal(best, splat(height)), 0
    while scan.peaks[vector * LANES + lane] != height:
        vector += 1
    return place_of(window, min((lane * (scan.size // LANES - 1) + vector + 1) * BYTE, window.size) - 1)


@kernel
def scan_columns(scan: Scan, window: Window, block: int, final: I32, begin: int, end: int, leads: Leads) -> None:
    """Offer the leads of a range of columns, where a block costs `block`."""
    size, codes, edges = scan.size, window.alphabet.shared_codes, scan.edges
    _clear(scan.falls, size, _LEVEL)
    _clear(scan.heights, size, 0)
    _clear(edges, LANES, 0)
    floor = -block
    for group in range((end - begin + GROUP - 1) // GROUP):
        j, drop = begin + group * GROUP, min(leads.top - block - floor, 2 * GROUP) & ~1  # heights stay even
        lowering, floor = splat(drop), floor + drop
        _enter_lanes(scan, lowering)
        lifted_size = size if drop else min(size, (block // BYTE + 3) * LANES)
        front, back = _rows(scan, codes, final, j, end), _rows(scan, codes, final, j + GROUP // 2, end)
        if fills_one_register():
            _scan_group(scan, front, back, lifted_size, lowering, LANES)
        else:
            _scan_group(scan, front, back, lifted_size, low_half(lowering), HALF_LANES)
        best = load(edges, 2 * LANES)
        height = largest(best)
        if is_lead(leads, group, floor + height):
            add_lead(leads, group, min(j + GROUP, end) - 1, _best_place(scan, window, best, height), floor + height)
        end_group(leads, group)
