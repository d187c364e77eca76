"""How hard the search works. Work is counted in cells, never in seconds, so that results are reproducible."""

from bdiff.native import Record

# An exact solution takes time in proportion to past length x final length. This many cells is some minutes.
MAX_EXACT_CELLS = 10**13


class Effort(Record):
    # The budget. When it runs out, only sweeps in narrow windows go on, and the rest waits for later versions.
    opening_cells: int  # for a batch's first version, and the most that unspent cells add up to
    cells_per_symbol: int  # of each past version
    # Pairs this small are solved exactly: any pair, and a pair with no earlier answer to start from.
    exact_cells: int
    exact_cold_cells: int
    # A copy this much longer than a block's cost is left alone, but for its ends, by wide and by narrow sweeps.
    closed_length: int
    closed_length_nearby: int
    # Narrow sweeps: the columns around a change; the window around each source, and beside the two neighbours.
    column_margin: int
    source_margin: int
    reach: int


EFFORTS = {
    "fast": Effort(
        opening_cells=0,
        cells_per_symbol=0,
        exact_cells=1 << 18,
        exact_cold_cells=0,
        closed_length=32,
        closed_length_nearby=32,
        column_margin=48,
        source_margin=32,
        reach=256,
    ),
    "default": Effort(
        opening_cells=1 << 32,
        cells_per_symbol=6000,
        exact_cells=1 << 21,
        exact_cold_cells=1 << 28,
        closed_length=100,
        closed_length_nearby=300,
        column_margin=200,
        source_margin=64,
        reach=256,
    ),
    "exact": Effort(
        opening_cells=0,
        cells_per_symbol=0,
        exact_cells=MAX_EXACT_CELLS,
        exact_cold_cells=0,
        closed_length=0,
        closed_length_nearby=0,
        column_margin=0,
        source_margin=0,
        reach=0,
    ),
}
