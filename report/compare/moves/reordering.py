"""Find where a text has much the same lines in another order, as after sorting. That is shown as one fact."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from ...text.matches import Extent, Match, around, joined
from ..budget import PER_DISPLACED_LINE
from ..comparison import Comparison, JoinedHunk, LineBlock
from ..line_table import LEAST_LIKENESS, LineTable
from ..tokens import list_words

# Lines are reordered if this many moves are needed to say so, or if a few are and they are too short to count as moves.
# If these are lower, moves that a reader could follow lose their labels. If higher, a sorted list is hard to read.
_MANY_MOVES, _FEW_MOVES = 12, 3
# There must be a break in the order for every so many lines, and this part of the text must be in both versions. If
# these are less strict, code whose functions moved or were rewritten passes for a list.
_LINES_PER_BREAK, _SHARED_PART = 3, 0.7
# A list has so many lines with words for each with only signs. If lower, generated code with shifted lines passes too.
_LINES_PER_BRACKET = 8

_EqualLines = tuple[int, int]  # in the past version and in the final one


class ReorderedLines(NamedTuple):
    lines: Extent
    moves: list[LineBlock]


def _equal_lines(table: LineTable, lines: Extent, added: Sequence[int]) -> list[_EqualLines]:
    """Those of the line diff, and those that it leaves out but both versions have, in the final order."""
    old, new, places = table.old, table.new, defaultdict[tuple[int, int], dict[int, None]](dict)
    for i in reversed(range(lines.past_start, lines.past_end)):
        if old.partners[i] < 0:
            places[old.key_and_length(i)][i] = None
    if sum(new.letters[j] > 0 and new.key_and_length(j) in places for j in added) < _FEW_MOVES:
        return []
    pairs, i = [], -1
    for j in range(lines.final_start, lines.final_end):
        if new.partners[j] >= 0:
            pairs.append((i := new.partners[j], j))
        elif free := places.get(new.key_and_length(j)):
            pairs.append((i := i + 1 if i + 1 in free else next(reversed(free)), j))
            del free[i]
    return pairs


def _crossing_groups(pairs: list[_EqualLines], lines: Extent) -> Iterator[tuple[list[_EqualLines], Extent]]:
    """The smallest groups of several pairs that no other pair crosses, each with the lines between its neighbours."""
    pairs = [(lines.past_start - 1, lines.final_start - 1), *pairs, (lines.past_end, lines.final_end)]
    sources = [i for i, _ in pairs]
    highest, lowest = list(accumulate(sources, max)), list(accumulate(reversed(sources), min))[::-1]
    for start, end in pairwise(k for k in range(1, len(pairs)) if highest[k - 1] < lowest[k]):
        if end - start > _FEW_MOVES:
            yield pairs[start:end], Extent(highest[start - 1] + 1, lowest[end], pairs[start - 1][1] + 1, pairs[end][1])


def _is_reordered(table: LineTable, pairs: Sequence[_EqualLines], move_cost: int) -> bool:
    new, lines = table.new, [(i, j) for i, j in pairs if table.new.letters[j]]
    starts = [j for (k, n), (i, j) in pairwise([(-1, 0), *lines]) if i < k or i - j != k - n or k < 0]
    moves = sum(new.partners[j] < 0 for j in starts)
    letters = sum(new.letters[j] for _, j in lines if new.partners[j] < 0)
    brackets = sum(bool(new.keys[j]) for _, j in pairs) - len(lines)
    is_list = len(starts) * _LINES_PER_BREAK >= len(lines) >= _LINES_PER_BRACKET * brackets
    return is_list and (moves >= _MANY_MOVES or (moves >= _FEW_MOVES and letters < move_cost * moves))


def _edited_lines(comparison: Comparison, lines: Extent, pairs: Sequence[_EqualLines]) -> Iterator[LineBlock]:
    """Pair the other lines by the words that only they have, such as a row's key."""
    table, (sources, targets) = comparison.table, zip(*pairs, strict=True)
    past, final = table.aligner.words.old, table.aligner.words.new
    homes, free = dict[int, int](), set(range(lines.past_start, lines.past_end)).difference(sources)
    for i in free:
        for key in set(past.keys[: list_words(past, *table.old.starts[i : i + 2])]):
            homes[key] = -1 if key in homes else i
    for j in sorted(set(range(lines.final_start, lines.final_end)).difference(targets)):
        found = map(homes.get, final.keys[: list_words(final, *table.new.starts[j : j + 2])])
        for i, _ in Counter(i for i in found if i in free and i is not None).most_common(1):
            if table.likeness(i, j) >= LEAST_LIKENESS:
                free.remove(i)
                yield LineBlock(Extent(i, i + 1, j, j + 1), [])


def reordered_lines(comparison: Comparison, hunk: JoinedHunk) -> Iterator[ReorderedLines]:
    """In a hunk whose line diff has been made. What that keeps of them stays in its place."""
    table, old, new, done = comparison.table, comparison.table.old, comparison.table.new, hunk.lines[::2]
    added = [j for j, i in enumerate(new.partners[hunk.lines.final_start : hunk.lines.final_end], done[1]) if i < 0]
    pairs = _equal_lines(table, hunk.lines, added) if len(added) >= _FEW_MOVES else []
    for group, room in _crossing_groups(pairs, hunk.lines) if pairs else ():
        displaced = [Match(i, j, 1) for i, j in group if new.partners[j] < 0]
        if not (
            _is_reordered(table, group, comparison.move_cost) and hunk.budget.spend(PER_DISPLACED_LINE * len(displaced))
        ):
            continue
        # An edited line may have been sorted to either end, so take in the lines beside the group if they are few.
        wide = room._replace(past_start=max(room.past_start, done[0]), final_start=max(room.final_start, done[1]))
        for lines in (wide, Extent(min(group)[0], max(group)[0] + 1, group[0][1], group[-1][1] + 1)):
            letters = (
                sum(old.letters[lines.past_start : lines.past_end]),
                sum(new.letters[lines.final_start : lines.final_end]),
            )
            if sum(new.letters[j] for _, j in group) >= _SHARED_PART * max(letters):
                moves, done = [LineBlock(around([run]), [run]) for run in joined(displaced)], lines[1::2]
                yield ReorderedLines(lines, [*moves, *_edited_lines(comparison, lines, group)])
                break
