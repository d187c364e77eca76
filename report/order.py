"""The order in which the parts of a view are read."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bdiff.report.lines import Lines
from bdiff.report.view import Move, Span, View

# Lines are tangled if an edit breaks one, and such edits and the scraps kept between edits are this many in all.
_TANGLED = 4
# Longer lines are paragraphs, which read better once, with their edits in place.
_LONGEST_UNTANGLED = 120


class Step(NamedTuple):
    """A span outside any move, or a move, and the versions in which this is its place."""

    part: Span | Move
    past: bool
    final: bool


def in_reading_order(view: View) -> Iterator[Step]:
    """Between two kept spans, what leaves comes before what arrives."""
    outside = [span for span in view.spans if span.move is None]
    leaving: list[Span | Move] = [span for span in outside if span.kind in ("deleted", "moved")]
    leaving += [move for move in view.moves if move.kind == "moved"]
    leaving.sort(key=lambda part: -part.past_start)
    staying: list[Span | Move] = [*(span for span in outside if span.kind != "deleted"), *view.moves]
    kept = [span.past_start for span in reversed(outside) if span.kind == "kept"]
    arriving: list[Step] = []
    for part in sorted(staying, key=lambda part: part.final_start):
        arriving.append(Step(part, part.kind == "kept", True))
        if part.kind in ("kept", "inserted"):
            # A line end that both moved and changed its form is an insertion with a place beyond the next kept span.
            before = kept.pop() if part.kind == "kept" else min([part.past_start, *kept[-1:]])
            while leaving and leaving[-1].past_start < before:
                yield Step(leaving.pop(), True, False)
            yield from arriving
            arriving.clear()
    yield from (Step(part, True, False) for part in reversed(leaving))
    yield from arriving


def _kept(span: Span | Move, start: int, end: int) -> list[Step]:
    shift = span.past_start - span.final_start
    return [Step(Span("kept", start + shift, end + shift, start, end), True, True)] * (start < end)


def _blocks(steps: Iterable[Step], past: Lines, final: Lines) -> Iterator[list[Step]]:
    """Groups of steps that are whole lines of both versions."""
    block: list[Step] = []
    for step in steps:
        part = step.part
        if part.kind != "kept":
            block.append(step)
            continue
        first, last = final.whole_lines(part.final_start, part.final_end)
        if first == part.final_start and not past.starts_line(part.past_start):
            first = final.whole_lines(first + 1, part.final_end)[0]
        if first > last:
            block.append(step)
            continue
        yield block + _kept(part, part.final_start, first)
        yield _kept(part, first, last)
        block = _kept(part, last, part.final_end)
    yield block


def _is_tangled(block: list[Step], past: Lines, final: Lines) -> bool:
    if len(block) < _TANGLED:
        return False
    scraps = breaks = characters = lines = 0
    for part, _, arrives in block:
        side, (start, end) = (final, part[3:5]) if arrives else (past, part[1:3])
        if isinstance(part, Span) and part.ignored:
            return False
        ends = len(side.split(start, end)) - 1
        characters, lines = characters + end - start, lines + ends
        if part.kind == "kept":
            scraps += not side.text[start:end].isspace()
        elif ends and not (side.starts_line(start) and side.starts_line(end)):
            breaks += 1
    short = characters <= _LONGEST_UNTANGLED * (lines + 1) and _longest_kept(block) <= _LONGEST_UNTANGLED
    # Without its line end, the last old line would run on into the first new one.
    ended = past.starts_line(max((part.past_end for part, in_past, _ in block if in_past), default=0))
    return short and ended and breaks > 0 and breaks + scraps >= _TANGLED


def _longest_kept(block: list[Step]) -> int:
    return max((part.final_end - part.final_start for part, *_ in block if part.kind == "kept"), default=0)


def untangled(steps: Iterable[Step], past: Lines, final: Lines) -> Iterator[Step]:
    """Short lines that were rewritten and broken anew are hard to read merged, so the old ones come first."""
    for block in _blocks(steps, past, final):
        if _is_tangled(block, past, final):
            yield from (step._replace(final=False) for step in block if step.past)
            yield from (step._replace(past=False) for step in block if step.final)
        else:
            yield from block
