"""The parts of a past version that a sweep may use, laid out for the vector kernel.

The parts are joined into one row of cells, with B + 1 cells that match nothing between them: deleting
across those costs more than a new block, so no cheapest path does it. In Farrar's striped layout, cell c
is lane c // stride of vector c % stride, so the cells next to one vector's are all in the next vector.
"""

from ..chunking.copies import first_at_least
from ..native import I32, U8, Struct, kernel, workspace
from ..native.vector import LANES, memmove
from .alphabet import Alphabet, code_of
from .intervals import IntervalSet, assign, end_of, merge_intervals, new_intervals, start_of

PADDING = -1  # the symbol of a cell that matches nothing
FILLER = -2  # the symbol of a column that matches nothing


class Window(Struct):
    alphabet: Alphabet
    wanted: IntervalSet  # the parts for the next `lay_out`
    parts: IntervalSet  # the parts now laid out
    first_cell: I32  # of each part
    symbols: I32  # in plain order
    striped_codes: U8
    striped_symbols: I32  # filled only if the alphabet has uncoded symbols
    size: int = 0
    stride: int = 0


@kernel
def cells_for(past_length: int) -> int:
    """Padding is never longer than the text that it replaces, but for a cell in front and the last vectors."""
    return past_length + 1 + 3 * LANES


def new_window(alphabet: Alphabet, past_length: int, most_places: int) -> Window:
    cells = cells_for(most_places)
    wanted = new_intervals(past_length)
    return Window(
        alphabet=alphabet,
        wanted=wanted,
        parts=new_intervals(past_length),
        first_cell=workspace(len(wanted.packed), I32),
        symbols=workspace(cells, I32),
        striped_codes=workspace(cells, U8),
        striped_symbols=workspace(cells, I32),
    )


@kernel
def _pad(symbols: I32, start: int, end: int) -> None:
    for cell in range(start, end):
        symbols[cell] = PADDING


@kernel
def stripe(striped_codes: U8, window: Window, codes: U8) -> None:
    symbols, stride = window.symbols, window.stride
    for k in range(stride):
        for lane in range(LANES):
            striped_codes[k * LANES + lane] = code_of(codes, symbols[lane * stride + k])


@kernel
def prepare_sweep(window: Window) -> None:
    stripe(window.striped_codes, window, window.alphabet.codes)
    if window.alphabet.has_uncoded:
        symbols, stride, striped_symbols = window.symbols, window.stride, window.striped_symbols
        for k in range(stride):
            for lane in range(LANES):
                striped_symbols[k * LANES + lane] = symbols[lane * stride + k]


@kernel
def lay_out(window: Window, past: I32, block_cost: int) -> bool:
    """Make the wanted parts the window, and say whether they fit."""
    parts, symbols = window.parts, window.symbols
    places = merge_intervals(window.wanted, block_cost + 1)
    assign(parts, window.wanted)
    window.wanted.count = window.size = 0
    if cells_for(places + (block_cost + 1) * (parts.count - 1)) > len(symbols):
        return False
    symbols[0] = PADDING  # so that every place has a cell before it
    size = 1
    for k in range(parts.count):
        if k:
            _pad(symbols, size, size + block_cost + 1)
            size += block_cost + 1
        window.first_cell[k] = size
        length = end_of(parts, k) - start_of(parts, k)
        memmove(symbols, size, past, start_of(parts, k), length)
        size += length
    window.size = size
    window.stride = (size + 2 * LANES - 1) // (2 * LANES) * 2  # a sweep takes two vectors at a time
    _pad(symbols, size, window.stride * LANES)
    return True


@kernel
def striped(window: Window, cell: int) -> int:
    return cell % window.stride * LANES + cell // window.stride


@kernel
def cell_of(window: Window, place: int) -> int:
    """The cell of a place in the past version, which must be in the window."""
    k = 0
    while end_of(window.parts, k) <= place:
        k += 1
    return window.first_cell[k] + place - start_of(window.parts, k)


@kernel
def place_of(window: Window, cell: int) -> int:
    """For a cell of padding, it is a place near the part before it."""
    k = max(first_at_least(window.first_cell, 0, window.parts.count, cell + 1) - 1, 0)
    return start_of(window.parts, k) + cell - window.first_cell[k]
