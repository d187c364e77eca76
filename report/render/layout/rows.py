"""Lay a view out in rows, inline or side by side, and fold away what did not change."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from ...compare.view import View
from ...text.headings import Headings
from .captions import has_marks
from .display_text import one_line
from .line_rows import line_rows
from .long_values import with_long_values_folded
from .marked_lines import Row
from .options import Layout

_LONGEST_HEADING = 80


class Fold(NamedTuple):
    rows: list[Row]  # none between the hunks of a patch
    lines: int
    heading: str = ""  # what the next change stands under

    @property
    def sign(self) -> str:
        """Of its lines."""
        return max((line.sign for row in self.rows[:1] for line in row if line is not None), default=" ")

    @property
    def caption(self) -> str:
        kind = {"<": "more moved", ">": "more moved", "-": "deleted"}.get(self.sign, "unchanged")
        count = f"{self.lines:,} {kind} line{'s' * (self.lines > 1)}"
        return f"{count} · {one_line(self.heading[:_LONGEST_HEADING])}" if self.heading else count


def _is_notable(row: Row) -> bool:
    return bool((row[0] and row[0].notable) or (row[-1] and row[-1].notable))


def _folded(rows: list[Row], context: int) -> Iterator[Row | Fold]:
    done = 0
    for notable, group in groupby(rows, _is_notable):
        run = list(group)
        head, done = context * (done > 0), done + len(run)
        tail = len(run) - context * (done < len(rows))
        # A caption in place of one line would save nothing.
        if notable or tail - head < (2 if context else 1):
            yield from run
        else:
            yield from run[:head]
            yield Fold(
                run[head:tail],
                max(sum(line.count for line in side if line) for side in zip(*run[head:tail], strict=True)),
            )
            yield from run[tail:]


def _heading(rows: Sequence[Row | Fold], start: int, sides: Sequence[Headings], otherwise: str) -> str:
    """What the first change after a fold stands under, unless that is shown with it."""
    firsts = [0, 0]
    for row in (rows[k] for k in range(start, len(rows))):
        if isinstance(row, Fold):
            break
        numbers = (row[0] and row[0].past_number) or 0, (row[-1] and row[-1].final_number) or 0
        firsts = [first or number for first, number in zip(firsts, numbers, strict=True)]
        if any(numbers) and any(line.notable or line.move for line in row if line):
            side = bool(numbers[1])
            found = sides[side].above(numbers[side])
            return otherwise if found is None else found[1] * (found[0] < firsts[side])
    return ""


def _with_headings(rows: list[Row | Fold], view: View, given: str) -> list[Row | Fold]:
    sides = Headings(view.past_lines), Headings(view.final_lines)
    for k, fold in enumerate(rows):
        if isinstance(fold, Fold) and fold.sign == " ":
            rows[k] = fold._replace(heading=_heading(rows, k + 1, sides, given))
    return rows


def laid_out(view: View, layout: Layout) -> list[Row | Fold]:
    rows = with_long_values_folded(line_rows(view, layout), view)
    if view.kind == "generated" and not view.final_lines.text and view.final_lines.path is None and len(rows) > 1:
        return [Fold(rows, len(rows))]  # nobody reviews the lines of a lock file that is gone
    return list(_folded(rows, layout.context))


def file_rows(hunks: Sequence[View], layout: Layout, headings: Sequence[str] = ()) -> list[Row | Fold]:
    """The rows of one file. `headings` are those that a patch gives its hunks."""
    rows: list[Row | Fold] = []
    next_line = 1
    layout = layout.for_file(hunks)
    for view, heading in zip(hunks, headings or [""] * len(hunks), strict=True):
        if not has_marks(view):
            continue
        own = laid_out(view, layout)
        if (hidden := view.past_lines.first_number - next_line) > 0:
            beside = [own.pop(0)] if isinstance(own[0], Fold) else []
            beside += [rows.pop()] if rows and isinstance(rows[-1], Fold) else []
            own.insert(0, Fold([], hidden + sum(fold.lines for fold in beside if isinstance(fold, Fold))))
        rows += _with_headings(own, view, heading)
        next_line = view.past_lines.end_number
    return rows
