"""The view of one pair of versions, as the library gives it."""

from dataclasses import dataclass, field

from ...align.symbols import Text, check_pair, check_text
from ..costs import READABLE_B, READABLE_S
from ..text.lines import Lines, as_str
from ..text.matches import Extent
from .hunks import compare_pairs
from .pairing import ComparisonOptions
from .spans import Move, OverBudget, Span, texts_differ


@dataclass(frozen=True, repr=False)
class View:
    """The spans cover the final version in order, and those that are not copied cover the past one once."""

    past: Text
    final: Text
    spans: list[Span]
    moves: list[Move]  # with the copies, numbered from 1 in the final version's order
    ignore_space: bool
    ignore_case: bool = False
    reordered: list[Extent] = field(default_factory=list, compare=False)  # whole lines, whose moves are shown as one
    over_budget: OverBudget | None = field(default=None, compare=False)

    @property
    def differs(self) -> bool:
        return texts_differ(as_str(self.past), as_str(self.final), self.ignore_space, self.ignore_case)


def view_of(
    past: Text,
    final: Text,
    B: int = READABLE_B,
    S: int = READABLE_S,
    *,
    ignore_space: bool = False,
    ignore_case: bool = False,
) -> View:
    """What was kept, inserted, deleted, moved and copied, in whole words. A move must save B letters."""
    check_text(final)
    check_pair(past, final)
    (view,) = compare_pairs([(Lines(past), Lines(final))], ComparisonOptions(B, S, ignore_space, ignore_case))
    return View(past, final, view.spans, view.moves, ignore_space, ignore_case, view.reordered, view.over_budget)
