"""Tell the lines that only moved from those that changed. Where it is in doubt, they changed.

It does not rest on the moves that a view has found, which leave out short ones and take in edited ones. A line has only
moved if the change has its whole statement as often as before, within the same blocks.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from ..text.lines import Lines
from ..text.matches import final_range, past_range
from ..text.nesting import statement_keys
from .view import FileView, LinePair, MovedText, View

_LinesOf = tuple[Lines, range]


def _keys(view: View, lines: Lines) -> dict[int, int]:
    """By the numbers of the lines that are not blank. They keep any CR, since a changed line end is a change."""
    texts = lines.text.split("\n")[: len(lines.texts)] if "\n" in lines.text else lines.texts
    keys = statement_keys(texts, view.how.as_compared, view.kind, id(view))
    return {number: key for number, key in enumerate(keys, lines.first_number) if key is not None}


def _changed(view: View, is_new: bool) -> set[int]:
    lines = view.final_lines if is_new else view.past_lines
    same = (range(*(pair[3:] if is_new else pair[1:3])) for pair in view.pairs if pair.kind in ("same", "unended"))
    return set(range(lines.first_number, lines.end_number)).difference(*same)


def _ends_of(moved: MovedText) -> list[_LinesOf]:
    arrival = moved.target, moved.target.numbers_in(*final_range(moved.move))
    departure = moved.source, moved.source.numbers_in(*past_range(moved.move))
    return [arrival, departure] if moved.move.kind == "moved" else [arrival]


def _sides_of(pair: LinePair, view: View) -> list[_LinesOf]:
    return [(view.past_lines, range(*pair[1:3])), (view.final_lines, range(*pair[3:]))]


def _with_moved_sentences(view: View, lines: Lines) -> set[int]:
    """The lines of prose that a move left or reached, and in which no word was inserted, deleted or copied."""
    moves = [moved for moved in (*view.departures, *view.arrivals) if moved.move.kind == "moved"]
    found = {number for moved in moves for own, numbers in _ends_of(moved) if own is lines for number in numbers}
    if lines is view.final_lines:
        edits = [final_range(span) for span in view.spans if span.kind in ("inserted", "copied") and not span.ignored]
    else:
        spans = [
            *(span for span in view.spans if span.move is None),
            *(span for one in view.departures for span in one.spans),
        ]
        edits = [past_range(span) for span in spans if span.kind == "deleted" and not span.ignored]
    return found.difference(*(lines.numbers_in(*edit) for edit in edits if lines.text[slice(*edit)].strip()))


def _blank_lines(changed: set[int], keys: dict[int, int], moved: set[int]) -> set[int]:
    """Those that changed, unless they lie between two lines that were really edited."""
    worded, edited = list(keys), (changed & keys.keys()) - moved
    places = ((number, bisect_left(worded, number)) for number in changed - keys.keys())
    return {number for number, k in places if not (0 < k < len(worded) and edited.issuperset(worded[k - 1 : k + 1]))}


def _surplus(old: dict[int, int], new: dict[int, int]) -> Counter[int]:
    surplus = Counter(new.values())
    surplus.subtract(old.values())
    return surplus


def _moved_lines(views: Sequence[View]) -> Iterator[tuple[Lines, set[int]]]:
    keys = [(_keys(view, view.past_lines), _keys(view, view.final_lines)) for view in views]
    surplus = Counter[int]()
    for own in keys:
        surplus.update(_surplus(*own))
    for view, own in zip(views, keys, strict=True):
        sides, changed = (view.past_lines, view.final_lines), (_changed(view, False), _changed(view, True))
        moved = [{k for k in changed[side] & own[side].keys() if not surplus[own[side][k]]} for side in (0, 1)]
        if view.kind == "prose":
            moved = [moved[side] | _with_moved_sentences(view, sides[side]) & changed[side] for side in (0, 1)]
        if not any(moved) or view.over_budget:
            continue
        moved = [moved[side] | _blank_lines(changed[side], own[side], moved[side]) for side in (0, 1)]
        # A line that went from one block to another with the same opening line shows only in the keys of those.
        has_other_blocks = any(count and surplus[key] for key, count in _surplus(*own).items())
        if tuple(moved) != changed or view.kind == "prose" or not has_other_blocks:
            yield from zip(sides, moved, strict=True)


def leave_out_moves(files: Sequence[FileView]) -> None:
    """Tell each view what only moved. A move or a pair with an edit in it stays whole."""
    views = [view for file in files if not file.file.is_copy for view in file.hunks]
    moved = {
        lines: set[int]() for file in files for view in file.hunks for lines in (view.past_lines, view.final_lines)
    }
    moved.update(_moved_lines(views))

    def has_only_moved(parts: Iterable[_LinesOf]) -> bool:
        return all(moved[lines].issuperset(numbers) for lines, numbers in parts)

    groups = [_ends_of(one) for view in views for one in view.arrivals]
    groups += (_sides_of(pair, view) for view in views for pair in view.pairs if pair.kind != "same")
    for group in groups:
        for lines, numbers in [] if has_only_moved(group) else group:
            moved[lines].difference_update(numbers)
    for view in views:
        view.only_moved = moved[view.past_lines], moved[view.final_lines]
        view.has_only_moved = any(view.only_moved) and view.only_moved == (_changed(view, False), _changed(view, True))
        view.pairs = [pair for pair in view.pairs if pair.kind == "same" or not has_only_moved(_sides_of(pair, view))]
        view.left_out = {one.move.number for one in (*view.arrivals, *view.departures) if has_only_moved(_ends_of(one))}
