"""How hard the search works. Work is counted in cells, never in seconds, so that results are reproducible.

A history's first characters get more effort than the rest. A short history is then solved almost exactly in a
moment. In a long one, those versions are the least like the final one, so a search gains most there.
"""

from bdiff.native import Record

EFFORTS = ("fast", "default", "exact")
# An exact solution takes time in proportion to past length x final length. This many cells is some minutes.
MAX_EXACT_CELLS = 10**13
EARLY_CHARACTERS = 5_000_000

# The budget for later versions is full if the final version has this length. A shorter text has fewer places that a
# narrow sweep would miss, and its budget falls with the square of its length.
_FULL_BUDGET_LENGTH, _LATER_CELLS_PER_SYMBOL = 110_000, 2500
# With a run cost, few blocks pay in unrelated text, and those are what a wide sweep is for.
_RUN_COST_PART = 3
# A later batch opens with the budget of so many versions, and no batch with more than so many cells.
_OPENING_VERSIONS, _OPENING_CELLS = 80, 1 << 32
_NEVER = 1 << 40


class Effort(Record):
    # The budget. When it runs out, only sweeps in narrow windows go on, and the rest waits for later versions.
    opening_cells: int = 0  # for a batch's first version, and the most that unspent cells add up to
    cells_per_symbol: int = 0  # of each past version
    # Pairs this small are solved exactly: any pair, and a pair with no earlier answer to start from.
    exact_cells: int = 1 << 18
    exact_cold_cells: int = 0
    # A copy this much longer than a block's cost is left alone, but for its ends, by wide and by narrow sweeps.
    closed_length: int = 32
    closed_length_nearby: int = 32
    # Narrow sweeps: the columns around a change; the window around each source, and beside the two neighbours.
    column_margin: int = 48
    source_margin: int = 32
    reach: int = 256
    # Columns that lose their source are owed a sweep of the whole past, if there are this many close together,
    least_owed: int = 8
    # and so are their neighbours, for this many times a block's cost.
    owed_margin_blocks: int = 10
    # When this many are lost in all, the matcher reads the whole past version for other sources.
    least_for_rescan: int = 64
    # A loss of this many columns is most often vandalism, so that sweep waits to see whether it lasts.
    sudden_loss: int = _NEVER
    # New text of at least this length is gathered until it is this part of the past version. Then it is swept.
    least_unseen: int = 24
    unseen_part: int = 8


class Plan(Record):
    early: Effort
    later: Effort


def plan_for(effort: str, final_length: int, S: int) -> Plan:
    if effort == "exact":
        return Plan(early=Effort(exact_cells=MAX_EXACT_CELLS), later=Effort(exact_cells=MAX_EXACT_CELLS))
    if effort == "fast":
        return Plan(
            early=Effort(),
            later=Effort(exact_cells=0, column_margin=16, reach=128, least_for_rescan=256, sudden_loss=256),
        )
    part, length = _RUN_COST_PART if S else 1, min(final_length, _FULL_BUDGET_LENGTH)
    later_cells = _LATER_CELLS_PER_SYMBOL * length**2 // _FULL_BUDGET_LENGTH**2
    early = Effort(
        opening_cells=_OPENING_CELLS,
        cells_per_symbol=20_000 // part,
        exact_cells=1 << 23,
        exact_cold_cells=1 << 28,
        closed_length=100,
        closed_length_nearby=300,
        column_margin=200 if S else 400,
        source_margin=64,
        least_unseen=12,
        unseen_part=16 if S else 32,
    )
    later = Effort(
        opening_cells=min(_OPENING_VERSIONS * later_cells * final_length, _OPENING_CELLS),
        cells_per_symbol=later_cells // part,
        closed_length=100,
        closed_length_nearby=150,
        column_margin=100 if S else 160,
        source_margin=64,
        least_owed=48,
        owed_margin_blocks=5,
        sudden_loss=200,
    )
    return Plan(early=early, later=later)
