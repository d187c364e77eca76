"""The view of a whole change: its files, compared together."""

from collections.abc import Iterator
from itertools import islice

from ...align.symbols import Text, check_pair, check_text
from ...chunking.prefixes import common_length
from ...stream.change import Change, FileChange
from ..costs import READABLE_B, READABLE_S
from ..text.lines import Lines, as_str
from .hunks import compare_pairs
from .related_files import related_files
from .view import ChangeView, ComparisonOptions, FileView, View, can_cross_files


def _pairs(file: FileChange) -> Iterator[tuple[Lines, Lines]]:
    for hunk in file.hunks:
        yield Lines(hunk.past, file.old, hunk.past_line), Lines(hunk.final, file.new, hunk.final_line)


def file_views(change: Change, how: ComparisonOptions) -> Iterator[FileView]:
    """Each is compared when it is asked for, with the files that its text may have moved to or from."""
    files, number, made = change.files, 1, dict[int, FileView]()
    groups = related_files(files) if can_cross_files(change) else [[k] for k in range(len(files))]
    by_first = {group[0]: group for group in groups if group}
    for k in range(len(files)):
        if group := by_first.get(k):
            pairs = [pair for member in group for pair in _pairs(files[member])]
            views = compare_pairs(pairs, how, number) if pairs else []
            rest, number = iter(views), number + sum(len(view.moves) for view in views)
            made |= {one: FileView(files[one], list(islice(rest, len(files[one].hunks)))) for one in group}
        yield made.pop(k)


def compare_change(change: Change, how: ComparisonOptions) -> ChangeView:
    return ChangeView(change, list(file_views(change, how)), can_cross_files(change))


def view_of_change(
    change: Change,
    B: int = READABLE_B,
    S: int = READABLE_S,
    *,
    ignore_space: bool = False,
    ignore_case: bool = False,
    ignore_space_change: bool = False,
) -> ChangeView:
    """What was kept, inserted, deleted, moved and copied in each file. The moves are numbered through all of them."""
    return compare_change(change, ComparisonOptions(B, S, ignore_space, ignore_case, ignore_space_change))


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
    return compare_pairs([(Lines(past), Lines(final))], ComparisonOptions(B, S, ignore_space, ignore_case))[0]


def around_changes(past: Text, final: Text, path: str | None, context: int) -> tuple[Lines, Lines, int]:
    """Two versions without the lines that both start and end with, but for some context, and where they then start."""
    old, new = as_str(past), as_str(final)
    shorter = min(len(old), len(new))
    start = common_length(old, 0, new, 0, shorter, forward=True)
    # Where added or removed lines could be in several places, the view may pick any, so all of those are kept.
    tail = common_length(old, len(old), new, len(new), shorter, forward=False)
    start, end = sorted((start, shorter - tail))
    end += len(old) - shorter
    for _ in range(context + 1):
        start, end = max(old.rfind("\n", 0, start), 0), old.find("\n", end) + 1 or len(old)
    start += start > 0
    number = old.count("\n", 0, start) + 1
    return Lines(past[start:end], path, number), Lines(final[start : end + len(new) - len(old)], path, number), start
