"""What the passes of the view work on: the two texts, and the matches that have been chosen so far."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import cache, cached_property, partial
from typing import NamedTuple

from ...align.costs import checked_costs
from ..costs import READABLE_B, READABLE_S
from ..text.kinds import TextKind
from ..text.matches import Extent, Match, gaps
from .budget import PATIENCE_OF_PROGRAMS, WorkBudget, allowance
from .shared_tokens import shared_lines
from .text_pair import TextPair
from .words import Words

Candidate = list[Match]  # in order, with only blanks or taken text between them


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


class ComparisonOptions(NamedTuple):
    """How texts are compared."""

    B: int = READABLE_B
    S: int = READABLE_S
    ignore_space: bool = False
    ignore_case: bool = False
    ignore_space_change: bool = False
    patience: int = PATIENCE_OF_PROGRAMS  # the budget, in usual allowances
    kind: TextKind | None = None  # of every file, if the texts are parts that might not show it


class Comparison:
    """What is the same for every pass. Text is kept only within each of the extents, and may move between them."""

    def __init__(
        self,
        past: str,
        final: str,
        files: Sequence[Sequence[Extent]],
        kinds: Sequence[TextKind],
        how: ComparisonOptions,
    ) -> None:
        """Each file has a kind, and an extent for each of its hunks. One line end lies between two extents."""
        self.extents = extents = [extent for file in files for extent in file]
        self.files = [file[0]._replace(past_end=file[-1].past_end, final_end=file[-1].final_end) for file in files]
        self._kinds = [kind for kind, file in zip(kinds, files, strict=True) for _ in file]
        self._starts = [extent.final_start for extent in extents]
        self.past, self.final = Words(past), Words(final)
        self.move_cost, self.S = checked_costs(how.B, how.S)
        sizes = (end - start + column_end - column for start, end, column, column_end in extents)
        self.word_budgets = [
            WorkBudget(how.patience * allowance(size, kind == "generated"))
            for size, kind in zip(sizes, self._kinds, strict=True)
        ]
        for extent in extents[:-1]:
            self.past.cuts[extent.past_end] = self.final.cuts[extent.final_end] = True
        self.texts = TextPair(self.past, self.final)  # in which nothing is ever taken
        self.line_diff = cache(partial(shared_lines, self.texts))

    @cached_property
    def budget(self) -> WorkBudget:
        """For moves and copies: what the words have left."""
        return WorkBudget(sum(budget.left for budget in self.word_budgets if not budget.has_refused))

    def index_of(self, extent: Extent) -> int:
        """Of the extent that it lies in, in the final version."""
        return bisect_right(self._starts, extent.final_start) - 1

    def kind_of(self, extent: Extent) -> TextKind:
        return self._kinds[self.index_of(extent)]

    def is_code(self, extent: Extent) -> bool:
        return self.kind_of(extent) != "prose"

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
        weights = [self.texts.weights(gap) for one in pairing.stretches for gap in gaps(one.kept, one.extent)]
        return sum(old for old, _ in weights if old >= least), sum(new for _, new in weights if new >= least)
