"""Find new text which repeats the past version."""

from ...text.exact_copies import CopyFinder
from ...text.matches import around, gaps
from ..comparison import Comparison, Passage
from .candidates import extended, free_candidates
from .pairing import Pairing, Stretch, free_text
from .passages import COPY, COPY_OF_REMOVED, find_passages

# Of an exact copy that is looked at, against what the whole must share. If lower, time goes to idioms. If higher, a
# copy with several edits is missed.
_LEAST_PIECE = 0.4


def take_copies(comparison: Comparison, pairing: Pairing, of_removed_text: bool = False) -> Pairing:
    """Those `of_removed_text` are among the candidates for moves."""
    thresholds = COPY_OF_REMOVED if of_removed_text else COPY
    least_shared = max(comparison.move_cost, thresholds.of_sentences)
    least_piece = _LEAST_PIECE * least_shared

    def worth(passage: Passage) -> float:
        return sum(map(comparison.texts.weight, passage.matches)) / least_shared

    def has_room(stretch: Stretch) -> bool:
        return any(comparison.texts.weights(gap)[1] >= least_piece for gap in gaps(stretch.kept, stretch.extent))

    is_hopeless = comparison.budget.has_refused or (of_removed_text and not pairing.candidates)
    if is_hopeless or not any(map(has_room, pairing.stretches)):
        return pairing
    pair = free_text(comparison, pairing, (match for stretch in pairing.stretches for match in stretch.kept))
    for extent in (hunk.extent for hunk in comparison.hunks):
        pair.mark(extent._replace(final_end=extent.final_start), False)
    pair.may_reuse_past = True

    found = pairing.candidates
    if not of_removed_text:
        pieces = free_candidates(pair, CopyFinder(), int(least_piece), comparison.budget)
        found = [extended(pair, one) for one in pieces if worth(Passage(around(one), one)) >= _LEAST_PIECE]
    return pairing._replace(copies=[*pairing.copies, *find_passages(pair, found, thresholds, worth, comparison.budget)])
