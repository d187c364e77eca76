"""Decide what each changed line became: one other line, several that have its words, or nothing."""

from array import array
from collections.abc import Iterator
from itertools import compress
from operator import not_

from ....chunking.copies import append
from ....native import I32, entry_point, kernel
from ...text.exact_copies import matches_in
from ...text.matches import Extent, Match, around, gaps
from ..budget import PER_PAIRED_LINE, PER_PAIRED_TOKEN, PER_WEIGHED_TOKEN
from ..comparison import Comparison
from ..line_table import LEAST_LIKENESS, LineAligner, LineTable, LineWords, likeness, list_words_of_lines, worth_of
from ..tokens import align_words

# What two lines gain as a pair, beside a likeness of up to 100. Equal lines of signs or blanks count for little, so
# that they follow the lines around them.
_EQUAL_GAIN, _SIGNS_GAIN, _TIE_GAIN = 130, 20, 4
_LEAST_IN_PLACE = 40  # the likeness of a line with the one in its place, where some lines replace as many
# A longer gap is paired so many lines at a time, and so loses track of an insertion that is half as long.
_MOST_LINES, _PART = 1000, 128
_SKIP_OLD, _SKIP_NEW, _PAIR = range(3)
# Lines with other line breaks are one pair if this percentage of both sides is shared. If lower, two lines that each
# resemble an old one are taken for its halves. If higher, a rewrap with a few new words is paired line by line.
_LEAST_SPREAD = 66
_MOST_IN_STEP = 100  # more lines than this that are all paired were not rewrapped


@kernel
def _gain(aligner: LineAligner, i: int, j: int, least: int) -> int:
    old, new = aligner.old, aligner.new
    if old.keys[i] != new.keys[j]:
        alike = likeness(aligner, i, j) if old.letters[i] or new.letters[j] else 0
        return alike if alike >= least else 0
    if new.letters[j]:
        return _EQUAL_GAIN
    return _SIGNS_GAIN + _TIE_GAIN * ((new.lines.partners[j] == i) + 2 * (old.lines.ids[i] == new.lines.ids[j]))


@entry_point
def pair_alike_lines(aligner: LineAligner, old: I32, new: I32) -> int:
    """Of these lines, the pairs in order with the greatest gain. `kept` gets their places in the two lists."""
    gains, steps, width, partners = aligner.words.rows, aligner.words.steps, len(old), aligner.words.partners
    list_words_of_lines(aligner.old, old[0], old[width - 1] + 1)
    list_words_of_lines(aligner.new, new[0], new[len(new) - 1] + 1)
    for i in range(width):
        gains[i] = 0
    for j in range(len(new)):
        partners[j], best, diagonal = -1, 0, 0
        for i in range(width):
            least = _LEAST_IN_PLACE if i == j and width == len(new) else LEAST_LIKENESS
            gain, step = _gain(aligner, old[i], new[j], least), _SKIP_OLD if best >= gains[i] else _SKIP_NEW
            best = max(best, gains[i])
            if gain and diagonal + gain > best:
                best, step = diagonal + gain, _PAIR
            steps[j * width + i], diagonal, gains[i] = step, gains[i], best
    i, j, aligner.words.kept.count = width - 1, len(new) - 1, 0
    while i >= 0 and j >= 0:
        step = steps[j * width + i]
        partners[j] = i if step == _PAIR else -1
        i, j = i - (step != _SKIP_NEW), j - (step != _SKIP_OLD)
    for j in range(len(new)):
        append(aligner.words.kept, j, partners[j], int(partners[j] >= 0))
    return aligner.words.kept.count


def cost_of_pairs(comparison: Comparison, gap: Extent) -> float:
    """In the units of a budget."""
    old, new, (start, end, column, column_end) = comparison.past, comparison.final, comparison.table.places_of(gap)
    tokens = old.count(start, end) + new.count(column, column_end)
    width, height = gap.past_end - gap.past_start, gap.final_end - gap.final_start
    others = width * height / (width + height) if width * height <= _MOST_LINES**2 else _PART
    return PER_PAIRED_LINE * min(width, height) + tokens * (PER_PAIRED_TOKEN + PER_WEIGHED_TOKEN * others)


