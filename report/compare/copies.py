"""The passes that find new text which repeats the past version."""

from ..text.copies import CopyFinder
from .candidates import extended, free_candidates
from .in_order import LEAST_ANCHOR
from .pairing import Comparison, Pairing, Passage
from .passages import COPY, COPY_OF_REMOVED, find_passages

# Code repeats itself, and a reader gains nothing by being sent to the source of less than this.
_LEAST_IN_CODE = 100


def _with_copies(comparison: Comparison, pairing: Pairing, of_removed_text: bool) -> Pairing:
    if not comparison.unkept(pairing, comparison.move_cost)[1]:
        return pairing
    pair = comparison.free_text(pairing, pairing.kept_in_stretches)
    for extent in comparison.extents:
        pair.mark(extent._replace(final_end=extent.final_start), False)
    pair.may_reuse_past = True

    def pays(passage: Passage) -> bool:
        may_be_idiom = not of_removed_text and comparison.is_code(passage.extent)
        return sum(map(pair.weight, passage.matches)) >= max(comparison.move_cost, _LEAST_IN_CODE * may_be_idiom)

    if of_removed_text:
        copies = find_passages(pair, pairing.candidates, COPY_OF_REMOVED, pays)
    else:
        found = free_candidates(pair, CopyFinder(), LEAST_ANCHOR)
        copies = find_passages(pair, [extended(pair, candidate) for candidate in found], COPY, pays)
    return pairing._replace(copies=[*pairing.copies, *copies])


def take_copies_of_removed_text(comparison: Comparison, pairing: Pairing) -> Pairing:
    """The candidates for moves have sources that were changed or removed."""
    return _with_copies(comparison, pairing, of_removed_text=True) if pairing.candidates else pairing


def take_copies(comparison: Comparison, pairing: Pairing) -> Pairing:
    return _with_copies(comparison, pairing, of_removed_text=False)
