"""Turn versions into symbols straight from their stored bytes, so that no Python string need be made of them."""

from ..native import I32, U8, entry_point, kernel
from ..native.vector import LANES, first_equal, larger, load, plus, splat, store_wide, where_equal
from .symbols import Text

# The raw formats of a version. What only the reader could judge, such as a NUL in a line, counts as invalid.
BYTES, UTF8, LINE_OF_BYTES, LINE_OF_UTF8, JSON_STRING = range(5)
INVALID = -1
RAW_FORMATS = {"bytes": LINE_OF_BYTES, "utf-8": LINE_OF_UTF8, "json": JSON_STRING}  # by the readers' names

_QUOTE, _BACKSLASH, _SLASH, _CR, _SPACE = b'"\\/\r '
_B, _F, _N, _R, _T, _U, _ZERO, _A = b"bfnrtu0a"


def raw_bytes(text: Text) -> bytes:
    return text if isinstance(text, bytes) else text.encode("utf-8", "surrogatepass")


def raw_format_of(text: Text) -> int:
    return BYTES if isinstance(text, bytes) else UTF8


@kernel
def _sequence(data: U8, at: int, end: int, allows_surrogates: bool) -> tuple[int, int]:
    """The symbol of the several bytes of UTF-8 at `at`, and where they end."""
    first = data[at]
    size = 2 if first < 0xE0 else 3 if first < 0xF0 else 4
    if first < 0xC2 or first > 0xF4 or at + size > end:
        return INVALID, at
    symbol = first & 0x7F >> size
    for k in range(at + 1, at + size):
        if data[k] & 0xC0 != 0x80:
            return INVALID, at
        symbol = symbol << 6 | data[k] & 0x3F
    is_overlong = size > 2 and symbol < 1 << 5 * size - 4
    if is_overlong or symbol > 0x10FFFF or (symbol >> 11 == 0x1B and not allows_surrogates):
        return INVALID, at
    return symbol, at + size


@kernel
def _code_unit(data: U8, at: int, end: int) -> int:
    """The value of a JSON escape with four hex digits."""
    if at + 6 > end or data[at] != _BACKSLASH or data[at + 1] != _U:
        return INVALID
    unit = 0
    for k in range(at + 2, at + 6):
        digit, letter = data[k] - _ZERO, (data[k] | 0x20) - _A
        if not (0 <= digit < 10 or 0 <= letter < 6):
            return INVALID
        unit = unit << 4 | (digit if digit < 10 else letter + 10)
    return unit


@kernel
def _escape(data: U8, at: int, end: int) -> tuple[int, int]:
    letter = data[at + 1] if at + 1 < end else 0
    if letter == _N:
        return 10, at + 2
    if letter == _U:
        unit = _code_unit(data, at, end)
        low = _code_unit(data, at + 6, end) if unit >> 10 == 0x36 else INVALID
        if low >> 10 == 0x37:
            return 0x10000 + ((unit & 0x3FF) << 10 | low & 0x3FF), at + 12
        return unit, at + 6
    if letter == _QUOTE or letter == _BACKSLASH or letter == _SLASH:  # noqa: SIM109 (a kernel has no tuples to search)
        return letter, at + 2
    return 9 if letter == _T else 13 if letter == _R else 8 if letter == _B else 12 if letter == _F else INVALID, at + 2


@kernel
def text_bounds(data: U8, start: int, end: int, raw_format: int) -> tuple[int, int]:
    """Those of a record without its quotes. If it lacks them, the start is INVALID."""
    if raw_format != JSON_STRING:
        return start, end
    is_quoted = end - start >= 2 and data[start] == _QUOTE and data[end - 1] == _QUOTE
    return start + 1 if is_quoted else INVALID, end - 1


@kernel
def decode_until(
    data: U8, at: int, stop: int, end: int, raw_format: int, symbols: I32, count: int, keep: bool
) -> tuple[int, int]:
    """Add to `count` symbols those that start from `at` to `stop`. Returns where they end, and the count or INVALID.

    If they are to be kept, `symbols` needs LANES more places than that.
    """
    is_json, is_line = raw_format == JSON_STRING, LINE_OF_BYTES <= raw_format <= LINE_OF_UTF8
    zero, quote, backslash = splat(0), splat(_QUOTE * is_json), splat(_BACKSLASH * is_json)
    while at < stop:
        symbol = data[at]
        if symbol < 0x80 and at + LANES <= len(data) and not (is_json and symbol == _BACKSLASH):
            # Printable ASCII stands for itself. Less a space, it is all that lies below 96.
            text = load(data, at)
            if keep:
                store_wide(symbols, count, text)
            lowered = plus(where_equal(text, quote, zero, where_equal(text, backslash, zero, text)), splat(-_SPACE))
            plain = first_equal(larger(lowered, splat(0x80 - _SPACE)), lowered)
            if plain == LANES and at + LANES <= stop:
                at, count = at + LANES, count + LANES
                continue
            if at + plain >= stop:
                return stop, count + stop - at
            at, count = at + plain, count + plain
            symbol = data[at]
        if symbol >= 0x80 and raw_format != BYTES and raw_format != LINE_OF_BYTES:
            symbol, at = _sequence(data, at, end, raw_format == UTF8)
        elif is_json and symbol == _BACKSLASH:
            symbol, at = _escape(data, at, end)
        elif (is_json and (symbol < _SPACE or symbol == _QUOTE)) or (is_line and (symbol == 0 or symbol == _CR)):
            symbol = INVALID
        else:
            at += 1
        if symbol == INVALID:
            return at, INVALID
        if keep:
            symbols[count] = symbol
        count += 1
    return at, count


@kernel
def decode(data: U8, start: int, end: int, raw_format: int, symbols: I32) -> int:
    """Return the length of the version in data[start:end], or INVALID. `symbols` needs LANES more places than that."""
    start, end = text_bounds(data, start, end, raw_format)
    if start == INVALID:
        return INVALID
    _, length = decode_until(data, start, end, end, raw_format, symbols, 0, True)
    return length


@entry_point
def decode_one(data: U8, start: int, end: int, raw_format: int, symbols: I32) -> int:
    return decode(data, start, end, raw_format, symbols)
