"""Of two passages that changed places, choose the one that is shown as moved."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence

from ...text.matches import Extent, Match, around
from ..comparison import Comparison, Passage
from ..text_pair import TextPair
from .cleanup import cleaned_up
from .pairing import Pairing, Stretch, free_text
from .passages import MOVE, meets_thresholds, passage_of

# Which of two swapped passages moved: the edited one, unless it is this many times as long as the other. If lower,
# the move and the edit are shown in two places. If higher, a whole section seems to move past one line.
_EDITED_MOVES_UP_TO = 3


def _passed(kept: Sequence[Match], extent: Extent) -> slice:
    """The kept matches that a passage has changed places with."""
    in_past = bisect_left(kept, extent.past_start, key=lambda match: match.source_start)
    in_final = bisect_left(kept, extent.final_start, key=lambda match: match.column)
    return slice(*sorted((in_past, in_final)))


def _is_edited(pair: TextPair, extent: Extent) -> bool:
    return (
        pair.past.text[extent.past_start : extent.past_end].strip()
        != pair.final.text[extent.final_start : extent.final_end].strip()
    )


def _keep_unmoved(pair: TextPair, kept: list[Match], moves: Sequence[Passage]) -> list[Passage]:
    """Put into `kept` the passages that need not count as moved, and return the rest. Only moves may be taken.

    Of two passages that changed places, either could be the one that moved. If only one was also edited, that is
    most likely it, and the reader then has one place to look at.
    """
    still = []
    for move in sorted(moves, key=lambda passage: passage.extent.final_start - passage.extent.final_end):
        passed = _passed(kept, move.extent)
        if passed.start < passed.stop:
            other = around([kept[passed.start], kept[passed.stop - 1]])
            own_weight, other_weight = sum(pair.weights(move.extent)), sum(pair.weights(other))
            is_far_shorter = 2 * MOVE.of_fragment <= other_weight < own_weight / _EDITED_MOVES_UP_TO
            is_comparable = other_weight <= _EDITED_MOVES_UP_TO * own_weight and not _is_edited(pair, move.extent)
            if not (pair.is_free(other) and (is_far_shorter or is_comparable)):
                still.append(move)
                continue
            neighbours = kept[max(passed.start - 1, 0) : passed.start] + kept[passed.stop : passed.stop + 1]
            pair.mark_all(neighbours, True)
            instead = passage_of(pair, kept[passed])
            pair.mark_all(neighbours, False)
            if not (is_far_shorter or (_is_edited(pair, instead.extent) and meets_thresholds(pair, instead, MOVE))):
                still.append(move)
                continue
            pair.mark(instead.extent, True)
            still.append(instead)
        pair.mark(move.extent, False)
        kept[passed] = move.matches
    return still


def choose_what_moved(comparison: Comparison, pairing: Pairing) -> Pairing:
    pair, stretches = free_text(comparison, pairing), list(pairing.stretches)
    within: dict[int, list[Passage]] = defaultdict(list)
    moves: list[Passage] = []
    starts = [stretch.extent.final_start for stretch in stretches]
    for move in pairing.moves:
        extent = stretches[k := bisect_right(starts, move.extent.final_start) - 1].extent
        (within[k] if extent.past_start <= move.extent.past_start < extent.past_end else moves).append(move)
    for k, own in within.items():
        extent, kept = stretches[k].extent, list(stretches[k].kept)
        moves += _keep_unmoved(pair, kept, own)
        if kept != stretches[k].kept:
            stretches[k] = Stretch(extent, cleaned_up(pair, kept, extent))
    return pairing._replace(stretches=stretches, moves=moves)
