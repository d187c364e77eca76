"""Give mutated input to one of bdiff's parsers: BDIFF_CHECK_BOUNDS=1 python -m bench.fuzz READER [--seconds T]

It stops at a hang, at the cap on memory, or at any exception but bad input, and names the seed that repeats it.
"""

import argparse
import contextlib
import faulthandler
import itertools
import random
import resource
import sys
import time
import warnings
from collections.abc import Callable, Sequence
from functools import partial

from bdiff import BadInputError
from bench.fuzz_targets import TARGETS

_MUTANTS_OF_EACH, _HANG_SECONDS, _MOST_BYTES = 40, 20, 4 << 30


def _mutated(pick: random.Random, data: bytes, tokens: Sequence[bytes]) -> bytes:
    mutant = bytearray(data)
    for _ in range(pick.choice([1, 1, 2, 5])):
        at, other = pick.randint(0, pick.choice([min(len(mutant), 24), len(mutant)])), pick.randint(0, len(mutant))
        put = pick.choice(
            [
                pick.randbytes(1),
                pick.randbytes(1),
                *pick.choices(tokens, k=2),
                mutant[other : other + pick.choice([9, 90])],
                b"",
                pick.choice(tokens) * pick.choice([2, 70, 3000]),
            ]
        )
        mutant[at : at + pick.choice([len(put), len(put), len(put), 0, 1, len(mutant)])] = put
    return bytes(mutant)


def refusals(reader: str, pick: random.Random, before_each: Callable[[], None] = lambda: None) -> int:
    """Of so many mutants of one sound input."""
    data, tokens, read = TARGETS[reader](pick)
    accepted = 0
    for _ in range(_MUTANTS_OF_EACH):
        before_each()
        with contextlib.suppress(BadInputError), warnings.catch_warnings(action="ignore"):
            read(_mutated(pick, data, tokens))
            accepted += 1
    return _MUTANTS_OF_EACH - accepted


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.fuzz", description=__doc__)
    parser.add_argument("reader", choices=TARGETS)
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--seed", type=int, default=0, help="the first one")
    arguments = parser.parse_args()
    for seed in range(-8, 0):
        refusals(arguments.reader, random.Random(seed))  # any compiling happens here
    resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
    watch = partial(faulthandler.dump_traceback_later, _HANG_SECONDS, exit=True)
    end, refused, slowest = time.monotonic() + arguments.seconds, 0, 0.0
    for count, seed in enumerate(itertools.count(arguments.seed), 1):
        started = time.monotonic()
        print(f"--seed {seed}", end=" \r", file=sys.stderr, flush=True)  # a hang ends it with no chance to say
        refused += refusals(arguments.reader, random.Random(seed), watch)
        slowest = max(slowest, time.monotonic() - started)
        if time.monotonic() > end:
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
            print(f"{count * _MUTANTS_OF_EACH:,} inputs, {refused:,} refused; peak {peak} MB")
            print(f"the slowest {_MUTANTS_OF_EACH} took {slowest:.1f} s")
            return


if __name__ == "__main__":
    main()
