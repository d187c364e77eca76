"""What the passes for prose work on: the matches that have been chosen so far."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...text.matches import Extent, Match
from ..comparison import Comparison, Passage
from ..text_pair import TextPair

Candidate = list[Match]  # in order, with only blanks or taken text between them


class Stretch(NamedTuple):
    """An extent in which a later pass may still change what is kept."""

    extent: Extent
    kept: list[Match]
    firm: Sequence[Match] = ()  # the parts of that which no move may take
    rivals: Sequence[Match] = ()  # what a move is weighed against: the kept text, once it has made room for moves


class Pairing(NamedTuple):
    """Each pass gets one, and returns another. It changes nothing that it is given."""

    stretches: list[Stretch]
    candidates: Sequence[Candidate] = ()  # for moves
    likely_moved: Sequence[Match] = ()  # the matches of the long ones
    moves: Sequence[Passage] = ()
    copies: Sequence[Passage] = ()


def free_text(comparison: Comparison, pairing: Pairing, taken: Iterable[Match] = ()) -> TextPair:
    """A new pair, in which the text of the stretches is free, apart from the moves and these matches."""
    pair, texts = TextPair(comparison.past, comparison.final), comparison.texts
    pair.mark(pair.whole, True)
    for start, end, column, column_end in (stretch.extent for stretch in pairing.stretches):
        pair.past_taken[start:end] = texts.past_taken[start:end]
        pair.final_taken[column:column_end] = texts.final_taken[column:column_end]
    for passage in (*pairing.moves, *pairing.copies):
        pair.mark(passage.extent, True)
    pair.mark_all(taken, True)
    return pair
