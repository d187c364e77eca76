"""The view of a whole change: its files, compared together."""

from collections.abc import Iterator
from itertools import islice

from ...align.items import Items, checked_alike
from ...align.symbols import Text
from ...chunking.prefixes import common_length
from ...stream.change import Change, FileChange, side_of
from ..costs import READABLE_B, READABLE_S
from ..text.lines import Lines, as_str
from .hunks import compare_pairs
from .related_files import related_files
from .view import ChangeView, ComparisonOptions, FileView, View, can_cross_files


def _pairs(file: FileChange) -> Iterator[tuple[Lines, Lines]]:
    for hunk in file.hunks:
        yield Lines(hunk.past, file.old, hunk.past_line), Lines(hunk.final, file.new, hunk.final_line)


def _groups(change: Change) -> Iterator[list[int]]:
    """Of the files that are compared together. No text moves between the two sides of a conflict."""
    together = [k for k, file in enumerate(change.files) if not side_of(file)] if can_cross_files(change) else []
    for group in related_files([change.files[k] for k in together]):
        yield [together[k] for k in group]
    yield from ([k] for k in set(range(len(change.files))).difference(together))


def file_views(change: Change, how: ComparisonOptions) -> Iterator[FileView]:
    """Each is compared when it is asked for. But what only moved is known only once all are."""
    views = _file_views(change, how)
    if how.ignore_moves:
        from .only_moved import leave_out_moves

        leave_out_moves(every := list(views))
        views = iter(every)
    yield from views


def _file_views(change: Change, how: ComparisonOptions) -> Iterator[FileView]:
    files, number, made = change.files, 1, dict[int, FileView]()
    by_first = {group[0]: group for group in _groups(change) if group}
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
    ignore_moves: bool = False,
) -> ChangeView:
    """What was kept, inserted, deleted, moved and copied in each file. The moves are numbered through all of them."""
    how = ComparisonOptions(B, S, ignore_space, ignore_case, ignore_space_change, ignore_moves=ignore_moves)
    return compare_change(change, how)


def view_of(
    past: Text | Items,
    final: Text | Items,
    B: int = READABLE_B,
    S: int = READABLE_S,
    *,
    ignore_space: bool = False,
    ignore_case: bool = False,
) -> View:
    """What was kept, inserted, deleted, moved and copied, in whole words. A move must save B letters."""
    (past, final), how = checked_alike([past, final]), ComparisonOptions(B, S, ignore_space, ignore_case)
    if isinstance(past, str | bytes) and isinstance(final, str | bytes):
        return compare_pairs([(Lines(past), Lines(final))], how)[0]
    from .item_view import ItemView

    return ItemView(past, final, how)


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
