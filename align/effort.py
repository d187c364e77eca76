"""How hard the search works. Nearly every number here trades time against the quality of the scripts.

`python -m bench.corpus` measures both. Work is in the cells of `budget`.
"""

from functools import lru_cache

from ..native import Struct
from .scan import LONGEST_GRAM

EFFORTS = ("fast", "default", "best", "exact")
# An exact solution takes time in proportion to past length x final length. This many cells take some minutes.
MAX_EXACT_CELLS = 10**13

_NEVER = 1 << 62


class Effort(Struct):
    """The defaults are those of `--fast`. `plan_for` sets the others, and fits lengths to B and S."""

    # The credit. When it runs out, only narrow sweeps go on, and the wide ones wait for later versions.
    most_credit: int = 0  # what a batch starts with, and what unspent cells add up to
    cells_per_symbol: int = 0  # of each past version
    # A sudden large change is most often vandalism, so it may take only so many for each symbol.
    sudden_cells_per_symbol: int = 0

    # The cells that one version's whole share is worth, in a pass over pending columns and in one over pending text.
    # The higher they are, the sooner those passes are due.
    column_price: int = 0
    text_price: int = 0

    # Pairs whose lengths multiply to at most this are solved exactly: any pair, and one with no answer to start from.
    # If these are lower, small pairs lose the optimum to save very little. If higher, time grows as a square.
    exact_cells: int = 1 << 18
    exact_cold_cells: int = 0

    # Wide passes, and then narrow ones, skip the inside of a copy that is this much longer than a block's cost, and
    # longer again by the third figure if it is a block by itself. If lower, a middling copy can keep out a better
    # block. If higher, time goes on copies that would stay anyway.
    long_copy: int = 32
    long_copy_nearby: int = 32
    lone_copy_extra: int = 0

    # A narrow sweep takes so many columns around a change, so many places around each of their sources, and so many
    # beside the sources of its two neighbours. If smaller, it misses blocks that start further off. Its time grows
    # with the columns times the places.
    column_margin: int = 48
    source_margin: int = 32
    reach: int = 256
    # A long range is swept in pieces with so many places of sources, or twice that of leads. Larger pieces widen the
    # window, and the work grows as a square. Smaller ones, or less overlap, miss blocks that cross into the next.
    piece_sources: int = 3072
    piece_overlap: int = 256
    # A piece is swept again, around its new sources, if it saved 1 for so many of its columns.
    columns_per_saving: int = 0
    # A chain of short hints gets a narrow sweep if it seems to save so many sixteenths of B. Wide passes find most
    # of the others for less.
    hint_sixteenths: int = 8

    # Columns that lose their source become pending if there are this many close together, and so do so many of their
    # neighbours. The more are pending, the more time goes on wide passes. With too few, a block that would pay
    # across the loss is not found.
    least_pending_columns: int = 8
    pending_margin: int = 250
    # When this many columns are lost in all, the matcher reads the whole past version for other sources. If lower,
    # it does so after most small edits. If higher, a second copy of the lost text goes unused.
    least_for_rescan: int = 64
    # A loss of this many columns is most often vandalism, so its wide pass waits to see whether it lasts. If
    # lower, ordinary edits get a poor script for one version. If higher, the credit goes on what is soon reverted.
    sudden_loss: int = _NEVER

    # New text of at least this length is pending, and is searched with so many places on each side. A narrower margin
    # cuts short the blocks that reach into it, and a wider one costs cells.
    least_pending_text: int = 24
    text_margin: int = 125

    # A wide pass over at most so many places sweeps them all. The lanes of a scan would be too short to hold a block.
    swept_places: int = 0
    seed_length: int = 0  # if leads are found by seeds, and not by a scan
    # A search for leads finds a little less gain than a sweep would. So it takes a block to cost this much less than
    # B, counts only so many sixteenths of the answer's gain, and lets a lead fall short by so much. The more lenient
    # it is, the more sweeps find nothing.
    lead_discount: int = 0
    answer_sixteenths: int = 16
    lead_slack: int = 0
    lead_block: int = 0  # what a block then costs
    # A lead is near the end of its block. Its sweep takes so many columns before and after it, and so many places,
    # nearly all before it. If fewer, blocks are cut short. More cost cells.
    lead_columns_before: int = 560
    lead_columns_after: int = 320
    lead_places: int = 200


class Plan(Struct):
    """A history may first spend `opening_cells` at a higher effort, so that a short one is solved almost exactly."""

    opening: Effort
    steady: Effort
    opening_cells: int = 0


