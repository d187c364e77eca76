"""Find where a text has much the same lines in another order, as after sorting. That is shown as one fact."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from ...text.matches import Extent, Match, final_range, past_range
from ..budget import PER_DISPLACED_LINE, WorkBudget
from ..pairing import Comparison, Pairing, Passage, ReorderedLines, Stretch
from ..shared_tokens import SharedTokens
from ..text_pair import TextPair
from ..tokens import LINE_UNIT, TokenList, list_lines, list_words
from .cleanup import cleaned_up

# Lines are reordered if this many moves are needed to say so, or if a few are and they are too short to count as moves.
# If these are lower, moves that a reader could follow lose their labels. If higher, a sorted list is hard to read.
_MANY_MOVES, _FEW_MOVES = 12, 3
# There must be a break in the order for every so many lines, and this part of the text must be in both versions. If
# these are less strict, code whose functions moved or were rewritten passes for a list.
_LINES_PER_BREAK, _SHARED_PART = 3, 0.7

_LinePair = tuple[int, int]  # the numbers of two equal lines, in the past version and in the final one


class _Side(NamedTuple):
    """The lines of one version."""

    places: list[int]  # of each one's start, and of the last one's end
    keys: list[int]
    weights: list[int]


def _with_displaced(past: _Side, final: _Side, in_order: list[int]) -> list[int]:
    """The partners of a line diff, and of the lines that it leaves out but both versions have."""
    free = set(range(len(past.keys))).difference(in_order)
    places = defaultdict(list)
    for i in sorted(free, reverse=True):
        places[past.keys[i]].append(i)
    partners, i = list(in_order), -1
    for j, key in enumerate(final.keys):
        if partners[j] < 0 and key in places:
            if not (i + 1 in free and past.keys[i + 1] == key):
                others = places[key]
                while others and others[-1] not in free:
                    others.pop()
                if not others:
                    continue
                i = others[-1] - 1
            partners[j] = i + 1
            free.remove(i + 1)
        i = partners[j]
    return partners


def _crossing_groups(pairs: list[_LinePair], width: int, height: int) -> Iterator[tuple[list[_LinePair], Extent]]:
    """The smallest groups of several pairs that no other pair crosses, each with the lines between its neighbours."""
    pairs = [(-1, -1), *pairs, (width, height)]
    sources = [i for i, _ in pairs]
    highest, lowest = list(accumulate(sources, max)), list(accumulate(reversed(sources), min))[::-1]
    for start, end in pairwise(k for k in range(1, len(pairs)) if highest[k - 1] < lowest[k]):
        if end - start > _FEW_MOVES:
            yield pairs[start:end], Extent(highest[start - 1] + 1, lowest[end], pairs[start - 1][1] + 1, pairs[end][1])


def _is_reordered(final: _Side, pairs: Sequence[_LinePair], in_order: list[int], move_cost: int) -> bool:
    lines = [(i, j) for i, j in pairs if final.weights[j] > LINE_UNIT]
    starts = [j for (i, j), (k, n) in zip(lines, [(-1, 0), *lines], strict=False) if i < k or i - j != k - n or k < 0]
    moves = sum(in_order[j] < 0 for j in starts)
    letters = sum(final.weights[j] // LINE_UNIT - 1 for _, j in lines if in_order[j] < 0)
    return len(starts) * _LINES_PER_BREAK >= len(lines) and (
        moves >= _MANY_MOVES or (moves >= _FEW_MOVES and letters < move_cost * moves)
    )


def _edited_lines(pair: TextPair, old: Sequence[range], new: Sequence[range]) -> Iterator[Passage]:
    """Pair lines by the words that only they have, such as a row's key, if they share half their text."""
    past, final = pair.tokens
    homes: dict[int, int] = {}
    for k, line in enumerate(old):
        for key in set(past.keys[: list_words(past, line.start, line.stop)]):
            homes[key] = -1 if key in homes else k
    for line in new:
        votes = Counter(homes.get(key, -1) for key in final.keys[: list_words(final, line.start, line.stop)])
        del votes[-1]
        for k, _ in votes.most_common(1):
            extent = Extent(old[k].start, old[k].stop, line.start, line.stop)
            matches = cleaned_up(pair, [], extent) if pair.is_free(extent) else []
            if matches and 4 * sum(map(pair.weight, matches)) >= sum(pair.weights(extent)):
                pair.mark(extent, True)
                yield Passage(extent, matches)


