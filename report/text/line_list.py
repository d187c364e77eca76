"""The lines of a version, as the line diff sees them."""

from ...native import I32, Struct, kernel, workspace
from .keys import LINE_END, read_line


class LineList(Struct):
    symbols: I32
    starts: I32  # and then the end of the last line
    keys: I32
    ids: I32  # the first old line that has the same text, or ABSENT
    partners: I32  # the line of the other version that it is kept as, or ABSENT
    count: int = 0
    first: int = 0  # of the lines that are being compared
    end: int = 0


def new_line_list(capacity: int) -> LineList:
    """For up to so many lines."""
    starts, keys, ids, partners = (workspace(capacity + 2, I32) for _ in range(4))
    return LineList(symbols=starts[:0], starts=starts, keys=keys, ids=ids, partners=partners)


@kernel
def list_lines(lines: LineList, start: int, end: int) -> None:
    """Those that have a part in a range. A key leaves out the line end, which the last line may lack."""
    text, count = lines.symbols, 0
    while start and text[start - 1] != LINE_END:
        start -= 1
    while end < len(text) and (end == start or text[end - 1] != LINE_END):
        end += 1
    lines.starts[0] = start
    while start < end:
        start, lines.keys[count] = read_line(text, start, end)
        lines.starts[count + 1], count = start, count + 1
    lines.count, lines.first, lines.end = count, 0, count
