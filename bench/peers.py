"""Other tools, each with its matches turned into the cheapest script that uses them."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from rapidfuzz.distance import Indel

Copy = tuple[int, int, int]  # where it starts in the final version and in the past one, and its length


class Peer(NamedTuple):
    name: str
    run: Callable[[str, str], Any]  # only this is timed
    copies: Callable[[Any], Iterable[Copy]]


def _equal_opcodes(opcodes: Any) -> Iterable[Copy]:
    return ((op.dest_start, op.src_start, op.src_end - op.src_start) for op in opcodes if op.tag == "equal")


PEERS = [Peer("rapidfuzz", Indel.opcodes, _equal_opcodes)]


def cheapest_cost(copies: Iterable[Copy], final_length: int, B: int, S: int) -> int:
    """Each copy goes on from the one before it, or starts a block after the best earlier choice, or is left out."""
    best = 0  # the best gain of a script that ends with an earlier copy, or with none
    last: tuple[int, int, int] | None = None  # the ends of the previous copy, and the best gain that ends with it
    for column, origin, length in copies:
        gain = best - B - (2 * S if column else S)
        if last is not None:
            inserts, deletes = column - last[0], origin - last[1]
            gain = max(gain, last[2] - B - (2 * S if inserts else 0))
            if deletes >= 0:
                runs = (inserts > 0) + (deletes > 0)
                gain = max(gain, last[2] - deletes - S * (runs + (runs > 0)))
        last = column + length, origin + length, gain + length
        best = max(best, last[2])
    ending = S if final_length else 0
    if last is not None and last[0] == final_length:
        return final_length - max(last[2], best - ending)
    return final_length - best + ending
