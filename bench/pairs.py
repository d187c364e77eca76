"""Seeded pairs of large files, for the benchmark of patches and the tests."""

import itertools
import random
from pathlib import Path

BLOCKS = 256
INSERTS = 1024


def write_moved_pair(old: Path, new: Path, size: int) -> int:
    """Random bytes, with a quarter of the blocks swapped end for end and a thousandth of new bytes in small inserts.

    Returns how many bytes are new.
    """
    pick, block, insert = random.Random(size), size // BLOCKS, max(size // 1000 // INSERTS, 1)
    with open(old, "wb") as file:
        for _ in range(BLOCKS):
            file.write(pick.randbytes(block))
    order = list(range(BLOCKS))
    for number in pick.sample(range(BLOCKS // 4), BLOCKS // 8):
        order[number], order[-1 - number] = order[-1 - number], order[number]
    with open(old, "rb") as source, open(new, "wb") as file:
        for number in order:
            source.seek(number * block)
            cuts = [0, *sorted(pick.sample(range(block), INSERTS // BLOCKS)), block]
            for start, end in itertools.pairwise(cuts):
                file.write(source.read(end - start) + pick.randbytes(insert if end < block else 0))
    return insert * INSERTS
