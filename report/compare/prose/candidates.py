"""Matches that may be moves or copies: those of a script, or for speed just the matcher's exact copies."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Literal

from ....align.symbols import text_from
from ....native import I32, U8, entry_point, workspace
from ...text.matches import Extent, Match, past_range
from ..budget import PER_PIECE, PER_SEARCHED_LETTER, WorkBudget
from ..text_pair import TextPair
from ..words import Words
from .pairing import Candidate

if TYPE_CHECKING:
    from ....align.script import Script

CandidateFinder = Callable[[str, str], Iterable[Match]]


# Candidates reach this far into their neighbours, since an insertion or a deletion could often lie a little to either
# side. If lower, a move loses its ends to the text beside it. More only costs time.
_REACH = 256


def matches_of(script: "Script") -> Iterator[Match]:
    blocks = iter(script.blocks)
    source_start = block_end = column = 0
    for op, left in script.runs:
        if op == "I":
            column += left
            continue
        while left:
            if source_start == block_end:
                source_start, last = next(blocks)
                block_end = last + 1
            length = min(left, block_end - source_start)
            if op == "M":
                yield Match(source_start, column, length)
                column += length
            source_start, left = source_start + length, left - length


def script_matches(past: str, final: str, B: int, S: int, effort: Literal["fast", "default"]) -> Iterator[Match]:
    from ....pipeline.functions import diff  # most small changes need no script

    return matches_of(diff(past, final, B, S, effort=effort))


@entry_point
def select_free_letters(symbols: I32, blanks: U8, taken: U8, selected: I32, places: I32) -> int:
    """List the symbols that are neither blank nor taken, and their places. Returns how many there are."""
    count = 0
    for place in range(len(symbols)):
        selected[count], places[count] = symbols[place], place
        count += blanks[place] | taken[place] == 0
    return count


@entry_point
def same_shift_length(source_starts: I32, columns: I32, i: int, j: int, limit: int) -> int:
    """For how many steps from source_starts[i] and columns[j] the two stay the same distance apart."""
    length = 1
    while length < limit and source_starts[i + length] - columns[j + length] == source_starts[i] - columns[j]:
        length += 1
    return length


def _free_letters(words: Words, taken: bytearray) -> tuple[str, I32]:
    selected, places = workspace(len(taken), I32), workspace(len(taken), I32)
    return text_from(selected[: select_free_letters(words.symbols, words.blanks, taken, selected, places)]), places


def free_candidates(
    pair: TextPair, find: CandidateFinder, shortest: int, budget: WorkBudget, files: Sequence[Extent] = ()
) -> list[Candidate]:
    """What `find` matches when it sees neither blanks nor taken text. The longest come first in the budget.

    Text that is also free in its own one of the `files` comes from there.
    """
    past, source_starts = _free_letters(pair.past, pair.past_taken)
    final, columns = _free_letters(pair.final, pair.final_taken)
    if min(len(past), len(final)) < shortest or not budget.spend(PER_SEARCHED_LETTER * (len(past) + len(final))):
        return []
    candidates = []
    for i, j, left in sorted((one for one in find(past, final) if one.length >= shortest), key=lambda one: -one.length):
        own = files[bisect_right(files, columns[j], key=lambda file: file.final_start) - 1] if files else pair.whole
        if not own.past_start <= source_starts[i] < own.past_end:
            start, end = (bisect_left(source_starts, place, 0, len(past)) for place in past_range(own))
            i = found if (found := past.find(final[j : j + left], start, end)) >= 0 else i
        parts = []
        while left:
            length = same_shift_length(source_starts, columns, i, j, left)
            parts.append(Match(source_starts[i], columns[j], columns[j + length - 1] + 1 - columns[j]))
            i, j, left = i + length, j + length, left - length
        if not budget.spend(PER_PIECE * len(parts)):
            break
        candidates.append(parts)
    return sorted(candidates, key=lambda parts: parts[0].column)


def extended(pair: TextPair, candidate: Candidate) -> Candidate:
    """With the free text that both versions have before it and after it."""
    first, last = candidate[0], candidate[-1]
    before = Extent(max(first.source_start - _REACH, 0), first.source_start, 0, first.column)
    after = Extent(
        last.source_end, min(last.source_end + _REACH, pair.whole.past_end), last.column_end, pair.whole.final_end
    )
    parts = [first.resized(pair.shared_end(before, first=False), 0), *candidate[1:]]
    return [*parts[:-1], parts[-1].resized(0, pair.shared_end(after, first=True))]
