"""What a batch may spend on wide passes, and which work may be put off.

Work is counted in cells of a scan, never in seconds, so that results are reproducible. There are some hundreds to the
nanosecond.

Columns that lose their source could save all that they cost, so they never wait. New text must be searched for in every
open column, which is far cheaper for the text of many versions at once. So it stays pending, but only while a bound on
what it could save would not make the script poor. The bound is no proof: it has a part for what the text's hints show,
which is large in tables and code, and a part for the chance matches that any text brings.
"""

from ..native import Struct, kernel
from .carry import SearchState
from .costs import Costs
from .effort import Effort
from .intervals import merge_intervals

# What starting a column costs in a scan and in a sweep, and a cell of a sweep with S = 0. They are measurements, which
# let cells stand for time.
_SCANNED_COLUMN, _SWEPT_COLUMN, _SWEPT_CELL = 2048, 5000, 7

# A script is poor if it costs a hundredth too much. Where little can be matched, that would be much of the gain, so it
# may not lose a fortieth of that either.
_COST_DIVISOR, _GAIN_DIVISOR = 100, 40
# A pass with at most so many cells for each symbol takes less time than reading the version did, so it is not put off.
_NEGLIGIBLE_CELLS = 160
# A pass over pending text costs as much as this many more places would, for its margins and its leads.
_PLACES_PER_PASS = 1000


class Budget(Struct):
    credit: int = 0  # what wide passes may still take, which keeps the work linear whatever they pay
    spent: int = 0  # by every scan and sweep of the batch
    searched: int = 0  # the places of pending text, since the whole past version was last searched
    opening_cells: int = 0  # until so many are spent, the plan's opening effort holds


@kernel
def scan_cells(columns: int, places: int) -> int:
    return columns * (places + _SCANNED_COLUMN)


@kernel
def sweep_cells(costs: Costs, columns: int, places: int) -> int:
    return columns * (_SWEPT_CELL * places + _SWEPT_COLUMN) * (2 if costs.run else 1)


@kernel
def is_fragile(costs: Costs, cost: int) -> bool:
    """Whether one block that is missed could make a script of this `cost` poor, as near the final version."""
    return cost // _COST_DIVISOR < costs.block


@kernel
def may_wait(
    effort: Effort, costs: Costs, pending: SearchState, cost: int, past_length: int, final_length: int
) -> bool:
    """Whether the pending text may stay pending for an answer that has this `cost`."""
    places = merge_intervals(pending.pending_text, 0)
    if scan_cells(cost, places + 2 * effort.text_margin) <= _NEGLIGIBLE_CELLS * past_length:
        return False
    bound = (pending.stake * effort.stake_thousandths + cost * places // past_length * effort.cost_thousandths) // 1000
    return bound < min(cost // _COST_DIVISOR, (final_length - cost) // _GAIN_DIVISOR) + costs.block // 2


@kernel
def is_whole_search_due(budget: Budget, places: int, past_length: int) -> bool:
    """Count a pass over so many places of pending text, and say whether it should take the whole past version.

    Such a pass cannot find a new block that pays only together with another from the older text, and those misses add
    up. A search of everything ends them. It is due once the passes have cost about as much, so it at most doubles them.
    """
    budget.searched += places + _PLACES_PER_PASS
    if budget.searched < past_length:
        return False
    budget.searched = 0
    return True