def _single_lines(table: LineTable, gap: Extent) -> Iterator[Match]:
    """Each is one line of each version."""
    old = array("i", compress(range(gap[0], gap[1]), map(not_, table.old.taken[gap[0] : gap[1]])))
    new = array("i", compress(range(gap[2], gap[3]), map(not_, table.new.taken[gap[2] : gap[3]])))
    size, i, j = max(len(old), len(new)) if len(old) * len(new) <= _MOST_LINES**2 else _PART, 0, 0
    while i < len(old) and j < len(new):
        pair_alike_lines(table.aligner, old[i : i + size], new[j : j + size])
        found = [
            (i + place + k, j + column + k)
            for place, column, length in matches_in(table.aligner.words.kept)
            for k in range(length)
        ]
        is_last = i + size >= len(old) and j + size >= len(new)
        found = found if is_last else found[: len(found) // 2 + 1]
        yield from (Match(old[place], new[column], 1) for place, column in found)
        i, j = (found[-1][0] + 1, found[-1][1] + 1) if found and not is_last else (i + size, j + size)


@kernel
def _is_mostly_shared(side: LineWords, token: int) -> bool:
    line = side.line_of[token]
    return 2 * side.shared[line] >= worth_of(side, line, line + 1)


@entry_point
def find_spread_lines(aligner: LineAligner, low: int, high: int, start: int, end: int, found: I32) -> int:
    """From aligned words, the groups of lines that words tie together. Returns how many bounds go into `found`."""
    old, new, partners, count = aligner.old, aligner.new, aligner.words.partners, 0
    list_words_of_lines(old, low, high)
    list_words_of_lines(new, start, end)
    for j in range(new.tokens.count):
        if partners[j] >= 0:
            old.shared[old.line_of[partners[j]]] += new.worth_before[j + 1] - new.worth_before[j]
            new.shared[new.line_of[j]] += new.worth_before[j + 1] - new.worth_before[j]
    low = high = start = end = shared = last = 0
    for j in range(new.tokens.count + 1):
        is_end = j == new.tokens.count
        if not is_end and not (partners[j] >= 0 and _is_mostly_shared(old, partners[j]) and _is_mostly_shared(new, j)):
            continue
        if is_end or (old.line_of[partners[j]] >= high and new.line_of[j] >= end):
            worth = worth_of(old, low, high) + worth_of(new, start, end) if shared else 0
            if high - low + end - start > 2 and 200 * shared >= _LEAST_SPREAD * worth:
                found[count], found[count + 1], found[count + 2], found[count + 3], count = (
                    low,
                    high,
                    start,
                    end,
                    count + 4,
                )
            if is_end:
                break
            low, start, shared = old.line_of[partners[j]], new.line_of[j], 0
        elif new.tokens.weights[j] == 1 and max(j - last, partners[j] - partners[last]) > 2:
            continue  # a sign on its own ties nothing
        high, end, last = old.line_of[partners[j]] + 1, new.line_of[j] + 1, j
        shared += new.worth_before[j + 1] - new.worth_before[j]
    return count


def _with_spread_lines(table: LineTable, gap: Extent, singles: list[Match]) -> list[Extent]:
    """For a gap with no equal lines. A pair of several lines takes the place of the single ones that it meets."""
    pairs, (old, new) = [around([one]) for one in singles], (gap[1] - gap[0], gap[3] - gap[2])
    if not (old and new) or old + new == 2 or old == new == len(singles) > _MOST_IN_STEP:
        return pairs
    align_words(table.aligner.words, table.places_of(gap))
    bounds = array("i", bytes(16 * min(old, new)))
    found = map(Extent, *[iter(bounds[: find_spread_lines(table.aligner, *gap, bounds)])] * 4)
    spread = [one for one in found if 1 not in table.old.taken[one[0] : one[1]] + table.new.taken[one[2] : one[3]]]
    result = []
    for lines in reversed(spread):
        while pairs and (pairs[-1].past_end > lines.past_start or pairs[-1].final_end > lines.final_start):
            one = pairs.pop()
            result += [one] if one.past_start >= lines.past_end and one.final_start >= lines.final_end else []
        result.append(lines)
    return pairs + result[::-1]


def _have_same_words(table: LineTable, i: int, j: int) -> bool:
    """In any order. Such lines are a pair of their own."""
    old, new = table.old, table.new
    return old.keys[i] == new.keys[j] or (old.letters[i] == new.letters[j] and table.likeness(i, j) == 100)


def single_pairs(table: LineTable, gap: Extent) -> Iterator[Extent]:
    """For a text that nobody rewraps."""
    return (around([one]) for one in _single_lines(table, gap))


def paired_lines(table: LineTable, gap: Extent) -> Iterator[Extent]:
    """In order. Lines that are taken are passed over."""
    singles, equal = list(_single_lines(table, gap)), list[Match]()
    between: list[list[Match]] = [[]]
    for one in singles:
        if _have_same_words(table, one.source_start, one.column):
            equal.append(one)
            between.append([])
        else:
            between[-1].append(one)
    for k, lines in enumerate(gaps(equal, gap)):
        yield from _with_spread_lines(table, lines, between[k])
        yield from (around([one]) for one in equal[k : k + 1])
