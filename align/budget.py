"""What a batch may spend on wide passes, and when one is worth its cost.

Work is counted in cells of a scan, never in seconds, so that results are reproducible. There are about 170 to the
nanosecond.

A wide pass that is put off costs each version the share that it would have found. That *regret* adds up, and the pass
is due once its price is as much as the pass would cost. So a pass that pays well runs at once. One that pays little
waits until it can be done together with others, or until its text is gone again.
"""

from ..native import Struct, kernel
from .costs import Costs

# What starting a column costs, and a cell of a sweep with S = 0. They are measurements, which let cells stand for time.
_COLUMN_OVERHEAD, _SWEPT_CELL = 2048, 7

GUESS_UNIT = 1024  # a guess is in these parts of a cost of 1
# The guess counts as if passes had already saved this much, and were guessed right. If lower, one pass that finds
# nothing puts off the next. If higher, a batch is slow to learn.
_TRUSTED_SAVING = 30
_FORGETTING = 3  # each pass leaves out 1/2^N of what the earlier ones showed


class Backlog(Struct):
    """One kind of wide pass. What one will save is guessed from its size, and corrected by what the last ones saved."""

    regret: int = 0  # in cells
    guessed: int = 0  # for recent passes
    saved: int = 0  # by them, in the same unit


class Budget(Struct):
    columns: Backlog
    text: Backlog
    credit: int = 0  # what wide passes may still take, which keeps the work linear whatever they pay
    spent: int = 0  # by every scan and sweep of the batch
    saved: int = 0  # by them
    opening_cells: int = 0  # until so many are spent, the plan's opening effort holds


def new_budget() -> Budget:
    return Budget(columns=Backlog(), text=Backlog())


@kernel
def scan_cells(columns: int, places: int) -> int:
    return columns * (places + _COLUMN_OVERHEAD)


@kernel
def sweep_cells(costs: Costs, columns: int, places: int) -> int:
    return scan_cells(columns, _SWEPT_CELL * places) * (2 if costs.run else 1)


@kernel
def start_budget(budget: Budget, credit: int, opening_cells: int) -> None:
    budget.credit, budget.spent, budget.saved, budget.opening_cells = credit, 0, 0, opening_cells
    columns, text = budget.columns, budget.text
    columns.regret = text.regret = 0
    columns.guessed = columns.saved = text.guessed = text.saved = _TRUSTED_SAVING * GUESS_UNIT


@kernel
def is_due(backlog: Backlog, guess: int, gain: int, price: int, cells: int) -> bool:
    """Count one more version of regret, for an answer with `gain`. `price` is in cells, for all of its share."""
    expected = min(guess * (backlog.saved * 64 // backlog.guessed) // 64, gain * GUESS_UNIT)
    backlog.regret = min(backlog.regret + expected * (price // (GUESS_UNIT * gain)), cells)
    return backlog.regret == cells


@kernel
def note_pass(backlog: Backlog, guess: int, saved: int) -> None:
    """Even where nothing was saved for long, a pass is still expected to save a part of its guess."""
    backlog.regret = 0
    backlog.guessed = max(backlog.guessed + guess - (backlog.guessed >> _FORGETTING), GUESS_UNIT)
    backlog.saved += saved * GUESS_UNIT - (backlog.saved >> _FORGETTING)
    backlog.saved = min(max(backlog.saved, backlog.guessed >> 3), backlog.guessed << 6)
