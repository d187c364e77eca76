import io
import random

from bdiff.delta.vcdiff.source_buffer import Sizes
from bdiff.delta.vcdiff.writer import PatchForm, patch_parts
from bdiff.stream.io.inputs import Stored
from bench.generated import Writer


def content(pick, size):
    kind = pick.choice(["random", "words", "two letters", "periodic", "runs"])
    if kind == "random":
        return pick.randbytes(size)
    if kind == "words":
        return Writer(pick.random(), vocabulary=40).prose(size).encode()
    if kind == "two letters":
        return bytes(pick.choices(b"ab", k=size))
    if kind == "periodic":
        return (pick.randbytes(pick.randint(1, 70)) * size)[:size]
    return b"".join(pick.randbytes(1) * pick.choice([1, 3, 4, 9, 200]) for _ in range(size // 30))[:size]


def edited_pair(pick, size):
    old = b"".join(content(pick, pick.randint(0, size)) for _ in range(pick.randint(0, 4)))
    new = bytearray(old)
    for _ in range(pick.randint(0, 20)):
        at, start = pick.randint(0, len(new)), pick.randint(0, len(new))
        length = pick.choice([1, 2, 5, 18, 60, size // 4])
        put = pick.choice([b"", content(pick, length), new[start : start + length], old[start : start + length]])
        new[at : at + pick.choice([0, 1, length])] = put
    return old, bytes(new)


def patch_in_windows(old, new, block, segment=1 << 30, **form):
    """With limits so small that a small pair meets them all."""
    sizes = Sizes(block, 4 * block + 1024, max(segment, 3 * block))
    return b"".join(
        patch_parts(Stored(io.BytesIO(old), 0, len(old)), [new], lambda count: None, sizes, PatchForm(**form))
    )


def noise(seed, size):
    return random.Random(seed).randbytes(size)
