"""The last edit that changed each line, and which of its letters that edit wrote."""

from array import array
from collections.abc import Iterator, Sequence
from itertools import count, groupby, islice
from operator import attrgetter
from typing import NamedTuple

from ....align.symbols import symbols_of
from ...text.matches import Extent, Range, final_range, gaps, past_range
from ...text.patience import heaviest_in_order
from ...text.subsequence import align
from .opening import WantedLines
from .past_edits import PastEdit
from .pieces import LinePiece
from .plain_lines import whole_lines
from .shared_text import SharedText
from .tracer import LineStep, LineTracer

_LONGEST_GAP = 500  # in the old text. What lies between words that were further apart is no part of one line


class LastChange(NamedTuple):
    line: int  # its number in the final version
    edit: PastEdit
    line_then: int  # its number in the version that the edit made
    bringer: PastEdit  # the same edit, or the one that later moved the line from another file
    written: Sequence[Range]  # what the edit wrote of it, in places of `Lines.plain`, if that was asked for


def _nonblank(text: str, start: int, end: int) -> list[int]:
    return [at for at in range(start, end) if not text[at].isspace()]


def _kept_signs(shared: SharedText, gap: Extent) -> Iterator[int]:
    """The columns of those that both sides of a gap between kept words start or end with."""
    old, new = _nonblank(shared.old, *past_range(gap)), _nonblank(shared.new, *final_range(gap))
    for end in 0, -1:
        while old and new and shared.old[old[end]] == shared.new[new[end]] and not shared.new[new[end]].isalnum():
            old.pop(end)
            yield new.pop(end)


def _kept(shared: SharedText, piece: LinePiece) -> set[int]:
    """The columns of what a piece had before its edit. Words that came into it out of order count as written."""
    matches = heaviest_in_order(list(shared.kept_in(piece.start, piece.end)))
    old_lines = whole_lines(shared.old, matches[0].source_start, matches[-1].source_end)
    kept = {at for match in matches for at in range(match.column, match.column_end)}
    for gap in gaps(matches, Extent(*old_lines, piece.start, piece.end)):
        if gap.final_start < gap.final_end and gap.past_end - gap.past_start < _LONGEST_GAP:
            kept.update(_kept_signs(shared, gap))
    return kept


def _written(step: LineStep, piece: LinePiece, final: str, line: LinePiece) -> Iterator[Range]:
    """The line may have been rewrapped or reformatted since, so its characters are aligned with the piece."""
    if not (closest := step.closest(piece)) or not closest[1].edited_lines(piece.start, piece.end):
        yield line.start, line.end
        return
    text, kept = step.lines.new, _kept(closest[1], piece)
    then, now = _nonblank(text, piece.start, piece.end), _nonblank(final, line.start, line.end)
    old, new = ("".join(part.split()) for part in (text[piece.start : piece.end], final[line.start : line.end]))
    partners = array("i", range(len(now)) if old == new else [-1] * len(now))
    if old != new:
        align(symbols_of(old), symbols_of(new), array("i", [1]) * len(now), memoryview(partners), 0)
    for is_written, group in groupby(range(len(now)), lambda k: partners[k] >= 0 and then[partners[k]] not in kept):
        if is_written:
            yield now[(own := list(group))[0]], now[own[-1]] + 1


def last_changes(tracer: LineTracer, wanted: Sequence[WantedLines], with_letters: bool) -> list[list[LastChange]]:
    """For each of some documents, one for each of the lines that are wanted."""
    lines = [(piece, own.final) for own in wanted for piece in own.pieces]
    numbers, found = count(), dict[int, LastChange]()
    starts = [(own.document.last, [(next(numbers), start, end) for _, start, end in own.pieces]) for own in wanted]
    for step in tracer.steps(starts):
        place, number = 0, 1
        for piece in sorted(step.changed, key=attrgetter("start")):
            place, number = piece.start, number + step.lines.new.count("\n", place, piece.start)
            if piece.line not in found:  # after an ignored edit a line may be several pieces, and the first counts
                line, final = lines[piece.line]
                written = list(_written(step, piece, final.plain, line)) if with_letters else ()
                bringer = tracer.bringer(step.edit, piece.line)
                found[piece.line] = LastChange(line.line, step.edit, number, bringer, written)
    changes = map(found.__getitem__, count())
    return [list(islice(changes, len(own.pieces))) for own in wanted]
