"""The two versions that are compared, and which of their text is still free to be matched."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property

from ...chunking.prefixes import common_length
from ...native import I32, U8, entry_point, workspace
from ..text.matches import Extent, Match, between, joined, with_sentinels
from .tokens import WordAligner, new_aligner, shared_words
from .words import Words


@entry_point
def find_agreeing(
    past: I32, past_taken: U8, final: I32, final_taken: U8, shift: int, start: int, end: int, bounds: I32
) -> int:
    """The ranges of the columns from `start` to `end` that are free, and equal to free text `shift` further on.

    Their starts and ends go into `bounds` in turn. Returns how many numbers that is.
    """
    count = 0
    for column in range(start, end + 1):
        agrees = (
            column < end
            and past[column + shift] == final[column]
            and not past_taken[column + shift] | final_taken[column]
        )
        if agrees != count % 2:
            bounds[count] = column
            count += 1
    return count


class TextPair:
    """Two versions, and which of their characters are already taken by a match or a move."""

    def __init__(self, past: Words, final: Words) -> None:
        self.past, self.final = past, final
        self.whole = Extent(0, len(past.text), 0, len(final.text))
        self.past_taken, self.final_taken = bytearray(len(past.text)), bytearray(len(final.text))
        self.may_reuse_past = False  # whether the past version's text may be taken again, as it is by a copy

    @cached_property
    def aligner(self) -> WordAligner:
        return new_aligner(self.past, self.past_taken, self.final, self.final_taken)

    def shared_words(self, gap: Extent) -> list[Match]:
        return shared_words(self.aligner, gap) if all(self.weights(gap)) else []

    def mark(self, extent: Extent, taken: bool) -> None:
        past_start, past_end, final_start, final_end = extent
        if not self.may_reuse_past:
            self.past_taken[past_start:past_end] = bytes([taken]) * (past_end - past_start)
        self.final_taken[final_start:final_end] = bytes([taken]) * (final_end - final_start)

    def mark_all(self, matches: Iterable[Match], taken: bool) -> None:
        flag = bytes([taken])
        for source_start, column, length in matches:
            self.final_taken[column : column + length] = flags = flag * length
            if not self.may_reuse_past:
                self.past_taken[source_start : source_start + length] = flags

    @contextmanager
    def taking(self, matches: Sequence[Match]) -> Iterator[None]:
        self.mark_all(matches, True)
        yield
        self.mark_all(matches, False)

    def is_free(self, extent: Extent) -> bool:
        past_start, past_end, final_start, final_end = extent
        return (
            self.past_taken.find(1, past_start, past_end) < 0 and self.final_taken.find(1, final_start, final_end) < 0
        )

    def weight(self, match: Match) -> int:
        before = self.final.weight_before
        return before[match.column + match.length] - before[match.column]

    def weights(self, extent: Extent) -> tuple[int, int]:
        start, end, column, column_end = extent
        old, new = self.past.weight_before, self.final.weight_before
        return old[end] - old[start], new[column_end] - new[column]

    def replaces_one_word(self, gap: Extent) -> bool:
        """By one other word. A number or a digest is one, however long."""
        start, end, column, column_end = gap
        is_uncut = self.past.cuts.find(1, start + 1, end) == self.final.cuts.find(1, column + 1, column_end) == -1
        return is_uncut and all(self.weights(gap))

    def cuts_at(self, source_start: int, column: int) -> bool:
        return self.past.cuts[source_start] == self.final.cuts[column] == 1

    def whole_words(self, match: Match) -> Match:
        """The most of a match that starts and ends between words in both versions. It may be empty."""
        source_start, column, length = match
        while length and not self.cuts_at(source_start, column):
            source_start, column, length = source_start + 1, column + 1, length - 1
        while length and not self.cuts_at(source_start + length, column + length):
            length -= 1
        return Match(source_start, column, length)

    def free_parts(self, match: Match) -> list[Match]:
        """The parts of a match, or of a guess at one, that do agree, are free and are whole words."""
        place, column, length = match
        is_equal = self.past.text[place : place + length] == self.final.text[column : column + length]
        if is_equal and self.is_free(Extent(place, place + length, column, column + length)):
            return [part] if (part := self.whole_words(match)).length else []
        if self.past_taken.find(0, place, place + length) < 0 or self.final_taken.find(0, column, column + length) < 0:
            return []
        shift, bounds = match.source_start - match.column, workspace(match.length + 1, I32)
        count = find_agreeing(
            self.past.symbols,
            self.past_taken,
            self.final.symbols,
            self.final_taken,
            shift,
            match.column,
            match.column_end,
            bounds,
        )
        parts = (
            self.whole_words(Match(bounds[k] + shift, bounds[k], bounds[k + 1] - bounds[k])) for k in range(0, count, 2)
        )
        return [part for part in parts if part.length]

    def shared_end(self, extent: Extent, first: bool) -> int:
        """The length of the free, whole words that both sides of an extent start with, or end with."""
        source_start, column = (extent.past_start, extent.final_start) if first else (extent.past_end, extent.final_end)
        limit = min(extent.past_end - extent.past_start, extent.final_end - extent.final_start)
        if limit <= 0 or self.past.text[source_start - (not first)] != self.final.text[column - (not first)]:
            return 0
        length = common_length(self.past.text, source_start, self.final.text, column, limit, first)
        for taken, place in ((self.past_taken, source_start), (self.final_taken, column)):
            found = taken.find(1, place, place + length) if first else taken.rfind(1, place - length, place)
            if found >= 0:
                length = found - place if first else place - found - 1
        sign = 1 if first else -1
        while length and not self.cuts_at(source_start + sign * length, column + sign * length):
            length -= 1
        return length

    def grown(self, matches: Sequence[Match], extent: Extent) -> list[Match]:
        """Matches in order, each extended as far as the gaps beside it allow."""
        result = with_sentinels(matches, extent)
        for k in range(1, len(result)):
            gap = between(result[k - 1], result[k])
            if ahead := self.shared_end(gap, first=True):
                result[k - 1] = result[k - 1].resized(0, ahead)
                gap = between(result[k - 1], result[k])
            if behind := self.shared_end(gap, first=False):
                result[k] = result[k].resized(behind, 0)
        return joined(result)
