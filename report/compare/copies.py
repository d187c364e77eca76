"""The passes that find new text which repeats the past version."""

from ..text.copies import CopyFinder
from .candidates import extended, free_candidates
from .pairing import Comparison, Pairing, Passage
from .passages import COPY, COPY_OF_REMOVED, find_passages

# Code repeats itself, and a reader gains nothing by being sent to the source of less than this.
_LEAST_IN_CODE = 100
# Of an exact copy that is looked at. If lower, time goes to idioms. If higher, a copy with several edits is missed.
# It is twice this where only long copies count.
_SHORTEST_PIECE = 20


def _with_copies(comparison: Comparison, pairing: Pairing, of_removed_text: bool) -> Pairing:
    is_strict = not comparison.copies_idioms and all(map(comparison.is_code, comparison.files))
    least_new = max(comparison.move_cost, _LEAST_IN_CODE // 2 * is_strict)
    if comparison.budget.has_refused or not comparison.unkept(pairing, least_new)[1]:
        return pairing
    pair = comparison.free_text(pairing, pairing.kept_in_stretches)
    for extent in comparison.extents:
        pair.mark(extent._replace(final_end=extent.final_start), False)
    pair.may_reuse_past = True

    def worth(passage: Passage) -> float:
        may_be_idiom = not comparison.copies_idioms and comparison.is_code(passage.extent)
        least = max(comparison.move_cost, thresholds.of_sentences, _LEAST_IN_CODE * may_be_idiom)
        return sum(map(pair.weight, passage.matches)) / least

    if of_removed_text:
        thresholds, found = COPY_OF_REMOVED, pairing.candidates
    else:
        thresholds = COPY
        found = [
            extended(pair, one)
            for one in free_candidates(pair, CopyFinder(), _SHORTEST_PIECE * (1 + is_strict), comparison.budget)
        ]
    copies = find_passages(pair, found, thresholds, worth, comparison.budget)
    return pairing._replace(copies=[*pairing.copies, *copies])


def take_copies_of_removed_text(comparison: Comparison, pairing: Pairing) -> Pairing:
    """The candidates for moves have sources that were changed or removed."""
    return _with_copies(comparison, pairing, of_removed_text=True) if pairing.candidates else pairing


def take_copies(comparison: Comparison, pairing: Pairing) -> Pairing:
    return _with_copies(comparison, pairing, of_removed_text=False)
