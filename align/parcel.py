"""Consecutive versions in one buffer, and the kernel that takes them all the way to their scripts."""

import itertools
from array import array
from collections.abc import Sequence
from typing import NamedTuple

from bdiff.align.answer import cost_of
from bdiff.align.carry import copy_progress
from bdiff.align.decode import BYTES, UTF8, decode
from bdiff.align.memory import Memory, free_slot, held_in, make_recent, recall_answer, store_answer, text_of
from bdiff.align.search import Search, solve
from bdiff.align.symbols import Text
from bdiff.align.write import longest_script, write_script
from bdiff.native import I64, U8, Record, entry
from bdiff.native.vector import part

NEWLINE = ord("\n")


class Parcel(NamedTuple):
    data: bytes
    spelling: int
    bounds: Sequence[int]  # each version's start and end in `data`, in turn
    lengths: Sequence[int]  # in symbols

    def cut(self, first: int, end: int) -> "Parcel":
        return Parcel(self.data, self.spelling, self.bounds[2 * first : 2 * end], self.lengths[first:end])


def spelled(text: Text) -> bytes:
    return text if isinstance(text, bytes) else text.encode(errors="surrogatepass")


def parcel_of(texts: Sequence[Text]) -> Parcel:
    records = list(map(spelled, texts))
    places = itertools.pairwise(itertools.accumulate(map(len, records), initial=0))
    bounds = array("q", itertools.chain.from_iterable(places))
    return Parcel(b"".join(records), BYTES if isinstance(texts[0], bytes) else UTF8, bounds, list(map(len, texts)))


class Delivery(Record):
    """A line for each version solved, and its cost."""

    lines: U8
    costs: I64
    plain: int  # whether each op is a letter of its own
    size: int = 0


@entry
def solve_parcel(
    search: Search, memory: Memory, data: U8, spelling: int, bounds: I64, digests: I64, delivery: Delivery
) -> int:
    """Solve versions until they end or the delivery is full, and return how many. They must be valid."""
    alignment = search.alignment
    costs, final = alignment.costs, alignment.final
    delivery.size = 0
    for k in range(min(len(digests), len(delivery.costs))):
        if len(delivery.lines) - delivery.size < longest_script(len(final)):
            return k
        slot = free_slot(memory)
        held = held_in(memory, slot)
        held.length = decode(data, bounds[2 * k], bounds[2 * k + 1], spelling, held.symbols, True)
        if recall_answer(memory, digests[k], held, final):
            cost = cost_of(costs, held.progress.copies, len(final))
        else:
            recent, spare = held_in(memory, memory.recent), held_in(memory, memory.spare)
            alignment.past = text_of(held)
            spare_past = part(spare.symbols, 0, 0 if memory.spare == memory.recent else spare.length)
            cost = solve(search, text_of(recent), recent.progress, spare_past, spare.progress)
            copy_progress(held.progress, search.progress)
            store_answer(memory, digests[k], held.progress)
        search.passes.budget.position += held.length
        make_recent(memory, slot, len(final) + costs.run - cost)
        end = write_script(delivery.lines, delivery.size, costs, held.progress.copies, len(final), delivery.plain != 0)
        delivery.lines[end], delivery.size, delivery.costs[k] = NEWLINE, end + 1, cost
    return min(len(digests), len(delivery.costs))
