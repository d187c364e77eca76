"""The two versions that are compared, and which of their text is still free to be matched."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from ..text.exact_copies import matches_in
from ..text.matches import Extent, Match, between, joined, with_sentinels
from .tokens import WordAligner, agreeing_length, list_agreeing_words, new_aligner, shared_words
from .words import Words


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

    def mark(self, extent: tuple[int, int, int, int], taken: bool) -> None:
        past_start, past_end, final_start, final_end = extent
        if not self.may_reuse_past:
            self.past_taken[past_start:past_end] = bytes([taken]) * (past_end - past_start)
        self.final_taken[final_start:final_end] = bytes([taken]) * (final_end - final_start)

    def mark_all(self, matches: Iterable[Match], taken: bool) -> None:
        for source_start, column, length in matches:
            self.mark((source_start, source_start + length, column, column + length), taken)

    def is_free(self, extent: Extent) -> bool:
        past_start, past_end, final_start, final_end = extent
        return (
            self.past_taken.find(1, past_start, past_end) < 0 and self.final_taken.find(1, final_start, final_end) < 0
        )

    def weight(self, match: Match) -> int:
        return self.final.weight(match.column, match.column + match.length)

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

    def free_parts(self, match: Match) -> list[Match]:
        """The parts of a match, or of a guess at one, that do agree, are free and are whole words."""
        list_agreeing_words(self.aligner, *match)
        return matches_in(self.aligner.kept)

    def shared_end(self, extent: Extent, first: bool) -> int:
        """The length of the free, whole words that both sides of an extent start with, or end with."""
        limit = min(extent.past_end - extent.past_start, extent.final_end - extent.final_start)
        place, column = extent[::2] if first else extent[1::2]
        return agreeing_length(self.aligner, place, column, limit, 1 if first else -1) if limit > 0 else 0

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
