"""Decode consecutive versions, each only from its first changed byte to its last.

A *mark* is a place between two symbols, as an offset into the stored bytes and as a count of symbols. Before the last
mark in the unchanged start, and after the first in the unchanged end, the symbols are those of the version before.
"""

from ..native import I32, I64, U8, Struct, entry_point, kernel, workspace
from ..native.vector import LANES, any_above, load, memmove, splat
from .decode import INVALID, decode_until, text_bounds

# The bytes of a longer version are not kept, so the one after it is decoded whole.
_MOST_KEPT_BYTES = 16 << 20
# Marks lie about so many bytes apart, or further in a long version. Closer ones take more time than they save.
_LEAST_SPACING, _MARKS = 1024, 128
# A symbol may depend on so many bytes after it: half of a surrogate pair, on the escape of the other half.
_LOOKAHEAD = 6


class Marks(Struct):
    """The first is the start of a version, and the last is its end."""

    offset: I64
    symbols: I64
    count: int = 0


class VersionDecoder(Struct):
    kept: U8  # the bytes of the last version
    marks: Marks  # of that version. If there are none, nothing is kept
    next_marks: Marks
    raw_format: int = 0


def new_version_decoder() -> VersionDecoder:
    room = 2 * _MARKS + 2
    marks, next_marks = (Marks(offset=workspace(room, I64), symbols=workspace(room, I64)) for _ in range(2))
    return VersionDecoder(kept=workspace(_MOST_KEPT_BYTES, U8), marks=marks, next_marks=next_marks)


@kernel
def _add_mark(marks: Marks, offset: int, symbols: int, least_distance: int) -> None:
    if not marks.count or offset - marks.offset[marks.count - 1] >= least_distance:
        marks.offset[marks.count], marks.symbols[marks.count] = offset, symbols
        marks.count += 1


@kernel
def _equal_bytes(a: U8, i: int, b: U8, j: int, limit: int, step: int) -> int:
    """How many agree, in whole vectors from those at a[i] and b[j], going by `step`."""
    length = 0
    while length + LANES <= limit and not any_above(load(a, i) ^ load(b, j), splat(0)):
        length, i, j = length + LANES, i + step, j + step
    return length


@kernel
def decode_next(
    decoder: VersionDecoder, data: U8, start: int, end: int, raw_format: int, earlier: I32, symbols: I32
) -> int:
    """Like `decode`, where `earlier` has the symbols of the last call. If `symbols` is empty, it only counts them."""
    old, marks, kept, keep = decoder.marks, decoder.next_marks, decoder.kept, len(symbols) > 0
    start, end = text_bounds(data, start, end, raw_format)
    if not old.count or raw_format != decoder.raw_format:
        old.count = 0
        _add_mark(old, 0, 0, 0)
    last, old.count = old.count - 1, 0
    if start == INVALID:
        return INVALID
    size, old_size = end - start, old.offset[last]
    prefix = _equal_bytes(kept, 0, data, start, min(size, old_size), LANES)
    suffix = _equal_bytes(kept, old_size - LANES, data, end - LANES, min(size, old_size) - prefix, -LANES)
    spacing = max(_LEAST_SPACING, size // _MARKS + 2)

    marks.count = k = 0
    _add_mark(marks, 0, 0, 0)
    while k < last and old.offset[k + 1] + _LOOKAHEAD <= prefix:
        k += 1
        _add_mark(marks, old.offset[k], old.symbols[k], spacing // 2)
    at, count = start + old.offset[k], old.symbols[k]
    if keep:
        memmove(symbols, 0, earlier, 0, count)
    while True:
        # A mark of the unchanged end is no use if an edit has made it the inside of a symbol.
        while old_size - old.offset[k] > min(suffix, end - at):
            k += 1
        resume = end - (old_size - old.offset[k])
        if at == resume:
            break
        _add_mark(marks, at - start, count, spacing // 2)
        at, count = decode_until(data, at, min(at + spacing, resume), end, raw_format, symbols, count, keep)
        if count == INVALID:
            return INVALID
    shift = count - old.symbols[k]
    if keep:
        memmove(symbols, count, earlier, old.symbols[k], old.symbols[last] - old.symbols[k])
    for n in range(k, last + 1):
        _add_mark(marks, old.offset[n] + size - old_size, old.symbols[n] + shift, spacing // 2 if n < last else 1)

    if size <= len(kept):
        memmove(kept, prefix, data, start + prefix, size - prefix)
        decoder.marks, decoder.next_marks, decoder.raw_format = marks, old, raw_format
    return old.symbols[last] + shift


@entry_point
def measure(decoder: VersionDecoder, data: U8, bounds: I64, raw_format: int, nothing: I32, lengths: I64) -> int:
    """Set the length of each version, or INVALID. `bounds` holds their starts and ends in turn."""
    for k in range(len(lengths)):
        lengths[k] = decode_next(decoder, data, bounds[2 * k], bounds[2 * k + 1], raw_format, nothing, nothing)
    return 0
