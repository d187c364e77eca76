"""The free words or lines that the two sides of a gap share, in order, as matches."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...native import I32, workspace
from ..text.matches import Extent, Match, final_range, past_range
from ..text.subsequence import align
from .text_pair import TextPair
from .tokens import (
    COLUMN,
    IN_STEP,
    LENGTH,
    ROW,
    SHIFT,
    SOURCE_START,
    TOKENS,
    TokenList,
    list_lines,
    list_matches,
    list_words,
)


class SharedTokens(NamedTuple):
    matches: list[Match]
    # These three have an entry for each match, as `list_matches` describes them.
    shifts: Sequence[int] = ()
    sizes: Sequence[int] = ()
    in_step: Sequence[int] = ()
    partners: Sequence[int] = ()  # for each token of the final side, its number among those of the past side, or -1
    past_count: int = 0


def _shared(pair: TextPair, gap: Extent, list_tokens: Callable[[TokenList, int, int], int]) -> SharedTokens:
    past, final = pair.tokens
    width, height = list_tokens(past, *past_range(gap)), list_tokens(final, *final_range(gap))
    partners, table = workspace(height, I32), workspace(ROW * height, I32)
    align(past.keys[:width], final.keys[:height], final.weights[:height], partners, 0)
    end = ROW * list_matches(past, final, partners, table)
    matches = list(map(Match, *(table[field:end:ROW] for field in (SOURCE_START, COLUMN, LENGTH))))
    return SharedTokens(matches, table[SHIFT:end:ROW], table[TOKENS:end:ROW], table[IN_STEP:end:ROW], partners, width)


def shared_lines(pair: TextPair, gap: Extent) -> SharedTokens:
    return _shared(pair, gap, list_lines)


def shared_words(pair: TextPair, gap: Extent) -> SharedTokens:
    return _shared(pair, gap, list_words) if all(pair.weights(gap)) else SharedTokens([])
