"""Text with the version that brought each character, indexed so that it is recognised when it comes back."""

import numpy as np

from bdiff.chunking.compare import agree_backward, agree_forward
from bdiff.native import I32, Record, entry, kernel, workspace

# Every STRIDE-th place is indexed by the GRAM symbols from it, so any match of GRAM + STRIDE - 1 can be found.
GRAM, STRIDE = 21, 4
SHORTEST_MATCH = GRAM + STRIDE - 1
# A match counts if it holds the whole of the new text, or this much of it. Less could be a stock phrase.
LEAST_PART = 48
# How much of the text around a short edit is kept and compared with it.
CONTEXT = 32

_SEPARATOR = -1
_MULTIPLIER, _HASH_MASK = 1_000_003, (1 << 40) - 1
_OLDEST_FACTOR = pow(_MULTIPLIER, GRAM, _HASH_MASK + 1)


class Shelf(Record):
    symbols: I32
    origins: I32
    slots: I32  # by hash, where the gram ends that was last indexed; the text there is always compared
    size: int = 0


@kernel
def _rolled(value: int, text: I32, start: int, at: int) -> int:
    """The hash of the gram that ends with text[at], given the one before it. No gram starts before `start`."""
    leaving = text[at - GRAM] * _OLDEST_FACTOR if at - GRAM >= start else 0
    return (value * _MULTIPLIER + text[at] - leaving) & _HASH_MASK


@kernel
def _slot(shelf: Shelf, value: int) -> int:
    return (value ^ value >> 19) & (len(shelf.slots) - 1)


@kernel
def _is_letter(symbol: int) -> bool:
    """Roughly: of an alphabet that is written with spaces."""
    return 0x61 <= symbol | 0x20 <= 0x7A or 0xC0 <= symbol < 0xE00


@entry
def index_from(shelf: Shelf, start: int) -> int:
    value = 0
    for at in range(start, shelf.size):
        value = _rolled(value, shelf.symbols, start, at)
        if at % STRIDE == 0 and at + 1 - start >= GRAM:
            shelf.slots[_slot(shelf, value)] = at + 1
    return 0


@kernel
def _within_words(text: I32, first: int, last: int, start: int, end: int) -> tuple[int, int]:
    """A match without the letters that it takes from a word of text[start:end], unless that word is very long."""
    inner_first, inner_last = first, last
    while start < inner_first < last and _is_letter(text[inner_first - 1]) and _is_letter(text[inner_first]):
        inner_first += 1
    while first < inner_last < end and _is_letter(text[inner_last - 1]) and _is_letter(text[inner_last]):
        inner_last -= 1
    return inner_first if inner_first - first < GRAM else first, inner_last if last - inner_last < GRAM else last


@entry
def recall(shelf: Shelf, text: I32, origins: I32, start: int, end: int) -> int:
    """Where the shelf has text[start:end] or long parts of it, take the older of the two origins.

    Returns how much of the range was found.
    """
    low, high = max(start - CONTEXT, 0), min(end + CONTEXT, len(text))
    value, found, covered = 0, 0, low
    for at in range(low, high):
        value = _rolled(value, text, low, at)
        place = shelf.slots[_slot(shelf, value)]
        if at >= covered and 0 < place <= shelf.size:
            reach = at + 1 - max(covered - LEAST_PART, low)
            behind = agree_backward(text, at + 1, shelf.symbols, place, min(reach, place))
            if behind >= GRAM:
                ahead = agree_forward(text, at + 1, shelf.symbols, place, min(high - at - 1, shelf.size - place))
                first, last = at + 1 - behind, at + 1 + ahead
                if last - first >= SHORTEST_MATCH and min(last, end) - max(first, start) >= min(
                    end - start, LEAST_PART
                ):
                    inner_first, inner_last = _within_words(text, first, last, start, end)
                    for k in range(inner_first, inner_last):
                        origins[k] = min(origins[k], shelf.origins[place + k - at - 1])
                    found += max(min(last, end) - max(first, start, covered), 0)
                    covered = last
    return found


class Archive:
    """When it is full, it forgets its older half. It grows only to hold a piece that is larger than that."""

    def __init__(self, capacity: int) -> None:
        self.shelf = self._new_shelf(capacity)

    @staticmethod
    def _new_shelf(capacity: int) -> Shelf:
        slots = np.zeros(1 << (capacity // STRIDE).bit_length(), np.int32)
        symbols, origins = (np.frombuffer(workspace(capacity, I32), np.int32) for _ in range(2))
        return Shelf(symbols=symbols, origins=origins, slots=slots)

    def add(self, symbols: I32, origins: I32) -> None:
        shelf, start, needed = self.shelf, self.shelf.size, len(symbols) + 1
        unindexed = start
        if start + needed > len(shelf.symbols):
            newer = slice(max(start - len(shelf.symbols) // 2, 0), start)
            if 2 * needed > len(shelf.symbols):
                self.shelf = self._new_shelf(3 * needed)
            start, unindexed = newer.stop - newer.start, 0
            self.shelf.symbols[:start], self.shelf.origins[:start] = shelf.symbols[newer], shelf.origins[newer]
            shelf = self.shelf
        end = start + len(symbols)
        shelf.symbols[start:end], shelf.origins[start:end] = symbols, origins
        shelf.symbols[end], shelf.origins[end], shelf.size = _SEPARATOR, 0, end + 1
        index_from(shelf, unindexed)

    def clear(self) -> None:
        self.shelf.size = 0

    @property
    def origins(self) -> np.ndarray:
        return self.shelf.origins[: self.shelf.size]
