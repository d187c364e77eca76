"""The pass for a few lines of code that changed places. Word by word they would look edited, as they are much alike."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from ...text.matches import Extent, Match, final_range, gaps, joined, past_range
from ..pairing import Comparison, Pairing, Passage, Stretch
from ..text_pair import TextPair
from .cleanup import cleaned_up
from .in_order import LEAST_ANCHOR

# Of the changed lines of each version, so much must be in the other too. If lower, two idioms that a rewrite shares by
# chance decide how it is paired. If higher, a swap is missed beside an edit.
_SHARED_PART = 0.7
_MOST_CHARACTERS = 8000  # longer changes are left to the passes for moves and for reordered lines


class _FreeLine(NamedTuple):
    start: int
    end: int
    words: str  # its text without the indentation


_Run = list[tuple[_FreeLine, _FreeLine]]  # of lines that follow each other in both versions


def _changed_lines(pair: TextPair, kept: Sequence[Match], extent: Extent) -> Iterator[Extent]:
    """The parts between those matches that have enough whole lines to be sure of."""
    past, final, anchors = pair.past.text, pair.final.text, []
    for match in kept:
        starts_line = (
            past[match.source_start - 1 : match.source_start] + final[match.column - 1 : match.column] in "\n\n"
        )
        start = match.column if starts_line else final.find("\n", match.column, match.column_end) + 1
        end = final.rfind("\n", match.column, match.column_end) + 1
        if (start or starts_line) and start < end and pair.final.weight(start, end) >= LEAST_ANCHOR:
            anchors.append(match.cut_to(start, end))
    for gap in gaps(anchors, extent):
        if gap.past_end - gap.past_start + gap.final_end - gap.final_start <= _MOST_CHARACTERS:
            yield from [gap] * (min(past.count("\n", *past_range(gap)), final.count("\n", *final_range(gap))) > 1)


def _free_lines(text: str, taken: bytearray, start: int, end: int) -> list[_FreeLine]:
    lines = text[start:end].split("\n")[:-1]
    starts = accumulate((len(line) + 1 for line in lines), initial=start)
    every = (_FreeLine(at, at + len(line) + 1, line.lstrip(" \t")) for at, line in zip(starts, lines, strict=False))
    return [line for line in every if taken.find(1, line.start, line.end) < 0]


def _runs(old: Sequence[_FreeLine], new: Sequence[_FreeLine]) -> list[_Run]:
    """Each has a line that both sides have once. A repeated one, such as `break;`, goes with the line above."""
    old_counts, new_counts = (Counter(line.words for line in side) for side in (old, new))
    shared = sum(len(words) * count for words, count in (old_counts & new_counts).items())
    if shared < _SHARED_PART * max(sum(len(line.words) for line in side) for side in (old, new)):
        return []
    once = {line.words: i for i, line in enumerate(old) if old_counts[line.words] == new_counts[line.words] == 1}
    partners = [once.get(line.words, -1) if line.words.strip("{}()[];, ") else -1 for line in new]
    free = set(range(len(old))).difference(partners)
    for step, order in (1, range(1, len(new))), (-1, range(len(new) - 2, -1, -1)):
        for j in order:
            i = partners[j - step] + step
            if partners[j] < 0 <= partners[j - step] and i in free and old[i].words == new[j].words:
                partners[j] = i
                free.remove(i)
    runs: list[_Run] = []
    for i, line in zip(partners, new, strict=True):
        if i >= 0:
            follows = runs and (runs[-1][-1][0].end, runs[-1][-1][1].end) == (old[i].start, line.start)
            runs[-1:] = [[*runs[-1], (old[i], line)]] if follows else [*runs[-1:], [(old[i], line)]]
    return runs


def _heaviest_in_order(runs: Sequence[_Run]) -> list[_Run]:
    best: list[tuple[int, list[_Run]]] = []
    for run in runs:
        earlier = (one for one in best if one[1][-1][0][0] < run[0][0])
        weight, chosen = max(earlier, key=lambda one: one[0], default=(0, []))
        best.append((weight + sum(len(line.words) for line, _ in run), [*chosen, run]))
    return max(best, key=lambda one: one[0], default=(0, []))[1]


def _as_passage(pair: TextPair, run: _Run) -> Passage:
    matches: list[Match] = []
    for old, new in run:
        length = len(old.words) + 1
        indent = Extent(old.start, old.end - length, new.start, new.end - length)
        matches += Match(old.start, new.start, pair.shared_end(indent, first=True)), Match(indent[1], indent[3], length)
    return Passage(Extent(run[0][0].start, run[-1][0].end, run[0][1].start, run[-1][1].end), joined(matches))


def _with_lines_whole(pair: TextPair, lines: Extent, move_cost: int) -> tuple[list[Match], list[Passage]] | None:
    """What is kept and what moves, if some lines changed places. Very short ones are deleted and inserted."""
    old = _free_lines(pair.past.text, pair.past_taken, *past_range(lines))
    runs = _runs(old, _free_lines(pair.final.text, pair.final_taken, *final_range(lines)))
    if len(unmoved := _heaviest_in_order(runs)) == len(runs):
        return None
    kept, moves = [_as_passage(pair, run) for run in unmoved], []
    for run in runs:
        if run not in unmoved:
            passage = _as_passage(pair, run)
            # Several lines are no chance, so they need to save only half as much.
            moves += [passage] * (min(len(run), 2) * sum(map(pair.weight, passage.matches)) >= move_cost)
            pair.mark(passage.extent, True)
    matches, place, column = list[Match](), lines.past_start, lines.final_start
    for extent, own in [*kept, Passage(lines._replace(past_start=lines.past_end, final_start=lines.final_end), [])]:
        matches += cleaned_up(pair, [], Extent(place, extent.past_start, column, extent.final_start)) + own
        place, column = extent.past_end, extent.final_end
    return matches, moves


def keep_swapped_lines_whole(comparison: Comparison, pairing: Pairing) -> Pairing:
    pair, stretches, moves = comparison.free_text(pairing), [], list(pairing.moves)
    for extent, kept, *_ in pairing.stretches:
        result, done, column = list[Match](), 0, extent.final_start
        for lines in _changed_lines(pair, kept, extent) if comparison.is_code(extent) else ():
            if found := _with_lines_whole(pair, lines, comparison.move_cost):
                last = bisect_left(kept, lines.final_start, done, key=lambda match: match.column)
                result += [match.cut_to(column, lines.final_start) for match in kept[done:last]] + found[0]
                done, column = max(last - 1, 0), lines.final_end
                moves += found[1]
        if column > extent.final_start:
            result += (match.cut_to(column, extent.final_end) for match in kept[done:])
            kept = joined([match for match in result if match.length > 0])
        stretches.append(Stretch(extent, kept))
    return pairing._replace(stretches=stretches, moves=moves)
