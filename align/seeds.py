"""Find where in a wide window a block might pay, with a run cost, where seeds are rare. That is quicker than a scan.

A run of matches between two gaps gains its length less 2S, which is its number of *seeds*: substrings of 2S + 1
symbols. Seeds are rare, so they are looked up in an index of the window, and no other cell is visited. Each gains 1,
and goes on from the seed before it in its run, or from any seed a little earlier in the window.
"""

from ..native import I32, Struct, kernel, workspace
from .leads import GROUP, Leads, add_lead, end_group, is_lead
from .window import Window, cells_for, place_of

# So many places are tried for each column. More are slow on markup and code, and fewer miss its blocks.
_MOST_HITS = 16
# Cells are grouped in buckets of 8 for finding the seeds before them. Skipping one bucket or two costs so much. That
# is less than the deletes would, since runs too short for a seed often bridge a part of the gap.
_BUCKET_BITS, _SKIP_ONE, _SKIP_TWO = 3, 3, 8
# A run's first seeds may be too frequent to be tried, as in indentation. So many of them are made up for by the first
# that is. More only cost time in periodic text.
_MOST_BEFORE = 32

_MULTIPLIER = 0x2545F4914F6CDD1D
_SYMBOL_BITS = 9
_NONE = 0  # cell 0 is padding
_EARLIER, _COLUMN, _GAIN, _FIELDS = range(4)


class SeedIndex(Struct):
    heads: I32  # by hash, the last cell where a seed with it ends
    cells: I32  # for each: the cell before it with the same hash, the column that last matched it, and with what gain
    buckets: I32  # the best gain in each, after three that are empty
    length: int = 0  # of a seed, at most 7
    bits: int = 0  # of a hash
    top: int = 0  # the best gain so far


def new_seed_index(past_length: int) -> SeedIndex:
    cells = cells_for(past_length)
    heads, buckets = workspace(1 << cells.bit_length(), I32), workspace((cells >> _BUCKET_BITS) + 4, I32)
    return SeedIndex(heads=heads, cells=workspace(_FIELDS * cells, I32), buckets=buckets)


@kernel
def _rolled(seed: int, symbol: int, length: int) -> int:
    folded = (symbol ^ symbol >> _SYMBOL_BITS) & (1 << _SYMBOL_BITS) - 1
    return (seed << _SYMBOL_BITS ^ folded) & ((1 << _SYMBOL_BITS * length) - 1)


@kernel
def _slot(seed: int, bits: int) -> int:
    return seed * _MULTIPLIER >> 64 - bits & (1 << bits) - 1


@kernel
def index_seeds(index: SeedIndex, window: Window, length: int) -> None:
    heads, cells, buckets, symbols = index.heads, index.cells, index.buckets, window.symbols
    bits = seed = index.top = 0
    while 1 << bits <= window.size:
        bits += 1
    index.bits, index.length = bits, length
    for slot in range(1 << bits):
        heads[slot] = _NONE
    for bucket in range((window.size >> _BUCKET_BITS) + 4):
        buckets[bucket] = 0
    for cell in range(window.size):
        seed = _rolled(seed, symbols[cell], length)
        slot = _slot(seed, bits)
        cells[_FIELDS * cell + _EARLIER], cells[_FIELDS * cell + _COLUMN] = heads[slot], -1
        heads[slot] = cell


@kernel
def chain_seeds(index: SeedIndex, window: Window, block: int, final: I32, begin: int, end: int, leads: Leads) -> None:
    """The ranges of columns must come in order."""
    heads, cells, buckets, bits, symbols = index.heads, index.cells, index.buckets, index.bits, window.symbols
    base, seed, length = index.top + block, 0, index.length  # no chain goes on from the last range
    for group in range((end - begin + GROUP - 1) // GROUP):
        floor, best, best_cell, stop = base + leads.top - block, 0, _NONE, min(begin + (group + 1) * GROUP, end)
        for column in range(begin + group * GROUP, stop):
            seed = _rolled(seed, final[column], length)
            cell = heads[_slot(seed, bits)]
            for _ in range(_MOST_HITS):
                if cell == _NONE:
                    break
                at, back = _FIELDS * cell, 0
                goes_on = cells[at - _FIELDS + _COLUMN] == column
                limit = 0 if goes_on else min(_MOST_BEFORE, cell - length, column + 1 - length - begin)
                while back < limit and symbols[cell - length - back] == final[column - length - back]:
                    back += 1
                bucket = cell - back >> _BUCKET_BITS
                gain = max(floor, buckets[bucket + 2], buckets[bucket + 1] - _SKIP_ONE, buckets[bucket] - _SKIP_TWO)
                gain = max(gain + back, cells[at - _FIELDS + _GAIN] * goes_on) + 1
                bucket = cell >> _BUCKET_BITS
                cells[at + _COLUMN], cells[at + _GAIN] = column + 1, gain
                buckets[bucket + 3] = max(buckets[bucket + 3], gain)
                if gain > best:
                    best, best_cell = gain, cell
                cell = cells[at + _EARLIER]
        if is_lead(leads, group, best - base):
            add_lead(leads, group, stop - 1, place_of(window, best_cell), best - base)
        end_group(leads, group)
    index.top = base + leads.top
