"""Cut a history into batches, each of which one thread solves from a cold start.

The cuts depend on the lengths of the versions alone. So no script depends on how many threads there are, or on which
of them finishes first.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..align.packed import PackedVersions
from ..align.problem import Problem

# Where a batch ends. A cold start costs as much as some tens of later versions, so smaller batches waste time on
# those. Larger ones leave threads idle, and let a poor answer be carried on for longer.
BATCH_CHARACTERS, BATCH_VERSIONS = 3_000_000, 48
# Far into a history, a batch grows to 1/N of all before it, up to a limit. The last batch is then still a small part
# of the whole. With a higher limit, 100 M characters would not keep sixteen threads busy.
_GROWTH_DIVISOR, _MOST_BATCH_CHARACTERS = 4, 6_000_000
# Of long versions, a batch needs only this many, once it has so many characters. Otherwise the read-ahead would not
# hold a batch for each thread.
_LEAST_VERSIONS, _LONG_BATCH_CHARACTERS = 8, 16_000_000
# Exact scripts reuse no earlier answer, so their batches need only outweigh handing one to a thread.
EXACT_BATCH_CELLS = 1 << 30

# What a version counts for besides its own length. If these are too low, a batch of short versions takes far longer
# than the others. If they are too high, there are more cold starts than need be.
_FINAL_DIVISOR = 4  # its script grows with the final version, so it counts for a quarter of that
_VERSION_OVERHEAD = 256

# A batch goes to its thread in parts of about this size. Smaller parts cost more hand-overs, and larger ones memory.
_PART_BYTES = 4 << 20


class BatchPart(NamedTuple):
    """Versions of one batch."""

    packed: PackedVersions
    position: int  # the characters before them
    size: int  # the bytes that they and their scripts count for
    ends_batch: bool


def batch_parts(problem: Problem, packs: Iterable[PackedVersions], plain: bool) -> Iterator[BatchPart]:
    final_length, exact = len(problem.final), problem.effort == "exact"
    overhead = final_length // _FINAL_DIVISOR + _VERSION_OVERHEAD
    script_size = final_length + _VERSION_OVERHEAD if plain else overhead
    batch_size = EXACT_BATCH_CELLS // (final_length + _VERSION_OVERHEAD) if exact else BATCH_CHARACTERS
    position = characters = versions = 0
    for packed in packs:
        first, count, start = 0, len(packed.lengths), position
        for end, length in enumerate(packed.lengths, 1):
            characters, versions, position = characters + length + overhead, versions + 1, position + length
            least_versions = BATCH_VERSIONS if characters < _LONG_BATCH_CHARACTERS else _LEAST_VERSIONS
            filled = characters >= batch_size and (exact or versions >= least_versions)
            if filled or end == count or (end - first) * script_size >= _PART_BYTES:
                part = packed.cut(first, end)
                yield BatchPart(part, start, part.bounds[-1] - part.bounds[0] + (end - first) * script_size, filled)
                first, start = end, position
                if filled:
                    characters = versions = 0
                    if not exact:
                        batch_size = min(max(BATCH_CHARACTERS, position // _GROWTH_DIVISOR), _MOST_BATCH_CHARACTERS)
