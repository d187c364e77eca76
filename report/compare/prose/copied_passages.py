"""The passes that find new text which repeats the past version."""

from ...text.exact_copies import CopyFinder
from ...text.matches import Extent, around, gaps
from ..pairing import Comparison, Pairing, Passage, Stretch
from .candidates import extended, free_candidates
from .passages import COPY, COPY_OF_REMOVED, find_passages

# Code repeats itself, and a reader gains nothing by being sent to the source of less than this.
_LEAST_IN_CODE = 100
# Of an exact copy that is looked at, against what the whole must share. If lower, time goes to idioms. If higher, a
# copy with several edits is missed.
_LEAST_PIECE = 0.4


def _with_copies(comparison: Comparison, pairing: Pairing, of_removed_text: bool) -> Pairing:
    thresholds = COPY_OF_REMOVED if of_removed_text else COPY

    def least_shared(extent: Extent) -> int:
        return max(comparison.move_cost, thresholds.of_sentences, _LEAST_IN_CODE if comparison.is_code(extent) else 0)

    def worth(passage: Passage) -> float:
        return sum(map(comparison.texts.weight, passage.matches)) / least_shared(passage.extent)

    def has_room(stretch: Stretch) -> bool:
        least = _LEAST_PIECE * least_shared(stretch.extent)
        return any(comparison.texts.weights(gap)[1] >= least for gap in gaps(stretch.kept, stretch.extent))

    if comparison.budget.has_refused or not any(map(has_room, pairing.stretches)):
        return pairing
    pair = comparison.free_text(pairing, pairing.kept_in_stretches)
    for extent in comparison.extents:
        pair.mark(extent._replace(final_end=extent.final_start), False)
    pair.may_reuse_past = True

    if of_removed_text:
        found = pairing.candidates
    else:
        shortest = int(_LEAST_PIECE * min(map(least_shared, comparison.files)))
        pieces = free_candidates(pair, CopyFinder(), shortest, comparison.budget)
        found = [extended(pair, one) for one in pieces if worth(Passage(around(one), one)) >= _LEAST_PIECE]
    copies = find_passages(pair, found, thresholds, worth, comparison.budget)
    return pairing._replace(copies=[*pairing.copies, *copies])


def take_copies_of_removed_text(comparison: Comparison, pairing: Pairing) -> Pairing:
    """The candidates for moves have sources that were changed or removed."""
    return _with_copies(comparison, pairing, of_removed_text=True) if pairing.candidates else pairing


def take_copies(comparison: Comparison, pairing: Pairing) -> Pairing:
    return _with_copies(comparison, pairing, of_removed_text=False)
