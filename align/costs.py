"""The cost model: B a block, 1 an insert or a delete, S a run of one op."""

import operator

from ..errors import BadInputError
from ..native import Struct, kernel

DEFAULT_B = 25
DEFAULT_S = 0
# The sweep keeps values up to B + 2S + 1 in one byte.
MAX_B = 200
MAX_S = 25

NO_SOURCE = -1


class Costs(Struct):
    block: int
    run: int


def checked_costs(B: int, S: int) -> tuple[int, int]:
    """B and S as plain ints, if they are supported."""
    for name, value, least, most in (("B", B, 1, MAX_B), ("S", S, 0, MAX_S)):
        if not hasattr(value, "__index__"):
            raise TypeError(f"{name} must be a whole number, not {value!r}")
        if not least <= value <= most:
            raise BadInputError(f"{name} must be from {least} to {most}, not {value}")
    return operator.index(B), operator.index(S)


def costs_or_defaults(B: int | None, S: int | None) -> tuple[int, int]:
    return checked_costs(DEFAULT_B if B is None else B, DEFAULT_S if S is None else S)


@kernel
def stays_in_block(block: int, run: int, inserts: int, deletes: int) -> bool:
    """Whether going on with so many deletes is possible, and costs no more than a new block."""
    return (deletes == 0) | ((deletes > 0) & (deletes + run * (1 + (inserts == 0)) <= block))


@kernel
def inner_gap_cost(block: int, run: int, inserts: int, deletes: int) -> int:
    """What it costs to get from one copy to the next, apart from 1 for each insert."""
    runs = (inserts > 0) + (deletes > 0)
    going_on, jumping = deletes + run * (runs + (runs > 0)), block + 2 * run * (inserts > 0)
    return going_on if stays_in_block(block, run, inserts, deletes) else jumping


@kernel
def gap_cost(costs: Costs, inserts: int, previous_end: int, source_start: int) -> int:
    """The same for a gap between two places of the past version. A place is NO_SOURCE at an end of the script."""
    if source_start == NO_SOURCE:
        return costs.run if inserts else 0
    if previous_end == NO_SOURCE:
        return costs.block + costs.run * (2 if inserts else 1)
    return inner_gap_cost(costs.block, costs.run, inserts, source_start - previous_end)
