"""Check a history's passages against its versions and their blames, and time `log --passages` beside `log`."""

import argparse
import random
import sys
import tempfile
from collections import Counter
from pathlib import Path

import bdiff
from bdiff.report import PassageLife, blame, passages

from .process import measure

CHECKED_VERSIONS = 10


def present_sizes(lives: list[PassageLife], number: int) -> Counter[int]:
    """By the version that wrote them."""
    sizes = Counter[int]()
    for life in lives:
        if life.is_in(number):
            sizes[life.version] += len(life.text)
    return sizes


def credited_sizes(versions: object, number: int) -> Counter[int]:
    sizes = Counter[int]()
    for start, end, version in blame(versions, at=number, by="most").spans:
        sizes[version] += end - start
    return sizes


def _check(path: Path, seed: int) -> None:
    with bdiff.read_history(path) as history:
        lives, numbers = list(passages(history)), range(len(history))
        numbers = sorted(random.Random(seed).sample(numbers, min(CHECKED_VERSIONS, len(numbers))))
        sizes = {number: present_sizes(lives, number) for number in numbers}
        wrong = [k for k in numbers if sizes[k].total() != len(history[k]) or sizes[k] != credited_sizes(history, k)]
    print(f"{path.name}: {len(lives):,} passages; wrong at {len(wrong)} of {len(numbers)} versions", flush=True)


def _time(path: Path, repeat: int) -> None:
    log = [sys.executable, "-P", "-m", "bdiff", "log", str(path)]
    with tempfile.TemporaryDirectory() as folder:
        for form in "auto", "json":
            commands = [*log, f"--format={form}"], [*log, f"--format={form}", "--passages"]
            rounds = [[measure(command, Path(folder, "out")) for command in commands] for _ in range(repeat)]
            plain, own = (sorted(usages)[repeat // 2] for usages in zip(*rounds, strict=True))
            print(f"{path.name}, {form}: {own.seconds / plain.seconds:.2f} times the log's, {own.peak_bytes >> 20} MB")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.passages", description=__doc__)
    parser.add_argument("histories", nargs="+", type=Path)
    parser.add_argument("--time", type=int, default=0, metavar="ROUNDS", help="time them instead")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    for path in arguments.histories:
        _time(path, arguments.time) if arguments.time else _check(path, arguments.seed)


if __name__ == "__main__":
    main()
