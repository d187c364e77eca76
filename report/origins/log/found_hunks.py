"""The hunks of a found commit that hold the text that was searched for."""

import re
from collections.abc import Iterator

from ....stream.change import FileChange, Hunk
from ....stream.git.contents import Contents
from ....stream.history import Text
from ....stream.io.binary import is_binary
from ...text.line_diff import changed_line_ranges
from ...text.lines import Lines
from ...text.matches import Extent
from .own_changes import before_own_changes
from .picked_edits import as_sought
from .search import FoundFile


def _lines_with(lines: Lines, wanted: str) -> set[int]:
    """Counted from 0."""
    plain = Lines(lines.text if "\r" in wanted else lines.plain)
    places = (found.span() for found in re.finditer(re.escape(as_sought(wanted, lines.given)), plain.text))
    return {k for start, end in places for k in range(plain.number_at(start) - 1, plain.number_at(end - 1))}


def _hunks(old: Lines, new: Lines, context: int) -> Iterator[list[Extent]]:
    hunk: list[Extent] = []
    for change in changed_line_ranges(old.plain, new.plain):
        if hunk and change.past_start - hunk[-1].past_end > 2 * context:
            yield hunk
            hunk = []
        hunk.append(change)
    if hunk:
        yield hunk


def _holding(past: Text, final: Text, wanted: str, context: int) -> Iterator[Hunk]:
    """A text of several lines may also come or go with a change that lies between two of them."""
    old, new = Lines(past), Lines(final)
    in_old, in_new = _lines_with(old, wanted), _lines_with(new, wanted)

    def holds(lines: set[int], start: int, end: int) -> bool:
        return not lines.isdisjoint(range(start, end)) or ("\n" in wanted and start == end and start - 1 in lines)

    for hunk in _hunks(old, new, context):
        if any(holds(in_old, *change[:2]) or holds(in_new, *change[2:]) for change in hunk):
            before = min(context, hunk[0].past_start)
            old_first, first = hunk[0].past_start - before + 1, hunk[0].final_start - before + 1
            old_text = past[old.start_of(old_first) : old.start_of(hunk[-1].past_end + context + 1)]
            yield Hunk(
                old_text, final[new.start_of(first) : new.start_of(hunk[-1].final_end + context + 1)], old_first, first
            )


def change_holding(found: FoundFile, contents: Contents, wanted: str, context: int) -> FileChange:
    file, sides, base, _ = found
    final, olds = contents.other_text(file), list(map(contents.other_text, sides))
    past = (before_own_changes(contents.other_text(base), olds, final) if base else olds[0]) or final[:0]
    change = FileChange(file.path if any(side.blob for side in sides) else None, file.path if file.blob else None)
    if is_binary(past) or is_binary(final):
        return change._replace(is_binary=True)
    return change._replace(hunks=list(_holding(past, final, wanted, context)))
