"""The tokens that two sides of a gap share, in order, in time that is linear in their number.

A small gap gets the best common subsequence, which favours long tokens and rows of them. A large one is first cut at
tokens that each side has once. Where there are none, it is solved a part at a time, from its start.
"""

from array import array
from collections.abc import Sequence
from itertools import compress, groupby

from ...chunking.prefixes import common_length
from ...native import I32, U8, entry_point, kernel, workspace
from ...native.vector import subarray
from .matches import Extent, Match, gaps
from .patience import new_patience, pair_unique_in_order

# A gap is small if it has at most this many pairs of tokens, and a part has this many tokens a side. If these are
# lower, fewer gaps get the best answer, and shorter insertions are lost track of. Time grows with them.
MAX_CELLS, PART = 1 << 20, 256
# A large gap is cut this many levels deep. Each level reads it again, so without a limit time could grow as a square.
_DEEPEST = 6
# The most, in tokens, that a jump from one cut to the next can cost. If lower, values that two logs share by chance
# pull their lines out of step. If higher, a short passage between two long edits is not cut at.
_DEAREST_JUMP = 32
# The same for lines. If higher, a few lines between an insertion and a deletion count as out of step.
_DEAREST_JUMP_IN_LINES = 2
_JUMPS_TRIED = 6  # more only cost time

# What a word gains, beyond its weight, if the word before it is also matched in both versions. If lower,
# scattered words win over a phrase. If higher, "of the" wins over one telling word. A light word gains less, or the
# signs that start each line of a comment would win over its words.
PHRASE_BONUS = 6

_SKIP_PAST, _SKIP_FINAL, _CONTINUES = 1, 2, 4
_NEVER = -(1 << 30)


@kernel
def _align_exactly(past: I32, final: I32, weights: I32, rows: I32, steps: U8, partners: I32) -> None:
    width = len(past)
    # For the final tokens so far and the past ones up to i: the best gain, and the best that ends in a match at i.
    for i in range(width):
        rows[2 * i], rows[2 * i + 1] = 0, _NEVER
    for j in range(len(final)):
        partners[j] = -1
        best, diagonal, diagonal_match, bonus = 0, 0, _NEVER, min(PHRASE_BONUS, 2 * weights[j] - 1)
        for i in range(width):
            above, above_match = rows[2 * i], rows[2 * i + 1]
            step = _SKIP_PAST if best >= above else _SKIP_FINAL
            best, match = max(best, above), _NEVER
            if past[i] == final[j]:
                match = max(diagonal, diagonal_match + bonus) + weights[j]
                if match > best:
                    best, step = match, 0
                if diagonal_match + bonus > diagonal:
                    step |= _CONTINUES
            steps[j * width + i] = step
            rows[2 * i], rows[2 * i + 1] = best, match
            diagonal, diagonal_match = above, above_match
    i, j, in_phrase = width - 1, len(final) - 1, False
    while i >= 0 and j >= 0:
        step = steps[j * width + i]
        if in_phrase or not step & (_SKIP_PAST | _SKIP_FINAL):
            partners[j] = i
            i, j, in_phrase = i - 1, j - 1, step & _CONTINUES != 0
        elif step & _SKIP_PAST:
            i -= 1
        else:
            j -= 1


@kernel
def embeds(past: I32, final: I32, partners: I32) -> bool:
    """Whether the longer side has all of the other in order. If so, the partners say where."""
    i = j = 0
    for k in range(len(final)):
        partners[k] = -1
    while i < len(past) and j < len(final):
        equal = past[i] == final[j]
        if equal:
            partners[j] = i
        i, j = i + (equal or len(past) > len(final)), j + (equal or len(past) <= len(final))
    return j == len(final) if len(past) > len(final) else i == len(past)


@kernel
def _align_in_parts(past: I32, final: I32, weights: I32, rows: I32, steps: U8, partners: I32) -> None:
    """Go on in step past single replaced tokens. At any other difference, solve a part and keep its first half."""
    i = j = 0
    while i < len(past) and j < len(final):
        equal = past[i] == final[j]
        if equal or (i + 1 < len(past) and j + 1 < len(final) and past[i + 1] == final[j + 1]):
            partners[j] = i if equal else -1
            i, j = i + 1, j + 1
            continue
        width, height = min(PART, len(past) - i), min(PART, len(final) - j)
        found = subarray(partners, j, height)
        _align_exactly(
            subarray(past, i, width), subarray(final, j, height), subarray(weights, j, height), rows, steps, found
        )
        across = down = 0
        for k in range(height):
            if found[k] >= 0:
                if max(across, down) >= PART // 2:
                    break
                across, down = found[k] + 1, k + 1
                found[k] += i
        i, j = (i + across, j + down) if max(across, down) >= PART // 2 else (i + width, j + height)
    for k in range(j, len(final)):
        partners[k] = -1


