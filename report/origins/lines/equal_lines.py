"""Pair added lines with equal removed ones. It finds those with few words or none, which comparing words misses."""

import re
from array import array
from collections.abc import Iterator, Mapping, Sequence

from ...text.matches import Extent, Match, Range, final_range, past_range
from ...text.subsequence import align
from .plain_lines import lines_in, stripped

# Equal lines of so many characters have moved, whatever their words. If lower, `return 0;` and `}` seem to move.
_LEAST_MOVED = 24
MOST_PLACES = 8  # of one line that are tried. More only cost time, since other lines of a run find it too
_WORD, _NONBLANK = re.compile(r"\w"), re.compile(r"\S")


def equal_lines(old: str, old_line: Range, new: str, line: Range) -> Match:
    """The match of two lines that differ at most in their blanks at both ends. Of blank ones, it is their ends."""
    own, other = new[line[0] : line[1]], old[old_line[0] : old_line[1]]
    if own.isspace():
        return Match(old_line[1] - 1, line[1] - 1, 1)
    return Match(old_line[1] - len(other.lstrip()), line[1] - len(own.lstrip()), len(own.strip()))


def lines_in_place(old: str, new: str, gap: Extent) -> Iterator[Match]:
    """The most that both sides of a gap have in one order."""
    if gap.past_start == gap.past_end or gap.final_start == gap.final_end:
        return
    old_lines, lines = list(lines_in(old, *past_range(gap))), list(lines_in(new, *final_range(gap)))
    numbers: dict[str, int] = {}
    old_keys, keys = (
        array("i", [numbers.setdefault(stripped(text, line), len(numbers)) for line in own])
        for text, own in ((old, old_lines), (new, lines))
    )
    if not set(old_keys).isdisjoint(keys):
        weights, partners = array("i", [end - start for start, end in lines]), array("i", [-1]) * len(lines)
        align(old_keys, keys, weights, memoryview(partners), 0)
        yield from (equal_lines(old, old_lines[i], new, lines[j]) for j, i in enumerate(partners) if i >= 0)


def _run_from(old: str, place: int, new: str, column: int, end: int) -> list[Match]:
    """The equal lines from two places on, up to a column."""
    run: list[Match] = []
    for old_line, line in zip(lines_in(old, place, len(old)), lines_in(new, column, end), strict=False):
        if stripped(old, old_line) != stripped(new, line):
            break
        run.append(equal_lines(old, old_line, new, line))
    return run


def moved_lines(old: str, new: str, removed: Mapping[str, Sequence[Range]], start: int, end: int) -> Iterator[Match]:
    """In some added lines, the runs of removed ones that are long, or are all that was added there."""
    done = 0
    for line in lines_in(new, start, end):
        if line[0] >= done and (text := stripped(new, line)) and text in removed:
            run = max((_run_from(old, place, new, line[0], end) for place, _ in removed[text][:MOST_PLACES]), key=len)
            done = run[-1].column_end
            is_all = _WORD.search(text) and not (
                _NONBLANK.search(new, start, line[0]) or _NONBLANK.search(new, done, end)
            )
            if is_all or sum(match.length for match in run) >= _LEAST_MOVED:
                yield from run
