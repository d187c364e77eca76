"""The one line diff, of `show`, of patches and of blame.

It keeps the longest run around the rarest line that both versions have, and then does the same on each side of that
run, as git's histogram diff does. But first it sets aside the rows of unique lines that are out of order with most
others, or one long move would displace many short runs. A row may have every other line, as renumbered cases do.
"""

from collections.abc import Iterator

from ...align.symbols import symbols_of
from ...chunking.copies import Copies, append, new_copies
from ...chunking.prefixes import common_ends, common_prefix, common_suffix
from ...native import I32, U8, Struct, entry_point, kernel, workspace
from ...native.vector import subarray
from .exact_copies import matches_in
from .keys import LINE_END
from .line_list import LineList, list_lines, new_line_list
from .matches import Extent, gaps
from .patience import ABSENT, Patience, first_with_key, new_patience, pair_unique, rank_rising
from .sliding import slide_hunks
from .subsequence import PART, align_in_order, embeds

# A commoner line starts no run, which keeps the work linear. In a region that is small enough to be solved exactly,
# only a unique line does. Where no line can, the most in order are kept.
_MOST_REPEATS = 64
# Of equal runs in a larger region, the one in the middle is taken, or evenly spread edits would take quadratic time.
_SMALL_REGION = 256
_LINE_WEIGHT = 4096  # so that keeping a line always comes before keeping lines together
# Of what two versions start and end with, so many lines are compared too. If lower, a hunk cannot slide as far.
_MARGIN = 40


class LineDiff(Struct):
    old: LineList
    new: LineList
    kept: Copies  # the result, as runs of lines
    patience: Patience
    repeats: I32  # by id, how many old lines of a region have it
    firsts: I32  # by id, the first of those
    following: I32  # by old line, the next one with its id
    regions: I32  # the bounds of those that wait
    rows: I32  # this and the next are for `align_in_order`
    steps: U8


def new_line_diff(capacity: int) -> LineDiff:
    """For versions of up to so many lines."""
    return LineDiff(
        old=new_line_list(capacity),
        new=new_line_list(capacity),
        kept=new_copies(capacity + 2),
        patience=new_patience(capacity),
        repeats=workspace(capacity + 1, I32),
        firsts=workspace(capacity + 1, I32),
        following=workspace(capacity + 1, I32),
        regions=workspace(4 * capacity + 8, I32),
        rows=workspace(2 * capacity, I32),
        steps=workspace(PART * PART, U8),
    )


@kernel
def keys_of(lines: LineList) -> I32:
    return subarray(lines.keys, lines.first, lines.end - lines.first)


@kernel
def _number_lines(diff: LineDiff, lines: LineList, own_id: bool) -> None:
    """Give each its id. Two lines with one key nearly always are equal. If not, an old one has its `own_id`."""
    old = diff.old
    for k in range(lines.first, lines.end):
        i, start = old.first + first_with_key(diff.patience, keys_of(old), lines.keys[k]), lines.starts[k]
        length = lines.starts[k + 1] - start
        is_equal = i >= old.first and old.starts[i + 1] - old.starts[i] == length
        is_equal = is_equal and common_prefix(old.symbols, old.starts[i], lines.symbols, start, length) == length
        lines.ids[k], lines.partners[k] = i if is_equal else k if own_id else ABSENT, ABSENT


@kernel
def _rarest_run(diff: LineDiff, low: int, high: int, start: int, end: int) -> tuple[int, int, int]:
    """Of a region's old lines from `low` and new lines from `start`. Its length is -1 if they are all too common."""
    old, new, repeats = diff.old.ids, diff.new.ids, diff.repeats
    for i in range(high - 1, low - 1, -1):
        diff.following[i] = diff.firsts[old[i]] if repeats[old[i]] else high
        diff.firsts[old[i]], repeats[old[i]] = i, repeats[old[i]] + 1
    best_i, best_j, longest, j = 0, 0, 0, start
    rarest = _MOST_REPEATS if (high - low) * (end - start) > len(diff.steps) else 1
    middle = (start + end) // 2 if end - start > _SMALL_REGION else start
    while j < end:
        count, next_j, reached = repeats[new[j]] if new[j] >= 0 else 0, j + 1, low
        longest = -1 if count > rarest and not longest else longest
        i = diff.firsts[new[j]] if 0 < count <= rarest else high
        while i < high:
            if i >= reached:
                before = common_suffix(old, i, new, j, min(i - low, j - start))
                reached, least = i + common_prefix(old, i, new, j, min(high - i, end - j)), count
                for k in range(i - before, reached):
                    least = min(least, repeats[old[k]])
                if least < rarest or reached - i + before + (j < middle) > longest:
                    best_i, best_j, longest, rarest = i - before, j - before, reached - i + before, least
                next_j = max(next_j, j + reached - i)
            i = diff.following[i]
        j = next_j
    for i in range(low, high):
        repeats[old[i]] = 0
    return best_i, best_j, longest


