"""What the passes of the view work on: the two texts, and the matches that have been chosen so far."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import cache, partial
from typing import NamedTuple

from ..text.matches import Extent, Match, gaps
from .candidates import Candidate
from .shared_tokens import shared_lines
from .text_pair import TextPair
from .words import Words


class Passage(NamedTuple):
    extent: Extent
    matches: list[Match]  # in order; the gaps between them are its edits


class ReorderedLines(NamedTuple):
    extent: Extent
    kept: list[Match]
    moves: list[Passage]


class Stretch(NamedTuple):
    """An extent in which a later pass may still change what is kept."""

    extent: Extent
    kept: list[Match]
    firm: Sequence[Match] = ()  # the parts of that which no move may take
    rivals: Sequence[Match] = ()  # what a move is weighed against: the kept text, once it has made room for moves


class Pairing(NamedTuple):
    """Each pass gets one, and returns another. It changes nothing that it is given."""

    stretches: list[Stretch]
    settled: Sequence[Match] = ()  # what is kept outside the stretches
    reordered: Sequence[ReorderedLines] = ()
    candidates: Sequence[Candidate] = ()  # for moves
    likely_moved: Sequence[Match] = ()  # the matches of the long ones
    moves: Sequence[Passage] = ()
    copies: Sequence[Passage] = ()

    @property
    def kept_in_stretches(self) -> list[Match]:
        return [match for stretch in self.stretches for match in stretch.kept]


class Comparison:
    """What is the same for every pass. Text is kept only within each of the extents, and may move between them."""

    def __init__(
        self, past: str, final: str, extents: Sequence[Extent], B: int, S: int, are_code: Sequence[bool]
    ) -> None:
        """One line end lies between two extents. `are_code` says of each whether it is code or data."""
        self._are_code = are_code
        self.past, self.final, self.extents, self.move_cost, self.S = Words(past), Words(final), extents, B, S
        for extent in extents[:-1]:
            self.past.cuts[extent.past_end] = self.final.cuts[extent.final_end] = True
        self.texts = TextPair(self.past, self.final)  # in which nothing is ever taken
        self.line_diff = cache(partial(shared_lines, self.texts))

    def is_code(self, extent: Extent) -> bool:
        """Where it lies in the final version."""
        return self._are_code[bisect_right(self.extents, extent.final_start, key=lambda one: one.final_start) - 1]

    def free_text(self, pairing: Pairing, taken: Iterable[Match] = ()) -> TextPair:
        """A new pair, in which the text of the stretches is free, apart from the moves and these matches."""
        pair = TextPair(self.past, self.final)
        pair.mark(pair.whole, True)
        for stretch in pairing.stretches:
            pair.mark(stretch.extent, False)
        for passage in (*pairing.moves, *pairing.copies):
            pair.mark(passage.extent, True)
        pair.mark_all(taken, True)
        return pair

    def unkept(self, pairing: Pairing, least: int) -> tuple[int, int]:
        """The weight of what is deleted in gaps of at least so much, and of what is inserted."""
        weights = [self.texts.weights(gap) for extent, kept, *_ in pairing.stretches for gap in gaps(kept, extent)]
        return sum(old for old, _ in weights if old >= least), sum(new for _, new in weights if new >= least)
