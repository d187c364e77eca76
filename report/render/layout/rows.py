"""Lay a view out in rows, inline or side by side, and fold away what did not change."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, zip_longest
from typing import Literal, NamedTuple

from ...compare.spans import HunkView, Move, Span
from ...text.headings import Headings
from ...text.kinds import LONGEST_CODE_LINE
from ...text.matches import extent_of
from .captions import has_marks
from .display_text import one_line
from .long_values import with_long_values_folded
from .marked_lines import Line, LineBuilder, Role
from .move_ends import MoveEnds
from .reading_order import IN_PLACE, LineGroup, ReadingStep, in_reading_order, with_rewrites_apart

DEFAULT_CONTEXT = 3
_LONGEST_HEADING = 80

# How an edited line is drawn: as its old row and its new row, or as one row with the edits inside it.
EditLayout = Literal["auto", "lines", "words"]

Row = tuple[Line | None, ...]  # one line, or one for each side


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


class Layout(NamedTuple):
    side_by_side: bool = False
    context: int = DEFAULT_CONTEXT
    folds_open: bool = False  # whether the lines inside a fold can be seen, and so must be made
    only_context: bool = False  # whether a page holds no more text than a terminal draws
    edits: EditLayout = "auto"
    syntax: bool = True

    def for_file(self, hunks: Sequence[HunkView]) -> "Layout":
        is_prose = not hunks or hunks[0].kind == "prose"
        return self._replace(edits="words" if is_prose else "lines") if self.edits == "auto" else self


def _role(span: Span, step: ReadingStep) -> Role:
    if span.kind == "kept" and step.past != step.final:
        return "old" if step.past else "new"
    return "kept" if span.ignored else "left" if span.kind == "moved" and step.past else span.kind


def _shown_inline(spans: list[Span]) -> list[Span]:
    return [span for span in spans if span.kind != "deleted" or not span.ignored]


def _finished(builder: LineBuilder, view: HunkView, layout: Layout) -> list[Line]:
    return with_long_values_folded(builder.finished(), view, not layout.side_by_side)


def _inline(view: HunkView, layout: Layout) -> list[Row]:
    past, final, ends = view.past, view.final, MoveEnds(view)
    builder = LineBuilder(past, final, layout.context, layout.folds_open)
    steps: Iterable[ReadingStep | list[Line]]
    if layout.edits == "lines":
        from .whole_lines import runs_of_lines

        builder.nearby, steps = LONGEST_CODE_LINE, runs_of_lines(in_reading_order(view, False), view)
    else:
        steps = with_rewrites_apart(in_reading_order(view, False), past, final)
    last_kept = next((span.final_start for span in reversed(view.spans) if span.kind == "kept"), 0)
    hidden = None
    for step in steps:
        if isinstance(step, list):
            builder.add_lines(step)
            continue
        part = step.part
        if part.kind in IN_PLACE or (isinstance(part, Span) and part.ignored):
            builder.restore_deletion()
        elif step.final and part.final_end <= last_kept:
            builder.defer_deletion()
        if isinstance(part, Span):
            if part.ignored and step.final and hidden is not None and hidden.past_end == part.past_start:
                builder.add(part._replace(past_start=hidden.past_start), "kept", not view.ignore_space, True)
            elif step.final or not part.ignored:
                builder.add(part, _role(part, step), step.past, step.final)
            hidden = part if part.ignored and step.past else None
        elif isinstance(part, LineGroup) and part.kind == "in step":
            builder.add_in_step(part)
        elif isinstance(part, LineGroup):
            builder.add_reordering(part, _shown_inline(part.spans), True)
        elif step.final:
            builder.add_move(part, _shown_inline(ends.spans_of(part)), True, ends.other_end(part, True))
        else:
            # Its edits are shown once, where it arrives.
            builder.add_move(part, [Span("moved", *extent_of(part), part.number)], False, ends.other_end(part, False))
    return [(line,) for line in _finished(builder, view, layout)]


def _side_by_side(view: HunkView, layout: Layout) -> list[Row]:
    left, right = (LineBuilder(view.past, view.final, layout.context, layout.folds_open) for _ in range(2))
    ends = MoveEnds(view)
    row_pairs = [(-1, -1, 0)]  # a line of each side that belong on one row, and how much text says so
    for step in in_reading_order(view, True):
        part, arriving = step.part, step.final
        builder, other_edit = (right, "deleted") if arriving else (left, "inserted")
        if isinstance(part, Move):
            spans = (span for span in ends.spans_of(part) if span.kind != other_edit)
            builder.add_move(part, spans, arriving, ends.other_end(part, arriving))
        elif isinstance(part, LineGroup):
            old = sorted((span for span in part.spans if span.kind != "inserted"), key=lambda span: span.past_start)
            left.add_reordering(part, old, False)
            right.add_reordering(part, [span for span in part.spans if span.kind != "deleted"], True)
        elif part.kind != "kept":
            builder.add(part, _role(part, step), step.past, step.final)
        else:
            left.add(part, "kept", True, False)
            fragments = right.add(part, "kept", False, True)
            for back, fragment in zip(range(len(fragments), 0, -1), fragments, strict=True):
                if fragment or back > 1:
                    _pair_rows(row_pairs, len(left.lines) - back, len(right.lines) - back, len(fragment))
    lefts, rights = _finished(left, view, layout), _finished(right, view, layout)
    rows: list[Row] = []
    for (i, j, _), (next_i, next_j, _) in zip(row_pairs, [*row_pairs[1:], (len(lefts), len(rights), 0)], strict=True):
        rows += [(lefts[i], rights[j])] if i >= 0 else []
        rows += zip_longest(lefts[i + 1 : next_i], rights[j + 1 : next_j])
    return rows


def _pair_rows(row_pairs: list[tuple[int, int, int]], i: int, j: int, size: int) -> None:
    """A line that was split or joined shares its row with the partner that has most in common with it."""
    last_i, last_j, last_size = row_pairs[-1]
    if i > last_i and j > last_j:
        row_pairs.append((i, j, size))
    elif (i, j) == (last_i, last_j):
        row_pairs[-1] = i, j, size + last_size
    elif size > last_size:
        row_pairs[-1] = i, j, size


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


def _with_headings(rows: list[Row | Fold], view: HunkView, given: str) -> list[Row | Fold]:
    sides = Headings(view.past), Headings(view.final)
    for k, fold in enumerate(rows):
        if isinstance(fold, Fold) and fold.sign == " ":
            rows[k] = fold._replace(heading=_heading(rows, k + 1, sides, given))
    return rows


def laid_out(view: HunkView, layout: Layout) -> list[Row | Fold]:
    rows = (_side_by_side if layout.side_by_side else _inline)(view, layout)
    if view.kind == "generated" and not view.final.text and view.final.path is None and len(rows) > 1:
        return [Fold(rows, len(rows))]  # nobody reviews the lines of a lock file that is gone
    return list(_folded(rows, layout.context))


def file_rows(hunks: Sequence[HunkView], layout: Layout, headings: Sequence[str] = ()) -> list[Row | Fold]:
    """The rows of one file. `headings` are those that a patch gives its hunks."""
    rows: list[Row | Fold] = []
    next_line = 1
    layout = layout.for_file(hunks)
    for view, heading in zip(hunks, headings or [""] * len(hunks), strict=True):
        if not has_marks(view):
            continue
        own = laid_out(view, layout)
        if (hidden := view.past.first_number - next_line) > 0:
            beside = [own.pop(0)] if isinstance(own[0], Fold) else []
            beside += [rows.pop()] if rows and isinstance(rows[-1], Fold) else []
            own.insert(0, Fold([], hidden + sum(fold.lines for fold in beside if isinstance(fold, Fold))))
        rows += _with_headings(own, view, heading)
        if view is not hunks[-1]:
            next_line = view.past.first_number + view.past.count(0, len(view.past.text))
    return rows