@kernel
def _keep_most(diff: LineDiff, low: int, high: int, start: int, end: int) -> None:
    old, new = subarray(diff.old.ids, low, high - low), subarray(diff.new.ids, start, end - start)
    weights = subarray(diff.patience.ranks, 0, end - start)
    for k in range(end - start):
        weights[k] = _LINE_WEIGHT
    align_in_order(old, new, weights, diff.rows, diff.steps, subarray(diff.new.partners, start, end - start), low)


@kernel
def _add_region(regions: I32, at: int, low: int, high: int, start: int, end: int) -> int:
    regions[at], regions[at + 1], regions[at + 2], regions[at + 3] = low, high, start, end
    return at + 4 if low < high and start < end else at


@kernel
def _keep_runs(diff: LineDiff) -> None:
    old, new, regions, kept = diff.old, diff.new, diff.regions, 0
    at = _add_region(regions, 0, old.first, old.end, new.first, new.end)
    while at:
        at, low, high, start, end = at - 4, regions[at - 4], regions[at - 3], regions[at - 2], regions[at - 1]
        i, j, length = _rarest_run(diff, low, high, start, end)
        if length < 0:
            _keep_most(diff, low, high, start, end)
        elif length:
            at = _add_region(regions, _add_region(regions, at, low, i, start, j), i + length, high, j + length, end)
        for k in range(length):
            new.partners[j + k] = i + k
    for j in range(new.first, new.end):
        kept += new.partners[j] >= 0
    # Where lines only went or only came, none may seem to do the other.
    if kept < min(old.end - old.first, new.end - new.first) and embeds(
        keys_of(old), keys_of(new), diff.patience.partners
    ):
        _keep_most(diff, old.first, old.end, new.first, new.end)


@kernel
def _diff_lines(diff: LineDiff) -> None:
    old, new, patience = diff.old, diff.new, diff.patience
    pair_unique(patience, keys_of(old), keys_of(new))
    _number_lines(diff, old, True)
    _number_lines(diff, new, False)
    rank_rising(patience, new.end - new.first)
    for k in range(1, new.end - new.first):
        for step in range(1, min(k, 2) + 1):
            if step <= patience.partners[k] == patience.partners[k - step] + step and not patience.ranks[k]:
                new.ids[new.first + k - step] = new.ids[new.first + k] = ABSENT
    _keep_runs(diff)
    for j in range(new.first, new.end):
        if new.partners[j] >= 0:
            old.partners[new.partners[j]] = j
    slide_hunks(old, new)
    slide_hunks(new, old)


@entry_point
def diff_listed_lines(diff: LineDiff, low: int, high: int, start: int, end: int) -> int:
    """Of the old lines from `low` and the new ones from `start`. `kept` gets the runs, counted in lines."""
    diff.old.first, diff.old.end, diff.new.first, diff.new.end, diff.kept.count = low, high, start, end, 0
    _diff_lines(diff)
    for j in range(start, end):
        append(diff.kept, j, diff.new.partners[j], int(diff.new.partners[j] >= 0))
    return diff.kept.count


@entry_point
def _diff_texts(diff: LineDiff) -> int:
    """`kept` gets the runs, counted in characters."""
    old, new, kept = diff.old, diff.new, diff.kept
    head, tail = common_ends(old.symbols, new.symbols)
    for _ in range(_MARGIN):
        head, tail = max(head - 1, 0), max(tail - 1, 0)
        while head and new.symbols[head - 1] != LINE_END:
            head -= 1
        while tail and new.symbols[len(new.symbols) - tail - 1] != LINE_END:
            tail -= 1
    list_lines(old, head, len(old.symbols) - tail)
    list_lines(new, head, len(new.symbols) - tail)
    _diff_lines(diff)
    kept.count = 0
    append(kept, 0, 0, head)
    for j in range(new.count):
        if new.partners[j] >= 0:
            append(kept, new.starts[j], old.starts[new.partners[j]], new.starts[j + 1] - new.starts[j])
    append(kept, len(new.symbols) - tail, len(old.symbols) - tail, tail)
    return kept.count


class LineComparer:
    """Keeps its workspace from one pair to the next, so each result holds only until the next call."""

    def __init__(self) -> None:
        self._capacity = -1

    def __call__(self, old: I32, new: I32) -> Copies:
        """The whole lines that are kept."""
        if max(len(old), len(new)) > self._capacity:
            self._capacity = max(len(old), len(new)) * 3 // 2
            self._diff = new_line_diff(self._capacity)
        self._diff.old.symbols, self._diff.new.symbols = old, new
        _diff_texts(self._diff)
        return self._diff.kept


def changed_line_ranges(old: str, new: str) -> Iterator[Extent]:
    """The lines that differ, counted from 0. Only LF ends a line."""

    def count(text: str, start: int, end: int) -> int:
        return text.count("\n", start, end) + (start < end and text[end - 1] != "\n")

    runs = matches_in(LineComparer()(symbols_of(old), symbols_of(new)))
    i = j = place = 0
    for start, end, column, column_end in gaps(runs, Extent(0, len(old), 0, len(new))):
        kept, removed, added = count(old, place, start), count(old, start, end), count(new, column, column_end)
        i, j, place = i + kept + removed, j + kept + added, end
        if removed or added:
            yield Extent(i - removed, i, j - added, j)
