"""A plain line diff, for output that other tools read."""

from collections.abc import Iterator

from ...stream.change import Change
from ..text.matches import Extent, gaps
from .shared_tokens import shared_lines
from .text_pair import TextPair
from .words import Words


def changed_line_ranges(old: str, new: str) -> Iterator[Extent]:
    """The ranges of lines that differ, counted from 0. Only LF ends a line."""
    pair = TextPair(Words(old), Words(new))
    i = j = place = 0
    for gap in gaps(shared_lines(pair, pair.whole).matches, pair.whole):
        kept = _count(old, place, gap.past_start)
        i, j, place = i + kept, j + kept, gap.past_end
        lines = Extent(
            i, i + _count(old, gap.past_start, gap.past_end), j, j + _count(new, gap.final_start, gap.final_end)
        )
        if (i, j) != (lines.past_end, lines.final_end):
            yield lines
        i, j = lines.past_end, lines.final_end


def _count(text: str, start: int, end: int) -> int:
    return text.count("\n", start, end) + (start < end and text[end - 1] != "\n")


def changed_lines(change: Change) -> list[list[Extent]]:
    """For the stored bytes of each file."""
    return [
        list(changed_line_ranges(*(data.decode("latin-1") for data in file.stored)))
        if file.stored and not file.is_binary
        else []
        for file in change.files
    ]