def _reordered(
    pair: TextPair, past: _Side, final: _Side, lines: Extent, pairs: Sequence[_LinePair], in_order: list[int]
) -> ReorderedLines:
    old, new = past.places, final.places
    rows: list[list[int]] = []
    for i, j in pairs:
        if rows and (i, j) == (rows[-1][1], rows[-1][3]) and (in_order[j] < 0) == (in_order[j - 1] < 0):
            rows[-1][1], rows[-1][3] = i + 1, j + 1
        else:
            rows.append([i, i + 1, j, j + 1])
    kept, moves = [], []
    for i, i_end, j, j_end in rows:
        match = Match(old[i], new[j], new[j_end] - new[j])
        if in_order[j] >= 0:
            kept.append(match)
        else:
            moves.append(Passage(Extent(old[i], old[i_end], new[j], new[j_end]), [match]))
    sources, targets = zip(*pairs, strict=True)
    moves += _edited_lines(
        pair,
        [range(old[i], old[i + 1]) for i in sorted(set(range(lines.past_start, lines.past_end)).difference(sources))],
        [range(new[j], new[j + 1]) for j in sorted(set(range(lines.final_start, lines.final_end)).difference(targets))],
    )
    extent = Extent(old[lines.past_start], old[lines.past_end], new[lines.final_start], new[lines.final_end])
    return ReorderedLines(extent, kept, moves)


def _lines_of(tokens: TokenList, start: int, end: int) -> _Side:
    count = list_lines(tokens, start, end)
    return _Side([*tokens.starts[:count], end], tokens.keys[:count].tolist(), tokens.weights[:count].tolist())


def _find_reordered(
    pair: TextPair, extent: Extent, line_diff: SharedTokens, move_cost: int, budget: WorkBudget
) -> list[ReorderedLines]:
    in_order = list(line_diff.partners)
    if in_order.count(-1) < _FEW_MOVES or line_diff.past_count - len(in_order) + in_order.count(-1) < _FEW_MOVES:
        return []
    past, final = _lines_of(pair.tokens[0], *past_range(extent)), _lines_of(pair.tokens[1], *final_range(extent))
    if (partners := _with_displaced(past, final, in_order)).count(-1) > in_order.count(-1) - _FEW_MOVES:
        return []
    if not budget.spend(PER_DISPLACED_LINE * (in_order.count(-1) - partners.count(-1))):
        return []
    pairs = [(i, j) for j, i in enumerate(partners) if i >= 0]
    found, past_done, final_done, old, new = [], 0, 0, past.places, final.places
    for group, room in _crossing_groups(pairs, len(past.keys), len(final.keys)):
        if not _is_reordered(final, group, in_order, move_cost):
            continue
        # Two lines with one hash nearly always are equal.
        group = [
            (i, j) for i, j in group if pair.past.text[old[i] : old[i + 1]] == pair.final.text[new[j] : new[j + 1]]
        ]
        shared = sum(final.weights[j] for _, j in group)
        # An edited line may have been sorted to either end, so take in the lines beside the group if they are few.
        wide = room._replace(past_start=max(room.past_start, past_done), final_start=max(room.final_start, final_done))
        for lines in (wide, Extent(min(group)[0], max(group)[0] + 1, group[0][1], group[-1][1] + 1)):
            weights = (
                past.weights[lines.past_start : lines.past_end],
                final.weights[lines.final_start : lines.final_end],
            )
            if shared >= _SHARED_PART * max(map(sum, weights)):
                found.append(_reordered(pair, past, final, lines, group, in_order))
                past_done, final_done = lines.past_end, lines.final_end
                break
    return found


def set_reordered_lines_aside(comparison: Comparison, pairing: Pairing) -> Pairing:
    pair, stretches, reordered = comparison.free_text(pairing), [], []
    for extent, *_ in pairing.stretches:
        place, column = extent.past_start, extent.final_start
        budget = comparison.word_budgets[comparison.index_of(extent)]
        for lines in _find_reordered(pair, extent, comparison.line_diff(extent), comparison.move_cost, budget):
            stretches.append(Stretch(Extent(place, lines.extent.past_start, column, lines.extent.final_start), []))
            place, column = lines.extent.past_end, lines.extent.final_end
            reordered.append(lines)
        stretches.append(Stretch(extent._replace(past_start=place, final_start=column), []))
    return pairing._replace(stretches=stretches, reordered=reordered)
