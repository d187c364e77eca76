"""What every step of a comparison works on: the two texts, their lines, and the budgets."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, groupby
from typing import NamedTuple

from ...align.costs import checked_costs
from ..text.kinds import TextKind, kind_of
from ..text.lines import Lines
from ..text.matches import Extent, Match
from .budget import WorkBudget, allowance
from .line_table import LineTable
from .text_pair import TextPair
from .view import ComparisonOptions, in_one_case
from .words import Words


class Passage(NamedTuple):
    extent: Extent
    matches: list[Match]  # in order; the gaps between them are its edits
    pairs: Sequence[Extent] = ()  # of lines, if it was compared line by line


class LineBlock(NamedTuple):
    """Some lines of each version, and the runs of those that are known to be equal but for their blanks."""

    lines: Extent
    runs: list[Match]


class Compared(NamedTuple):
    kept: list[Passage]  # they cover the lines that were compared
    moves: list[Passage]
    copies: list[Passage]


class JoinedHunk(NamedTuple):
    """Where one of the pairs of texts lies in the joined ones."""

    past: Lines
    final: Lines
    extent: Extent
    lines: Extent
    file: int
    kind: TextKind
    budget: WorkBudget  # for pairing its lines or its words


def _joined(side: Sequence[Lines], how: ComparisonOptions) -> tuple[Words, list[int], list[int]]:
    """With the place and the line at which each text starts."""
    texts = [lines.plain + ("\n" if lines.plain[-1:] in "\n" else "\n\n") for lines in side]
    text = in_one_case("".join(texts)) if how.ignore_case else "".join(texts)
    return Words(text), [0, *accumulate(map(len, texts))], [0, *accumulate(text.count("\n") for text in texts)]


class Comparison:
    """Several pairs of texts as one, so that text can move from one pair to another. It is kept only within a pair.

    Every line ends with an LF here, even a last one that has no end, and an empty line follows each text.
    """

    def __init__(self, pairs: Sequence[tuple[Lines, Lines]], how: ComparisonOptions) -> None:
        (self.past, old, old_lines), (self.final, new, new_lines) = (
            _joined(side, how) for side in zip(*pairs, strict=True)
        )
        self.how, (self.move_cost, self.S) = how, checked_costs(how.B, how.S)
        self.hunks, self.files = list[JoinedHunk](), list[Extent]()  # the second has the lines of each
        for file, (_, group) in enumerate(groupby(pairs, lambda pair: (pair[0].path, pair[1].path))):
            own = list(group)
            kind = how.kind or kind_of([side for pair in own for side in pair[::-1]])
            for k, (past, final) in enumerate(own, len(self.hunks)):
                extent = Extent(old[k], old[k] + len(past.plain), new[k], new[k] + len(final.plain))
                lines = Extent(old_lines[k], old_lines[k + 1] - 1, new_lines[k], new_lines[k + 1] - 1)
                budget = WorkBudget(how.patience * allowance(len(past.plain) + len(final.plain), kind == "generated"))
                self.hunks.append(JoinedHunk(past, final, extent, lines, file, kind, budget))
                self.past.cuts[extent.past_end] = self.final.cuts[extent.final_end] = True
            self.files.append(self.hunks[-len(own)].lines._replace(past_end=lines.past_end, final_end=lines.final_end))
        self.by_words = set[int]()  # the files that are compared as prose
        self._starts, self.reordered = (old, new), set[Extent]()  # the lines of each reordering
        self.texts = TextPair(self.past, self.final)  # in which only the lines that moved are ever taken
        self.table = LineTable(self.texts)

    @cached_property
    def budget(self) -> WorkBudget:
        """For moves and copies in prose: what its words have left."""
        return WorkBudget(sum(hunk.budget.left for hunk in self.hunks if hunk.file in self.by_words))

    @cached_property
    def line_budget(self) -> WorkBudget:
        """For moves of whole lines: what the line diff has left."""
        return WorkBudget(sum(hunk.budget.left for hunk in self.hunks))

    def ends_of(self, extent: Extent) -> tuple[int, int]:
        """The indexes of the hunks that its past and its final range lie in."""
        old, new = self._starts
        return bisect_right(old, extent.past_start) - 1, bisect_right(new, extent.final_start) - 1

    def hunks_of(self, extent: Extent) -> tuple[JoinedHunk, JoinedHunk]:
        source, target = self.ends_of(extent)
        return self.hunks[source], self.hunks[target]

    def hunk_of(self, lines: Extent) -> JoinedHunk:
        """In the final version."""
        return self.hunks_of(self.table.places_of(lines))[1]

    def passage_of(self, lines: Extent, matches: list[Match], pairs: Sequence[Extent] = ()) -> Passage:
        """For matches in some lines. It leaves out the line end that a last line was given."""
        source, target = self.hunks_of(extent := self.table.places_of(lines))
        old, new = source.extent.past_end, target.extent.final_end
        if matches and (extent.past_end > old or extent.final_end > new):
            last = matches[-1].cut_to(0, new).cut_to(0, old, in_past=True)
            matches = [*matches[:-1], last] if last.length > 0 else matches[:-1]
        return Passage(Extent(*map(min, extent, (old, old, new, new))), matches, pairs)
