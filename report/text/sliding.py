"""The one rule for where a hunk goes, if the lines at its edges let it slide. It gives the places that git does.

A hunk goes where it faces a change of the other version. If it cannot, its two edges are priced by the blank lines and
the indentation around them. The prices are those that Michael Haggerty fitted for git's indent heuristic.
"""

from ...native import kernel
from .line_list import LineList
from .patience import ABSENT

_SPACE, _TAB, _CARRIAGE_RETURN = 32, 9, 13
_TAB_STOP = 8
_BLANK = -1  # the indentation of a line with no text
# Limits that keep the work linear.
_MOST_INDENT, _MOST_BLANK_LINES, _LONGEST_SLIDE = 200, 20, 100
_AT_START, _AT_END, _PER_BLANK_ABOVE, _PER_BLANK_BELOW = 1, 21, -30, -24
# Of an edge before a line that is indented more than the one above, or less. The second is with blank lines between.
_DEEPER, _DEEPER_AFTER_BLANK = -4, 10
_SHALLOWER, _SHALLOWER_AFTER_BLANK = 23, 17
_OPENS_BLOCK = 1  # added for a shallower line with deeper ones below it, such as `else`
_MORE_INDENTED = 60  # of the place whose edges have more indentation in all


@kernel
def _indent(lines: LineList, line: int) -> int:
    columns = 0
    for at in range(lines.starts[line], lines.starts[line + 1]):
        symbol = lines.symbols[at]
        if columns >= _MOST_INDENT or not (symbol == _SPACE or _TAB <= symbol <= _CARRIAGE_RETURN):
            return min(columns, _MOST_INDENT)
        columns += _TAB_STOP - columns % _TAB_STOP if symbol == _TAB else symbol == _SPACE
    return _BLANK


@kernel
def _next_text(lines: LineList, line: int, step: int) -> tuple[int, int]:
    """How many blank lines come from one on, and the indentation of the next. At an end that is _BLANK."""
    for blanks in range(_MOST_BLANK_LINES):
        at = line + step * blanks
        indent = _indent(lines, at) if lines.first <= at < lines.end else _BLANK
        if indent != _BLANK or not lines.first <= at < lines.end:
            return blanks, indent
    return _MOST_BLANK_LINES, 0


@kernel
def _edge_price(lines: LineList, line: int) -> tuple[int, int]:
    """Of an edge before a line, with the indentation that counts for it."""
    blanks_above, above = _next_text(lines, line - 1, -1)
    blanks_below, indent = (1, _BLANK) if line == lines.end else _next_text(lines, line, 1)
    price = _PER_BLANK_ABOVE * blanks_above + _PER_BLANK_BELOW * blanks_below
    price += _AT_START * (line == lines.first) + _AT_END * (line == lines.end)
    if _BLANK < above < indent:
        price += _DEEPER_AFTER_BLANK if blanks_above + blanks_below else _DEEPER
    elif _BLANK < indent < above:
        opens_block = _next_text(lines, line + 1, 1)[1] > indent
        price += _SHALLOWER_AFTER_BLANK if blanks_above + blanks_below else _SHALLOWER + _OPENS_BLOCK * opens_block
    return price, indent


@kernel
def _cheapest_end(lines: LineList, highest: int, lowest: int, size: int) -> int:
    """For a hunk of so many lines. Of equally cheap ends it is the furthest down."""
    best, best_price, best_indent = ABSENT, 0, 0
    for end in range(max(highest, lowest - size - 1, lowest - _LONGEST_SLIDE), lowest + 1):
        (top_price, top_indent), (price, indent) = _edge_price(lines, end - size), _edge_price(lines, end)
        price, indent = price + top_price, indent + top_indent
        if best == ABSENT or price + _MORE_INDENTED * max(min(indent - best_indent, 1), -1) <= best_price:
            best, best_price, best_indent = end, price, indent
    return best


@kernel
def _whole_hunk(lines: LineList, start: int, end: int) -> tuple[int, int]:
    while start > lines.first and lines.partners[start - 1] == ABSENT:
        start -= 1
    while end < lines.end and lines.partners[end] == ABSENT:
        end += 1
    return start, end


@kernel
def _slide(lines: LineList, other: LineList, kept: int, changed: int) -> bool:
    """By one line, if a changed line at one end of a hunk can be kept in place of the line beyond the other."""
    if not lines.first <= kept < lines.end or lines.ids[kept] != lines.ids[changed]:
        return False
    partner = lines.partners[kept]
    lines.partners[changed], other.partners[partner], lines.partners[kept] = partner, changed, ABSENT
    return True


@kernel
def _faces_change(lines: LineList, other: LineList, start: int, end: int) -> bool:
    before = lines.partners[start - 1] + 1 if start > lines.first else other.first
    return before < (lines.partners[end] if end < lines.end else other.end)


@kernel
def slide_hunks(lines: LineList, other: LineList) -> None:
    """Those of one version. Hunks that meet on the way become one."""
    end = lines.first - 1
    while end + 1 < lines.end:
        start, end = _whole_hunk(lines, end + 1, end + 1)
        size, highest, best = 0, end, ABSENT
        while size < end - start:
            size = end - start
            while _slide(lines, other, start - 1, end - 1):
                start, end = _whole_hunk(lines, start - 1, end - 1)
            highest, best = end, end if _faces_change(lines, other, start, end) else ABSENT
            while _slide(lines, other, end, start):
                start, end = _whole_hunk(lines, start + 1, end + 1)
                best = end if _faces_change(lines, other, start, end) else best
        if highest < end:
            best = _cheapest_end(lines, highest, end, size) if best == ABSENT else best
            while end > best and _slide(lines, other, end - size - 1, end - 1):
                end -= 1
