"""A token is a word or a line, and is compared by its key, which is a hash of its symbols."""

from ...native import I32, kernel

LINE_END = ord("\n")
HIGHEST_KEY = (1 << 31) - 1
_MULTIPLIER = 1_114_117  # above every symbol, so that two tokens of one symbol never share a key


@kernel
def next_key(key: int, symbol: int) -> int:
    """That of a token with one more symbol. The key of no symbols is 0."""
    return (key * _MULTIPLIER + symbol) & HIGHEST_KEY


@kernel
def read_line(symbols: I32, start: int, end: int) -> tuple[int, int]:
    """Where the line from `start` stops, after its line end or at `end`, and its key, which leaves the line end out."""
    key = 0
    for at in range(start, end):
        if symbols[at] == LINE_END:
            return at + 1, key
        key = next_key(key, symbols[at] + 1)
    return end, key