@kernel
def align_in_order(past: I32, final: I32, weights: I32, rows: I32, steps: U8, partners: I32, first: int) -> None:
    """Set each final token's partner among the past ones, which count from `first`, or -1.

    `weights` are those of the final tokens. `rows` holds 2 x len(past). The answer is the best one if `steps` holds
    len(past) x len(final), and otherwise that must hold a part.
    """
    if len(past) * len(final) <= len(steps):
        _align_exactly(past, final, weights, rows, steps, partners)
    elif not embeds(past, final, partners):
        _align_in_parts(past, final, weights, rows, steps, partners)
    for j in range(len(final)):
        partners[j] += first * (partners[j] >= 0)


@entry_point
def align_tokens(past: I32, final: I32, weights: I32, rows: I32, steps: U8, partners: I32, first: int) -> int:
    align_in_order(past, final, weights, rows, steps, partners, first)
    return 0


def without_detours(sizes: Sequence[int], shifts: Sequence[int], last_shift: int, dearest_jump: int) -> list[int]:
    """Of matches in order, the numbers of those that are worth the jumps to them and on, all counted in tokens.

    The shift starts at 0. To change it by 2 gives up one token that could have stayed in step, so that costs 1.
    """
    groups = [[], *(list(group) for _, group in groupby(range(len(sizes)), shifts.__getitem__)), []]
    levels = [0, *(shifts[group[0]] for group in groups[1:-1]), last_shift]
    gains, earlier, best = [0.0], [0], 0
    for k in range(1, len(groups)):
        gain, start = gains[best] - dearest_jump, best
        for j in range(max(k - _JUMPS_TRIED, 0), k):
            if (through := gains[j] - abs(levels[k] - levels[j]) / 2) > gain:
                gain, start = through, j
        if (direct := -abs(levels[k]) / 2) >= gain:
            gain, start = direct, 0
        gains.append(gain + sum(map(sizes.__getitem__, groups[k])))
        earlier.append(start)
        best = k if gains[k] > gains[best] else best
    chosen, k = [], earlier[-1]
    while k:
        chosen += groups[k][::-1]
        k = earlier[k]
    return chosen[::-1]


def runs_worth_their_jumps(
    runs: Sequence[Match], extent: Extent, dearest_jump: int = _DEAREST_JUMP_IN_LINES
) -> list[int]:
    """As `without_detours`, for runs in an extent."""
    shift = extent.past_start - extent.final_start
    shifts = [run.source_start - run.column - shift for run in runs]
    return without_detours(
        [run.length for run in runs], shifts, extent.past_end - extent.final_end - shift, dearest_jump
    )


def _cuts(past: I32, final: I32) -> list[Match]:
    """Rows of equal tokens in order, each of which starts with one that each side has once."""
    patience = new_patience(max(len(past), len(final)))
    pair_unique_in_order(patience, past, final)
    rows, source_end, column_end = [], 0, 0
    for j in compress(range(len(final)), patience.ranks[:]):
        if (i := patience.partners[j]) >= source_end and j >= column_end:
            length = common_length(past, i, final, j, min(len(past) - i, len(final) - j), forward=True)
            rows.append(Match(i, j, length))
            source_end, column_end = i + length, j + length
    return [rows[k] for k in runs_worth_their_jumps(rows, Extent(0, len(past), 0, len(final)), _DEAREST_JUMP)]


def align(past: I32, final: I32, weights: I32, partners: I32, first: int, depth: int = 0) -> None:
    """As `align_tokens`, for gaps of any size."""

    def pair_row(i: int, j: int, length: int) -> None:
        partners[j : j + length] = array("i", range(first + i, first + i + length))

    width, height = len(past), len(final)
    if (cells := width * height) > MAX_CELLS and depth < _DEEPEST:
        head = common_length(past, 0, final, 0, min(width, height), forward=True)
        tail = common_length(past, width, final, height, min(width, height) - head, forward=False)
        ends = [Match(0, 0, head), Match(width - tail, height - tail, tail)]
        if cuts := [end for end in ends if end.length] or _cuts(past, final):
            for cut in cuts:
                pair_row(*cut)
            for i, i_end, j, j_end in gaps(cuts, Extent(0, width, 0, height)):
                if j < j_end:
                    deeper = depth + (head + tail == 0)
                    align(past[i:i_end], final[j:j_end], weights[j:j_end], partners[j:j_end], first + i, deeper)
            return
    steps = bytearray(cells if cells <= MAX_CELLS else PART * PART)
    align_tokens(past, final, weights, workspace(2 * width, I32), steps, partners, first)
