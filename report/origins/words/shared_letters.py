"""Tell quickly how much of one text each of many others has, so that only a few need to be compared with it closely."""

import re

from ....align.symbols import symbols_of
from ....chunking.prefixes import common_prefix, common_suffix
from ....native import I32, Struct, entry_point, kernel, workspace

# Only runs of this many letters and digits count. If higher, a move with an edit in every line is missed. If lower, any
# two files of one project share much.
LEAST_RUN = 12
_WINDOW = 8
_STRIDE = LEAST_RUN - _WINDOW + 1  # so that every run holds a window that is tried

_NO_LETTERS = re.compile(r"[\W_]+")
_ASCII_SIGNS = bytes(point for point in range(128) if not chr(point).isalnum())


def letters_in(text: str) -> int:
    """Digits count as letters."""
    return len(text.encode().translate(None, _ASCII_SIGNS) if text.isascii() else _NO_LETTERS.sub("", text))


class SoughtText(Struct):
    symbols: I32
    table: I32  # by the hash of a window, the place after it, or 0. Its size is a power of two
    counted: I32  # for each place, the number of the last text that it was counted for
    number: int = 0


@kernel
def _is_letter(symbol: int) -> bool:
    return symbol > 127 or 48 <= symbol <= 57 or 97 <= symbol | 32 <= 122


@kernel
def _slot(symbols: I32, start: int, size: int) -> int:
    value = 0
    for at in range(_WINDOW):
        value ^= symbols[start + at] << (5 * at)
    return (value * 0x2545F4914F6CDD1D >> 32) & (size - 1)


@entry_point
def _index_windows(sought: SoughtText) -> int:
    """Those with a letter near their start. One of blanks would be met everywhere."""
    symbols, since_letter = sought.symbols, _WINDOW
    for start in range(len(symbols) - 1, -1, -1):
        since_letter = 0 if _is_letter(symbols[start]) else since_letter + 1
        if since_letter < _STRIDE and start + _WINDOW <= len(symbols):
            sought.table[_slot(symbols, start, len(sought.table))] = start + _WINDOW
    return 0


@entry_point
def _count_shared(sought: SoughtText, other: I32) -> int:
    symbols, total, at, done = sought.symbols, 0, 0, 0
    sought.number += 1
    while at + _WINDOW <= len(other):
        start = sought.table[_slot(other, at, len(sought.table))] - _WINDOW
        if start >= 0 and symbols[start] == other[at]:
            after = common_prefix(symbols, start, other, at, min(len(symbols) - start, len(other) - at))
            before = common_suffix(symbols, start, other, at, min(start, at - done)) if after >= _WINDOW else 0
            letters = 0
            for place in range(start - before, start + after if before + after >= LEAST_RUN else 0):
                letters += _is_letter(symbols[place]) and sought.counted[place] != sought.number
            if letters >= LEAST_RUN:
                for place in range(start - before, start + after):
                    sought.counted[place] = sought.number
                total, done = total + letters, at + after
            at += max(after - _WINDOW, 0)
        at += _STRIDE
    return total


class SharedLetters:
    def __init__(self, text: str) -> None:
        table, counted = workspace(1 << (4 * len(text)).bit_length(), I32), workspace(len(text), I32)
        self._sought = SoughtText(symbols=symbols_of(text), table=table, counted=counted)
        _index_windows(self._sought)

    def __call__(self, other: str) -> int:
        """About how many of its letters and digits another text has, in runs."""
        return _count_shared(self._sought, symbols_of(other))
