"""The view of a whole change: its files, compared together."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from ...stream.change import Change, FileChange
from ...stream.history import Text
from ..costs import READABLE_B, READABLE_S
from ..text.lines import Lines
from .hunks import ComparisonOptions, compare_pairs
from .spans import MOST_CHARACTERS_TOGETHER, ChangeView, FileView, HunkView


def _pairs(file: FileChange) -> Iterator[tuple[Lines, Lines]]:
    for hunk in file.hunks:
        yield Lines(hunk.past, file.old, hunk.past_line), Lines(hunk.final, file.new, hunk.final_line)


def compare_change(change: Change, how: ComparisonOptions) -> ChangeView:
    sizes = [sum(len(hunk.past) + len(hunk.final) for hunk in file.hunks) for file in change.files]
    together = sum(sizes) <= MOST_CHARACTERS_TOGETHER or sum(map(bool, sizes)) == 1
    number = 1
    views: list[HunkView] = []
    for files in [change.files] if together else ([file] for file in change.files):
        if pairs := [pair for file in files for pair in _pairs(file)]:
            views += (found := compare_pairs(pairs, how, number))
            number += sum(len(view.moves) for view in found)
    rest = iter(views)
    return ChangeView(change, [FileView(file, list(islice(rest, len(file.hunks)))) for file in change.files], together)


def view_of_change(
    change: Change, B: int = READABLE_B, S: int = READABLE_S, *, ignore_space: bool = False, ignore_case: bool = False
) -> ChangeView:
    """What was kept, inserted, deleted, moved and copied in each file. The moves are numbered through all of them."""
    return compare_change(change, ComparisonOptions(B, S, ignore_space, ignore_case))


def views_of_edits(
    texts: Iterable[Text], advance: Callable[[], None], wanted: set[int]
) -> Iterator[tuple[int, HunkView]]:
    """Of the edits that made some versions of a history."""
    past = None
    for number, text in enumerate(texts):
        if number in wanted:
            yield number, compare_pairs([(Lines(past or text[:0]), Lines(text))], ComparisonOptions())[0]
        past = text
        advance()
