"""Say what kind of pair some lines are."""

import re
from collections.abc import Iterable

from ..text.kinds import COMMENT_SIGN
from ..text.matches import Extent
from .comparison import Comparison, JoinedHunk
from .view import LinePair, PairKind

_WRAPPING = rf"(?m)^[ \t]*{COMMENT_SIGN}|\s"


def _kind_of(comparison: Comparison, lines: Extent) -> PairKind:
    start, end, column, column_end = comparison.table.places_of(lines)
    old, new, how = comparison.past.text[start:end], comparison.final.text[column:column_end], comparison.how
    if lines in comparison.reordered:
        return "reordered"
    if old == new or (how.ignores_blanks and how.as_compared(old) == how.as_compared(new)):
        return "same"
    if lines.past_end - lines.past_start == lines.final_end - lines.final_start == 1:
        return "reindented" if old.lstrip() == new.lstrip() else "edited"
    return "rewrapped" if re.sub(_WRAPPING, "", old) == re.sub(_WRAPPING, "", new) else "edited"


def line_pairs(
    comparison: Comparison, found: Iterable[Extent], source: JoinedHunk, target: JoinedHunk
) -> list[LinePair]:
    """With the numbers that the lines have in their files."""
    old, new = source.past.first_number - source.lines.past_start, target.final.first_number - target.lines.final_start
    pairs: list[LinePair] = []
    for lines in found:
        kind, (start, end, column, column_end) = _kind_of(comparison, lines), lines
        start, end, column, column_end = start + old, end + old, column + new, column_end + new
        last = pairs[-1] if pairs and pairs[-1][2::2] == (start, column) else None
        if last and end - start == column_end - column and start - last.past_start == column - last.final_start:
            is_blank = end - start == 1 and not comparison.table.new.keys[lines.final_start]
            if last.kind == kind in ("same", "reindented") or (last.kind == "reindented" and is_blank):
                kind, start, _, column, _ = pairs.pop()
        pairs.append(LinePair(kind, start, end, column, column_end))
    return pairs


def with_line_end(pairs: list[LinePair], hunk: JoinedHunk) -> list[LinePair]:
    """If the last line is the same but for its end, it is a pair of its own."""
    is_one_unended = hunk.past.plain.endswith("\n") != hunk.final.plain.endswith("\n")
    if is_one_unended and pairs and pairs[-1][::2] == ("same", hunk.past.end_number, hunk.final.end_number):
        _, start, end, column, column_end = pairs.pop()
        pairs += [LinePair("same", start, end - 1, column, column_end - 1)] if end - start > 1 else []
        pairs.append(LinePair("unended", end - 1, end, column_end - 1, column_end))
    return pairs
