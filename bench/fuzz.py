"""Give mutated input to a reader of patches: BDIFF_CHECK_BOUNDS=1 python -m bench.fuzz READER [--seconds T]

It stops at the first outcome that is neither a result nor a PatchError, and names the seed that repeats it.
"""

import argparse
import contextlib
import faulthandler
import io
import itertools
import random
import resource
import time

from bdiff.delta import PatchError, apply_patch, make_patch, make_patch_from_signature, make_signature
from bench.generated import Writer

_MUTANTS_OF_EACH, _HANG_SECONDS, _MAX_SIZE = 40, 60, 1 << 26
_EXTREMES = b"\0", b"\xff" * 4, b"\xff" * 9, b"\x7f\xff\xff\xff", b"\x80", b"\x01\0\0\0", b"\x00\x01"


def _pair(pick: random.Random) -> tuple[bytes, bytes]:
    size = pick.choice([0, 30, 1000, 20_000])
    old = pick.choice(
        [pick.randbytes(size), Writer(pick.randrange(99)).prose(size).encode(), bytes(size), b"ab" * size]
    )
    starts = (pick.randint(0, len(old)) for _ in range(pick.randint(0, 20)))
    return old, b"".join(old[at : at + pick.randint(0, size)] + b"new words " * pick.randint(0, 3) for at in starts)


def _mutated(pick: random.Random, data: bytes) -> bytes:
    mutant = bytearray(data)
    for _ in range(pick.choice([1, 1, 2, 5])):
        at, other = pick.randint(0, pick.choice([min(len(mutant), 24), len(mutant)])), pick.randint(0, len(mutant))
        put = pick.choice(
            [pick.randbytes(1), pick.randbytes(1), pick.choice(_EXTREMES), mutant[other : other + 9], b""]
        )
        mutant[at : at + pick.choice([len(put), len(put), len(put), 0, 1, len(mutant)])] = put
    return bytes(mutant)


def _refusals(reader: str, pick: random.Random) -> int:
    old, new = _pair(pick)
    kind = {"hash": pick.choice(["blake2", "md4"]), "rollsum": pick.choice(["rabinkarp", "rollsum"])}
    data = make_signature(old, block_size=pick.choice([1, 7, 64, 700]), **kind)
    if reader == "delta":
        data = pick.choice([make_patch_from_signature(data, new), make_patch(old, new, format="rdiff")])
    elif reader == "vcdiff":
        data = make_patch(old, new, **pick.choice([{}, {"format": "rfc3284"}, {"compress": True}]))
    accepted = 0
    for _ in range(_MUTANTS_OF_EACH):
        mutant = pick.choice([bytes, io.BytesIO])(_mutated(pick, data))
        with contextlib.suppress(PatchError):
            if reader == "signature":
                make_patch_from_signature(mutant, new, format=pick.choice(["rdiff", "vcdiff"]))
            else:
                apply_patch(old, mutant, max_size=_MAX_SIZE)
            accepted += 1
    return _MUTANTS_OF_EACH - accepted


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.fuzz", description=__doc__)
    parser.add_argument("reader", choices=("signature", "delta", "vcdiff"))
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--seed", type=int, default=0, help="the first one")
    arguments = parser.parse_args()
    _refusals(arguments.reader, random.Random(-1))  # any compiling happens here
    end, refused, slowest = time.monotonic() + arguments.seconds, 0, 0.0
    for count, seed in enumerate(itertools.count(arguments.seed), 1):
        faulthandler.dump_traceback_later(_HANG_SECONDS, exit=True)
        started = time.monotonic()
        try:
            refused += _refusals(arguments.reader, random.Random(seed))
        except BaseException as error:
            error.add_note(f"--seed {seed} repeats this")
            raise
        slowest = max(slowest, time.monotonic() - started)
        if time.monotonic() > end:
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
            print(f"{count * _MUTANTS_OF_EACH:,} inputs, {refused:,} refused; peak {peak} MB")
            print(f"the slowest {_MUTANTS_OF_EACH} took {slowest:.1f} s")
            return


if __name__ == "__main__":
    main()
