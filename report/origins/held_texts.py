"""The texts that were needed lately, and the line diff of each pair of them, which is made once."""

from array import array
from collections import OrderedDict
from collections.abc import Callable
from sys import getsizeof
from typing import NamedTuple

from ...align.symbols import Text, symbols_of
from ..text.line_diff import LineComparer
from ..text.lines import as_str, with_lf
from ..text.matches import Extent, Match

# Beyond these, the texts that were needed least lately are read again, and the oldest pairs are compared again. Higher
# ones cost memory.
_HELD_BYTES, _HELD_PAIRS = 32 << 20, 50_000


class StoredText(NamedTuple):
    key: str  # equal texts may share one
    read: Callable[[], Text]


NO_TEXT = StoredText("", str)


def _stripped_lines(text: str) -> set[str]:
    return set(map(str.strip, text.split("\n")))


class LineChanges:
    """The runs of whole lines that an edit keeps, and what it does to the others."""

    def __init__(self, old: str, new: str, places: "array[int]", columns: "array[int]", lengths: "array[int]") -> None:
        self.places, self.columns, self.lengths = places, columns, lengths
        self.gaps: list[Extent] = []
        place = column = 0
        for next_place, next_column, length in [*zip(places, columns, lengths, strict=True), (len(old), len(new), 0)]:
            if place < next_place or column < next_column:
                self.gaps.append(Extent(place, next_place, column, next_column))
            place, column = next_place + length, next_column + length
        removed = _stripped_lines("".join([old[start:end] for start, end, _, _ in self.gaps]))
        added = _stripped_lines("".join([new[start:end] for _, _, start, end in self.gaps])) if old else set()
        # Of the lines that it removes and does not add again. Hashes take less memory, and a false hit costs only time.
        self.lost = array("q", map(hash, removed - added - {""}))
        self.words: tuple[list[Match], list[Match]] | None = None  # for whoever compares those

    @property
    def kept(self) -> list[Match]:
        return list(map(Match, self.places, self.columns, self.lengths))


class HeldTexts:
    def __init__(self) -> None:
        self._texts, self._size = OrderedDict[str, str](), 0
        self._pairs, self._kept_lines = OrderedDict[tuple[str, str], LineChanges](), LineComparer()
        self._latest = "", symbols_of("")  # the old text of one edit is most often the new one of the next

    def __contains__(self, key: str) -> bool:
        return key in self._texts

    def text(self, stored: StoredText) -> str:
        """With LF for every line end."""
        if (text := self._texts.get(stored.key)) is not None:
            self._texts.move_to_end(stored.key)
            return text
        text = self._texts[stored.key] = with_lf(as_str(stored.read()))
        self._size += getsizeof(text)
        while self._size > _HELD_BYTES and len(self._texts) > 2:
            self._size -= getsizeof(self._texts.popitem(last=False)[1])
        return text

    def changes(self, old: StoredText, new: StoredText) -> LineChanges:
        if (found := self._pairs.get((old.key, new.key))) is None:
            new_text, old_text = self.text(new), self.text(old)
            symbols = self._latest[1] if self._latest[0] is new_text else symbols_of(new_text)
            self._latest = old_text, symbols_of(old_text)
            kept = self._kept_lines(self._latest[1], symbols)
            runs = (array("i", field[: kept.count]) for field in (kept.source_start, kept.column, kept.length))
            found = self._pairs[old.key, new.key] = LineChanges(old_text, new_text, *runs)
            if len(self._pairs) > _HELD_PAIRS:
                self._pairs.popitem(last=False)
        return found
