"""What two texts keep in order: first the lines that a line diff keeps, and then the words of the other lines."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...text.matches import Extent, Match, around, final_range, gaps, past_range, with_sentinels
from ...text.subsequence import without_detours
from ..budget import PER_MATCH, PER_MATCH_IN_STEP, PER_WORD, PER_WORD_IN_STEP, WorkBudget
from ..pairing import Comparison, Pairing, Stretch
from ..shared_tokens import SharedTokens, shared_words
from ..text_pair import TextPair
from .cleanup import made_readable

# Which equal lines are kept as they are: a row of this weight, or of so many lines with half of it. Others are found
# again word by word, where they compete with their neighbours. If these are lower, a bracket or a blank line decides
# how the lines around it are paired. If higher, the search is slower.
LEAST_ANCHOR, _ANCHOR_LINES = 20, 3
# The most, in lines, that a jump to such a row can cost. If lower, a line that two logs share by chance pulls the rest
# out of step. If higher, a few lines between an insertion and a deletion must be found again.
_DEAREST_JUMP = 2
# So many matches in step are no coincidence, and need no cleaning up or search for moves. If lower, rows of a table
# that swapped places are shown as edited. If higher, that time is saved less often.
_IN_STEP = re.compile(b"\1{32,}")
_SAMPLE = 3000  # characters


class _GapWords(NamedTuple):
    matches: list[Match]
    in_step: list[tuple[int, int]]


def _anchors(pair: TextPair, lines: SharedTokens, extent: Extent) -> list[Match]:
    heavy = [
        k
        for k, match in enumerate(lines.matches)
        if pair.weight(match) * (2 if lines.sizes[k] >= _ANCHOR_LINES else 1) >= LEAST_ANCHOR
    ]
    sizes, shifts = [lines.sizes[k] for k in heavy], [lines.shifts[k] for k in heavy]
    chosen = [
        -1,
        *(heavy[k] for k in without_detours(sizes, shifts, lines.past_count - len(lines.partners), _DEAREST_JUMP)),
    ]
    anchors = []
    for k, following, gap in zip(
        chosen, [*chosen[1:], len(lines.matches)], gaps([lines.matches[k] for k in chosen[1:]], extent), strict=True
    ):
        others = lines.matches[k + 1 : following]
        # Where lines were only deleted or only inserted, no pairing could be better.
        if sum(match.length for match in others) < min(gap.past_end - gap.past_start, gap.final_end - gap.final_start):
            others = []
        anchors += others + lines.matches[following : following + 1]
    return anchors


def _is_mostly_new(pair: TextPair, matches: Sequence[Match]) -> bool:
    """And not line by line, as when only the commas of two lists of numbers are in step."""
    extent = around(matches)
    ends = sum(pair.final.text.count("\n", match.column, match.column_end) for match in matches)
    is_by_lines = (
        ends == pair.final.text.count("\n", *final_range(extent)) == pair.past.text.count("\n", *past_range(extent))
    )
    return not is_by_lines and 2 * sum(map(pair.weight, matches)) < pair.weights(extent)[1]


def _rows_in_step(pair: TextPair, words: SharedTokens) -> list[tuple[int, int]]:
    """As ranges of the matches."""
    rows = (row.span() for row in _IN_STEP.finditer(bytes(list(words.in_step))))
    return [(start, end) for start, end in rows if not _is_mostly_new(pair, words.matches[start:end])]


def _cost_of_aligning(pair: TextPair, gap: Extent) -> float:
    """The start of a large gap says whether its words are likely to be in step."""
    count = min(pair.past.cuts.count(1, *past_range(gap)), pair.final.cuts.count(1, *final_range(gap)))
    if count > _SAMPLE:
        start = gap._replace(past_end=gap.past_start + _SAMPLE, final_end=gap.final_start + _SAMPLE)
        words = shared_words(pair, start)
        if (
            2 * sum(words.in_step) >= len(words.matches) - 2
            and 4 * sum(match.length for match in words.matches) > _SAMPLE
        ):
            return PER_WORD_IN_STEP * count
    return PER_WORD * count


def _words_between(
    pair: TextPair, anchors: Sequence[Match], extent: Extent, budget: WorkBudget
) -> list[_GapWords] | None:
    """For each gap, unless the budget does not allow them all."""
    found = []
    for gap in gaps(anchors, extent):
        if budget.has_refused or not budget.spend(_cost_of_aligning(pair, gap)):
            return None
        words = shared_words(pair, gap)
        found.append(_GapWords(words.matches, rows := _rows_in_step(pair, words)))
        in_step = sum(end - start for start, end in rows)
        if not budget.spend(PER_MATCH_IN_STEP * in_step + PER_MATCH * (len(words.matches) - in_step)):
            return None
    return found


def _stretches(
    anchors: Sequence[Match], between: Sequence[_GapWords], extent: Extent, settled: list[Match]
) -> Iterator[Stretch]:
    first, *anchors = with_sentinels(anchors, extent)
    kept = [first]
    for words, anchor in zip(between, anchors, strict=True):
        done = 0
        for start, end in words.in_step:
            kept += words.matches[done:start]
            done = end - 1
            settled += words.matches[start:done]
            yield Stretch(Extent(first.source_start, kept[-1].source_end, first.column, kept[-1].column_end), kept)
            first, kept = words.matches[done], []
        kept += [*words.matches[done:], anchor]
    yield Stretch(Extent(first.source_start, extent.past_end, first.column, extent.final_end), kept)


def keep_equal_lines(comparison: Comparison, pairing: Pairing) -> Pairing:
    extents = (stretch.extent for stretch in pairing.stretches)
    stretches = [Stretch(one, _anchors(comparison.texts, comparison.line_diff(one), one)) for one in extents]
    return pairing._replace(stretches=stretches)


def keep_equal_words(comparison: Comparison, pairing: Pairing) -> Pairing:
    """Between the matches so far. A long row of words in step is settled, and parts its stretch in two.

    Where the budget does not allow that, a line diff is settled.
    """
    settled, stretches = list(pairing.settled), list[Stretch]()
    for extent, anchors, *_ in pairing.stretches:
        budget = comparison.word_budgets[comparison.index_of(extent)]
        lines = comparison.line_diff(extent)
        budget.set_aside_for_rows(lines.past_count + len(lines.partners) - 2 * sum(lines.sizes))
        if (words := _words_between(comparison.texts, anchors, extent, budget)) is None:
            settled += lines.matches
        else:
            stretches += _stretches(anchors, words, extent, settled)
    return pairing._replace(stretches=stretches, settled=settled)


def clean_up_kept(comparison: Comparison, pairing: Pairing) -> Pairing:
    pair = comparison.free_text(pairing)
    stretches = [Stretch(extent, made_readable(pair, kept, extent)) for extent, kept, *_ in pairing.stretches]
    return pairing._replace(stretches=stretches)


def settle_generated_files(comparison: Comparison, pairing: Pairing) -> Pairing:
    """No text moves in them, or to or from them."""
    settled, stretches = list(pairing.settled), []
    for stretch in pairing.stretches:
        if comparison.kind_of(stretch.extent) == "generated":
            settled += stretch.kept
        else:
            stretches.append(stretch)
    return pairing._replace(stretches=stretches, settled=settled)
