"""How hard the search works. Nearly every number here trades time against the quality of the scripts.

`python -m bench.corpus` measures both, and `python -m bench.poor` what a mean hides. Work is in the cells of `budget`.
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
    cells_per_symbol: int = 0  # of each past version, or of the final one if that is longer

    # The most that pending text is taken to save: so many thousandths of its stake, and so many of the cost if all
    # the past version were pending. The higher they are, the sooner it is searched.
    stake_thousandths: int = 0
    cost_thousandths: int = 0

    # Pairs whose lengths multiply to at most this are solved exactly: any pair, and one with no answer to start from.
    # If these are lower, small pairs lose the optimum to save very little. If higher, time grows as a square.
    exact_cells: int = 1 << 18
    exact_cold_cells: int = 0

    # Passes skip the inside of a copy that has this much more evidence than a block's cost, and more again by the
    # second figure if it is a block by itself. If lower, a middling copy can keep out a better block. If higher, time
    # goes on copies that would stay anyway.
    long_copy: int = 32
    lone_copy_extra: int = 0

    # A narrow sweep takes so many columns around a change, so many places around each of their sources, and so many
    # beside the sources of its two neighbours. If smaller, it misses blocks that start further off. Its time grows
    # with the columns times the places.
    column_margin: int = 128
    source_margin: int = 32
    reach: int = 256
    # A long range is swept in pieces with so many places of sources, or twice that of leads. Larger pieces widen the
    # window, and the work grows as a square. Smaller ones miss blocks that cross into the next, and so does less
    # overlap. That is from half to three times the figure, by where the last block starts.
    piece_sources: int = 3072
    piece_overlap: int = 256
    # A growing block may take so many more columns in each sweep.
    growth_columns: int = 90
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
    # A loss of this many columns is most often vandalism, so with no credit, its sweep waits to see whether it lasts.
    # If lower, ordinary edits get a poor script for one version. If higher, time goes on what is soon reverted.
    sudden_loss: int = _NEVER

    # New text of at least this length is pending, and is searched with so many places on each side. A narrower margin
    # cuts short the blocks that reach into it, and a wider one costs cells.
    least_pending_text: int = 24
    text_margin: int = 125

    # A wide pass over at most so many places sweeps them all. A scan would save little on so few.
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
    lead_columns_before: int = 480
    lead_columns_after: int = 320
    lead_places: int = 200


class Plan(Struct):
    """A history may first spend `opening_cells` at a higher effort, so that a short one is solved almost exactly."""

    opening: Effort
    steady: Effort
    opening_cells: int = 0
    is_exact: int = 0


_FAST_STEADY = {
    "exact_cells": 0,
    "column_margin": 40,
    "reach": 128,
    "piece_sources": 2048,
    "hint_sixteenths": 14,
    "least_for_rescan": 1024,
    "sudden_loss": 512,
}
_STEADY = {
    "most_credit": 1 << 35,
    "cells_per_symbol": 16_000,
    "stake_thousandths": 160,
    "cost_thousandths": 40,
    "lone_copy_extra": 150,
    "column_margin": 160,
    "source_margin": 56,
    "reach": 160,
    "growth_columns": 400,
    "hint_sixteenths": 16,
    "least_pending_columns": 24,
    "pending_margin": 100,
    "least_for_rescan": 1024,
    "least_pending_text": 8,
    "text_margin": 220,
    "swept_places": 450,
    "lead_discount": 2,
    "lead_slack": 6,
}
_OPENING = _STEADY | {
    "cells_per_symbol": 60_000,
    "cost_thousandths": 150,
    "exact_cells": 1 << 24,
    "exact_cold_cells": 1 << 28,
    "long_copy": 50,
    "lone_copy_extra": 250,
    "column_margin": 340,
    "source_margin": 72,
    "reach": 288,
    "least_pending_columns": 2,
    "pending_margin": 250,
    "least_pending_text": 4,
    "swept_places": 1500,
    "lead_discount": 5,
    "lead_columns_before": 800,
}
_BEST = _OPENING | {
    "most_credit": 1 << 38,
    "cells_per_symbol": 1_000_000,
    "cost_thousandths": 10_000,
    "exact_cold_cells": 1 << 30,
    "long_copy": 200,
    "lone_copy_extra": 400,
    "column_margin": 600,
    "source_margin": 128,
    "reach": 320,
    "piece_sources": 6000,
    "piece_overlap": 600,
    "hint_sixteenths": 6,
    "least_pending_columns": 1,
    "pending_margin": 500,
    "least_for_rescan": 32,
    "least_pending_text": 1,
    "text_margin": 250,
    "swept_places": 3000,
    "answer_sixteenths": 15,
    "lead_discount": 6,
    "lead_slack": 12,
    "lead_columns_after": 450,
    "lead_places": 400,
}
# With a run cost, blocks are shorter in the past version, fewer of them pay, and a sweep costs twice as much.
_STEADY_WITH_RUNS = {
    "stake_thousandths": 120,
    "cost_thousandths": 25,
    "source_margin": 48,
    "piece_sources": 1536,
    "least_pending_text": 12,
    "text_margin": 80,
    "lead_slack": 2,
}
# The opening effort, the steady one, and the cells for the opening.
_PLANS: dict[str, tuple[dict[str, int], dict[str, int], int]] = {
    "fast": ({}, _FAST_STEADY, 6 << 30),
    "default": (_OPENING, _STEADY, 14 << 30),
    "best": (_BEST | {"exact_cells": 1 << 30, "exact_cold_cells": 1 << 32}, _BEST, 1 << 38),
    "exact": ({}, {}, 0),
    # Of a pair that is only measured. A paragraph is solved exactly, and a long text as by `fast`.
    "measure": ({"exact_cells": 1 << 23}, _FAST_STEADY, 6 << 30),
}
_LONGEST_SEED = 7  # longer ones would miss the runs that join two others
_USUAL_B = 25  # the lengths above are for this
# A block that pays in unrelated text grows faster than B, up to about this B. Past it, there are hardly any.
_LONGEST_B = 48
# Those of the first list follow that length. The margins grow with it too, but do not shrink for a small B.
_BLOCK_LENGTHS = "lead_columns_before", "lead_columns_after", "lead_places", "text_margin", "pending_margin"
_MARGINS = "growth_columns", "column_margin", "source_margin", "reach", "piece_sources", "piece_overlap"


def _fitted(values: dict[str, int], B: int, S: int) -> Effort:
    effort = Effort(**values)
    effort.long_copy += B + 2 * S
    effort.lead_block = max(B - effort.lead_discount, (B + 1) // 2)
    if B > _LONGEST_B:
        effort.hint_sixteenths = min(effort.hint_sixteenths, 8)  # hints then find nearly all that pays
    if S >= LONGEST_GRAM:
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
def plan_for(effort: str, B: int, S: int) -> Plan:
    opening, steady, opening_cells = _PLANS[effort]
    if S and effort == "default":
        steady = steady | _STEADY_WITH_RUNS
    return Plan(
        opening=_fitted(opening, B, S),
        steady=_fitted(steady, B, S),
        opening_cells=opening_cells,
        is_exact=effort == "exact",
    )
