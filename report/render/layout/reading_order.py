"""The order in which the parts of a view are read."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from ...compare.spans import HunkView, Move, Span
from ...text.lines import Lines
from ...text.matches import final_range, past_range

# Old lines are shown apart from the new ones if they were rewrapped, or if an edit breaks a line, and such edits and
# the fragments kept between edits are this many. If lower, a simple edit is shown twice. If higher, lines are
# interleaved.
_LEAST_INTERLEAVED = 4
# Longer lines are paragraphs, which read better once, with their edits in place. If lower, lines of code count too.
_LONGEST_SHORT_LINE = 120
# Lines that are edited in their place are taken as one group if they have this many spans. It changes only the speed.
_LEAST_IN_STEP = 64

IN_PLACE = ("kept", "reordered", "in step")


class LineGroup(NamedTuple):
    """Whole lines with all their spans: ones that have another order, or many that are each edited in their place."""

    kind: Literal["reordered", "in step"]
    past_start: int
    past_end: int
    final_start: int
    final_end: int
    spans: list[Span]


Part = Span | Move | LineGroup


class ReadingStep(NamedTuple):
    """A span outside any move, a move or a group of lines, and the versions in which this is its place."""

    part: Part
    past: bool
    final: bool


def labelled_moves(view: HunkView) -> list[Move]:
    """Those that arrive here, and lie in no reordering."""
    bounds = [place for extent in view.reordered for place in final_range(extent)]
    return [move for move in view.moves if not bisect_right(bounds, move.final_start) % 2]


def _reorderings(view: HunkView) -> tuple[list[Span], list[LineGroup]]:
    """The spans that lie in no reordering, and the reorderings."""
    if not view.reordered:
        return view.spans, []
    reorderings = [LineGroup("reordered", *extent, []) for extent in view.reordered]
    old, new = ([place for extent in view.reordered for place in side(extent)] for side in (past_range, final_range))
    spans: list[Span] = []
    for span in view.spans:
        k = bisect_right(old, span.past_start) if span.kind == "deleted" else bisect_right(new, span.final_start)
        (reorderings[k // 2].spans if k % 2 and span.move not in view.sources else spans).append(span)
    return spans, reorderings


def _lines_in_step(spans: list[Span], view: HunkView) -> tuple[list[Span], list[LineGroup]]:
    """The spans that lie in no such group, and the groups. No edit in one holds a line end."""
    if len(spans) < _LEAST_IN_STEP or view.past.has_cr or view.final.has_cr:
        return spans, []
    past, final, place, column = view.past.text, view.final.text, 0, 0
    roles = bytearray()  # k for a kept span with a line end, p for any other plain one, and x
    for kind, past_start, past_end, final_start, final_end, move, ignored in spans:
        has_end = "\n" in (past[past_start:past_end] if kind == "deleted" else final[final_start:final_end])
        is_plain = move is None and not ignored and past_start == place and final_start == column
        roles += b"x" if not is_plain or kind == "moved" or (has_end and kind != "kept") else b"k" if has_end else b"p"
        place, column = past_end, final_end
    others: list[Span] = []
    groups, done = [], 0
    for run in re.finditer(b"k[kp]*k", roles):
        if run.end() - run.start() >= _LEAST_IN_STEP:
            first, *inside, last = spans[run.start() : run.end()]
            start, end = final.rfind("\n", *final_range(first)) + 1, final.find("\n", last.final_start) + 1
            inside = _kept(first, start, first.final_end) + inside + _kept(last, last.final_start, end)
            groups.append(LineGroup("in step", inside[0].past_start, inside[-1].past_end, start, end, inside))
            others += (
                spans[done : run.start()] + _kept(first, first.final_start, start) + _kept(last, end, last.final_end)
            )
            done = run.end()
    return others + spans[done:], groups


def in_reading_order(view: HunkView, sides_apart: bool) -> Iterator[ReadingStep]:
    """Between two kept spans, what leaves comes before what arrives."""
    (spans, reorderings), moves = _reorderings(view), labelled_moves(view)
    spans, in_step = (spans, []) if sides_apart else _lines_in_step(spans, view)
    outside = [span for span in spans if span.move is None]
    leaving: list[Part] = [span for span in outside if span.kind in ("deleted", "moved")]
    leaving += [move for move in moves if move.kind == "moved" and move.number not in view.sources]
    leaving += [departure.move for departure in view.departures]
    leaving.sort(key=lambda part: -part.past_start)
    staying: list[Part] = [*(span for span in outside if span.kind != "deleted"), *moves, *reorderings, *in_step]
    staying.sort(key=lambda part: part.final_start)
    kept = [part.past_start for part in reversed(staying) if part.kind in IN_PLACE]
    arriving: list[ReadingStep] = []
    for part in staying:
        in_place = part.kind in IN_PLACE
        arriving.append(ReadingStep(part, in_place, True))
        if in_place or part.kind == "inserted":
            # A line end that both moved and changed its form is an insertion with a place beyond the next kept span.
            before = kept.pop() if in_place else min([part.past_start, *kept[-1:]])
            while leaving and leaving[-1].past_start < before:
                yield ReadingStep(leaving.pop(), True, False)
            yield from arriving
            arriving.clear()
    yield from (ReadingStep(part, True, False) for part in reversed(leaving))
    yield from arriving


def _kept(span: Part, start: int, end: int) -> list[Span]:
    shift = span.past_start - span.final_start
    return [Span("kept", start + shift, end + shift, start, end)] if start < end else []


def kept_steps(span: Part, start: int, end: int) -> list[ReadingStep]:
    return [ReadingStep(kept, True, True) for kept in _kept(span, start, end)]


def blocks_of_lines(steps: Iterable[ReadingStep], past: Lines, final: Lines) -> Iterator[list[ReadingStep]]:
    """Groups of steps that are whole lines of both versions."""
    block: list[ReadingStep] = []
    for step in steps:
        part = step.part
        if isinstance(part, LineGroup):
            yield from (block, [step])
            block = []
            continue
        if part.kind != "kept":
            block.append(step)
            continue
        first, last = final.whole_lines(part.final_start, part.final_end)
        if first == part.final_start and not past.starts_line(part.past_start):
            first = final.whole_lines(first + 1, part.final_end)[0]
        if first > last:
            block.append(step)
            continue
        yield block + kept_steps(part, part.final_start, first)
        yield kept_steps(part, first, last)
        block = kept_steps(part, last, part.final_end)
    yield block


def _is_interleaved(block: list[ReadingStep], past: Lines, final: Lines) -> bool:
    if len(block) < _LEAST_INTERLEAVED:
        return False
    fragments = breaks = characters = lines = 0
    is_rewrapped = False
    for part, _, arrives in block:
        side, (start, end) = (final, final_range(part)) if arrives else (past, past_range(part))
        if isinstance(part, Span) and part.ignored:
            return False
        ends = len(side.split(start, end)) - 1
        characters, lines = characters + end - start, lines + ends
        if part.kind == "kept":
            fragments += not side.text[start:end].isspace()
        elif ends and not (side.starts_line(start) and side.starts_line(end)):
            breaks += 1
            is_rewrapped |= side.text[start:end].isspace()
    short = characters <= _LONGEST_SHORT_LINE * (lines + 1) and _longest_kept(block) <= _LONGEST_SHORT_LINE
    # Without its line end, the last old line would run on into the first new one.
    ended = past.starts_line(max((part.past_end for part, in_past, _ in block if in_past), default=0))
    return short and ended and breaks > 0 and (is_rewrapped or breaks + fragments >= _LEAST_INTERLEAVED)


def _longest_kept(block: list[ReadingStep]) -> int:
    return max((part.final_end - part.final_start for part, *_ in block if part.kind == "kept"), default=0)


def _alone(block: list[ReadingStep], side: Lines, is_past: bool) -> Iterator[ReadingStep]:
    """The lines of one version. They show their own blanks, so those are not marked."""
    for part, in_past, in_final in block:
        if in_past if is_past else in_final:
            start, end = past_range(part) if is_past else final_range(part)
            if isinstance(part, Span) and part.kind in ("inserted", "deleted") and side.text[start:end].isspace():
                part = part._replace(kind="kept")
            yield ReadingStep(part, is_past, not is_past)


def with_rewrites_apart(steps: Iterable[ReadingStep], past: Lines, final: Lines) -> Iterator[ReadingStep]:
    """Put the old lines before the new ones where merging them would be hard to read, as after an edit and a reflow."""
    for block in blocks_of_lines(steps, past, final):
        if _is_interleaved(block, past, final):
            yield from _alone(block, past, is_past=True)
            yield from _alone(block, final, is_past=False)
        else:
            yield from block
