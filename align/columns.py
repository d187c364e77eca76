"""One column of the sweep's recurrence, which `sweep` states, over a striped window.

A lane's cells follow each other from vector to vector, so deletes run along a lane as the loop goes. Deletes that run
on into the next lane are known only when the column ends. Going round again for those, as Farrar does, is a loop whose
length cannot be predicted. Instead they are a *carry*, which the next column applies as it reads each cell. So a stored
cell can be lower than its true value, until `apply_carry`.
"""

from ..native import U8, kernel
from ..native.vector import (
    LANES,
    Vector,
    fills_one_register,
    larger,
    load,
    minus,
    plus,
    settled,
    shift_up,
    splat,
    spread_up,
    store,
    where_equal,
)


@kernel
def _cell(codes: Vector, wanted: Vector, diagonal: Vector, above: Vector) -> Vector:
    matches = where_equal(codes, wanted, splat(255), splat(0))
    return larger((diagonal - matches) & matches, above)


@kernel
def _store_pair(heights: U8, at: int, first: Vector, second: Vector, left: Vector) -> Vector:
    """Store two vectors with their deletes, and return the second."""
    one = splat(1)
    stored = larger(first, minus(left, one))
    store(heights, at, stored)
    if fills_one_register():  # then the wait for `left` is the limit, and it is worth more steps to wait only once
        left = larger(settled(larger(second, minus(first, one))), minus(left, splat(2)))
    else:
        left = larger(second, minus(stored, one))
    store(heights, at + LANES, left)
    return left


@kernel
def plain_column(
    before: U8, heights: U8, codes: U8, code: int, drop: int, carry: Vector, block: int
) -> tuple[Vector, Vector]:
    """One column with S = 0, which may be done in place. Returns each lane's best value, and the next carry.

    `carry` has, for each lane, the true height of the cell before its first.
    """
    size, one, wanted, lowering = len(heights), splat(1), splat(code), splat(drop)
    best = left = splat(0)
    diagonal = carry = minus(carry, lowering)
    carried = min(size, (block + 1) // 2 * 2 * LANES)  # no carry outlasts B deletes
    for at in range(0, carried, 2 * LANES):
        above = larger(minus(load(before, at), lowering), minus(carry, one))
        first = _cell(load(codes, at), wanted, diagonal, above)
        carry = minus(carry, splat(2))
        diagonal = larger(minus(load(before, at + LANES), lowering), carry)
        second = _cell(load(codes, at + LANES), wanted, above, diagonal)
        best, left = larger(best, larger(first, second)), _store_pair(heights, at, first, second, left)
    for at in range(carried, size, 2 * LANES):
        above = minus(load(before, at), lowering)
        first = _cell(load(codes, at), wanted, diagonal, above)
        diagonal = minus(load(before, at + LANES), lowering)
        second = _cell(load(codes, at + LANES), wanted, above, diagonal)
        best, left = larger(best, larger(first, second)), _store_pair(heights, at, first, second, left)
    return best, spread_up(shift_up(left), size // LANES, block + 1)


@kernel
def column_with_runs(
    matchable: U8, inserting: U8, codes: U8, code: int, drop: int, carry: Vector, new_block: int, block: int, run: int
) -> tuple[Vector, Vector]:
    """One column with S > 0, where a new block starts at `new_block`. Returns each lane's best M, and the next carry.

    `carry` has, for each lane, the X of its first cell by way of deletes from earlier lanes.
    """
    size, zero, one, run_cost, wanted, lowering = (
        len(matchable),
        splat(0),
        splat(1),
        splat(run),
        splat(code),
        splat(drop),
    )
    floor, step = splat(new_block + drop), splat(1 - drop)
    best = delete = zero
    diagonal = larger(
        shift_up(larger(load(matchable, size - LANES), minus(carry, splat(min(size // LANES - 1, 255))))), floor
    )
    for at in range(0, size, LANES):
        match = where_equal(load(codes, at), wanted, plus(diagonal, step), zero)
        insert = minus(load(inserting, at), lowering)
        diagonal = larger(load(matchable, at), larger(carry, floor))
        carry, best = minus(carry, one), larger(best, match)
        store(inserting, at, larger(insert, minus(match, run_cost)))
        store(matchable, at, larger(match, minus(larger(insert, delete), run_cost)))
        delete = minus(larger(delete, minus(larger(match, insert), run_cost)), one)
    return best, spread_up(shift_up(minus(delete, run_cost)), size // LANES, block)


@kernel
def apply_carry(heights: U8, carry: Vector) -> None:
    """Make the stored cells true. `carry` is what reaches each lane's first cell."""
    for at in range(0, min(len(heights), 256 * LANES), LANES):
        store(heights, at, larger(load(heights, at), carry))
        carry = minus(carry, splat(1))
