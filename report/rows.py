"""Lay a view out in rows, inline or side by side, and fold away what did not change."""

from collections.abc import Iterator
from itertools import groupby, zip_longest
from typing import NamedTuple

from bdiff.report.lines import Lines, as_str
from bdiff.report.order import Step, in_reading_order, untangled
from bdiff.report.side import Line, Role, Side
from bdiff.report.view import Move, Span, View

DEFAULT_CONTEXT = 3

Row = tuple[Line | None, ...]  # one line, or one for each side


class Fold(NamedTuple):
    rows: list[Row]

    @property
    def caption(self) -> str:
        moved = any(line.move for line in self.rows[0] if line is not None)
        return f"{len(self.rows):,} {'more moved' if moved else 'unchanged'} line{'s' * (len(self.rows) > 1)}"


def _spans_by_move(view: View) -> dict[int | None, list[Span]]:
    return {number: list(spans) for number, spans in groupby(view.spans, lambda span: span.move)}


def _role(span: Span, step: Step) -> Role:
    if span.kind == "kept" and step.past != step.final:
        return "old" if step.past else "new"
    return "kept" if span.ignored else "left" if span.kind == "moved" and step.past else span.kind


def _inline(view: View, past: Lines, final: Lines, context: int) -> list[Row]:
    side, inside = Side(past, final, context), _spans_by_move(view)
    last_kept = max((span.final_start for span in view.spans if span.kind == "kept"), default=0)
    hidden = None
    for step in untangled(in_reading_order(view), past, final):
        part = step.part
        if isinstance(part, Span) and (part.kind == "kept" or part.ignored):
            side.release()
        elif step.final and part.final_end <= last_kept:
            side.hold()
        if isinstance(part, Span):
            if part.ignored and step.final and hidden is not None and hidden.past_end == part.past_start:
                side.add(part._replace(past_start=hidden.past_start), "kept", not view.ignore_space, True)
            elif step.final or not part.ignored:
                side.add(part, _role(part, step), step.past, step.final)
            hidden = part if part.ignored and step.past else None
        elif step.final:
            side.add_move(
                part, (span for span in inside[part.number] if span.kind != "deleted" or not span.ignored), True
            )
        else:
            # Its edits are shown once, where it arrives.
            side.add_move(part, [Span("moved", *part[1:5], part.number)], False)
    return [(line,) for line in side.finished()]


def _side_by_side(view: View, past: Lines, final: Lines, context: int) -> list[Row]:
    left, right, inside = Side(past, final, context), Side(past, final, context), _spans_by_move(view)
    ties = [(-1, -1, 0)]  # a line of each side that belong on one row, and how much text says so
    for step in in_reading_order(view):
        part, arriving = step.part, step.final
        side, other_edit = (right, "deleted") if arriving else (left, "inserted")
        if isinstance(part, Move):
            side.add_move(part, (span for span in inside[part.number] if span.kind != other_edit), arriving)
        elif part.kind != "kept":
            side.add(part, _role(part, step), step.past, step.final)
        else:
            left.add(part, "kept", True, False)
            fragments = right.add(part, "kept", False, True)
            for back, fragment in zip(range(len(fragments), 0, -1), fragments, strict=True):
                if fragment or back > 1:
                    _tie(ties, len(left.lines) - back, len(right.lines) - back, len(fragment))
    lefts, rights = left.finished(), right.finished()
    rows: list[Row] = []
    for (i, j, _), (next_i, next_j, _) in zip(ties, [*ties[1:], (len(lefts), len(rights), 0)], strict=True):
        rows += [(lefts[i], rights[j])] if i >= 0 else []
        rows += zip_longest(lefts[i + 1 : next_i], rights[j + 1 : next_j])
    return rows


def _tie(ties: list[tuple[int, int, int]], i: int, j: int, size: int) -> None:
    """A line that was split or joined shares its row with the partner that has most in common with it."""
    last_i, last_j, last_size = ties[-1]
    if i > last_i and j > last_j:
        ties.append((i, j, size))
    elif (i, j) == (last_i, last_j):
        ties[-1] = i, j, size + last_size
    elif size > last_size:
        ties[-1] = i, j, size


def _folded(rows: list[Row], context: int) -> Iterator[Row | Fold]:
    done = 0
    for notable, group in groupby(rows, lambda row: any(line.notable for line in row if line is not None)):
        run = list(group)
        head, done = context * (done > 0), done + len(run)
        tail = len(run) - context * (done < len(rows))
        # A caption in place of one line would save nothing.
        if notable or tail - head < (2 if context else 1):
            yield from run
        else:
            yield from run[:head]
            yield Fold(run[head:tail])
            yield from run[tail:]


def laid_out(view: View, side_by_side: bool, context: int) -> list[Row | Fold]:
    past, final = Lines(as_str(view.past)), Lines(as_str(view.final))
    rows = (_side_by_side if side_by_side else _inline)(view, past, final, context)
    return list(_folded(rows, context))