_FAST_STEADY = {"exact_cells": 0, "column_margin": 40, "reach": 128, "least_for_rescan": 256, "sudden_loss": 256}
_STEADY = {
    "most_credit": 1 << 35,
    "cells_per_symbol": 16_000,
    "sudden_cells_per_symbol": 2000,
    "column_price": 1 << 35,
    "text_price": 1 << 37,
    "long_copy_nearby": 88,
    "lone_copy_extra": 150,
    "column_margin": 130,
    "source_margin": 56,
    "reach": 160,
    "columns_per_saving": 30,
    "hint_sixteenths": 16,
    "least_pending_columns": 12,
    "pending_margin": 100,
    "least_for_rescan": 256,
    "sudden_loss": 300,
    "least_pending_text": 32,
    "text_margin": 160,
    "swept_places": 1000,
    "lead_discount": 3,
    "lead_slack": 3,
}
_OPENING = _STEADY | {
    "cells_per_symbol": 60_000,
    "sudden_cells_per_symbol": 20_000,
    "column_price": 1 << 42,
    "exact_cells": 1 << 20,
    "exact_cold_cells": 1 << 28,
    "long_copy": 50,
    "long_copy_nearby": 110,
    "lone_copy_extra": 250,
    "column_margin": 340,
    "source_margin": 72,
    "reach": 288,
    "columns_per_saving": 200,
    "least_pending_columns": 2,
    "pending_margin": 125,
    "least_for_rescan": 64,
    "sudden_loss": _NEVER,
    "least_pending_text": 4,
    "text_margin": 250,
    "swept_places": 1500,
    "lead_discount": 4,
    "lead_slack": 6,
    "lead_columns_before": 800,
    "lead_columns_after": 450,
    "lead_places": 240,
}
_BEST = _OPENING | {
    "most_credit": 1 << 38,
    "cells_per_symbol": 1_000_000,
    "sudden_cells_per_symbol": 1_000_000,
    "column_price": 1 << 46,
    "text_price": 1 << 44,
    "exact_cells": 1 << 24,
    "exact_cold_cells": 1 << 30,
    "long_copy": 200,
    "long_copy_nearby": 300,
    "lone_copy_extra": 400,
    "column_margin": 600,
    "source_margin": 128,
    "reach": 320,
    "piece_sources": 6000,
    "piece_overlap": 600,
    "columns_per_saving": 2000,
    "hint_sixteenths": 6,
    "least_pending_columns": 1,
    "pending_margin": 500,
    "least_for_rescan": 32,
    "least_pending_text": 1,
    "swept_places": 3000,
    "answer_sixteenths": 15,
    "lead_discount": 6,
    "lead_slack": 12,
    "lead_places": 400,
}
# With a run cost, blocks are shorter in the past version, fewer of them pay, and a sweep costs twice as much.
_STEADY_WITH_RUNS = {
    "column_price": 1 << 37,
    "text_price": 1 << 34,
    "source_margin": 48,
    "hint_sixteenths": 14,
    "text_margin": 110,
    "lead_places": 150,
}
# The opening effort, the steady one, and the cells for the opening.
_PLANS: dict[str, tuple[dict[str, int], dict[str, int], int]] = {
    "fast": ({}, _FAST_STEADY, 1 << 35),
    "default": (_OPENING, _STEADY, 1 << 35),
    "best": (_BEST | {"exact_cells": 1 << 30, "exact_cold_cells": 1 << 32}, _BEST, 1 << 38),
    "exact": ({"exact_cells": _NEVER}, {"exact_cells": _NEVER}, 0),
}
_LONGEST_SEED = 7  # longer ones would miss the runs that join two others
_USUAL_B = 25  # the lengths above are for this
# A block that pays in unrelated text grows faster than B, up to about this B. Past it, there are hardly any.
_LONGEST_B = 48
# Those of the first list follow that length. The margins grow with it too, but do not shrink for a small B.
_BLOCK_LENGTHS = "lead_columns_before", "lead_columns_after", "lead_places", "text_margin", "pending_margin"
_MARGINS = "column_margin", "source_margin", "reach", "piece_sources", "piece_overlap"


def _fitted(values: dict[str, int], B: int, S: int, prefers_seeds: bool = False) -> Effort:
    effort = Effort(**values)
    effort.long_copy += B + 2 * S
    effort.long_copy_nearby += B + 2 * S
    effort.lead_block = max(B - effort.lead_discount, (B + 1) // 2)
    if B > _LONGEST_B:
        effort.hint_sixteenths = min(effort.hint_sixteenths, 8)  # hints then find nearly all that pays
    if S >= LONGEST_GRAM or prefers_seeds:
        effort.seed_length = min(2 * S + 1, _LONGEST_SEED)
        # Seeds miss all the short runs, which are a good part of a block's gain.
        effort.lead_block, effort.answer_sixteenths = B * (16 - effort.lead_discount) // 16 + 1, 8
    if effort.cells_per_symbol:
        growth = (min(max(B, _USUAL_B), _LONGEST_B) + 20) / (_USUAL_B + 20)
        for name in _BLOCK_LENGTHS:
            setattr(effort, name, int(getattr(effort, name) * growth * max(B, 16) / _USUAL_B))
        for name in _MARGINS:
            setattr(effort, name, int(getattr(effort, name) * growth**1.75))
    return effort


@lru_cache
def plan_for(effort: str, B: int, S: int, is_varied: bool) -> Plan:
    """In a text that `is_varied`, even the seeds for S = 2 are rare enough to try nearly all of them."""
    opening, steady, opening_cells = _PLANS[effort]
    if S and effort == "default":
        steady = steady | _STEADY_WITH_RUNS
    prefers_seeds = is_varied and S == 2 and effort == "default"
    return Plan(
        opening=_fitted(opening, B, S), steady=_fitted(steady, B, S, prefers_seeds), opening_cells=opening_cells
    )
