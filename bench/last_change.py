"""`bdiff blame --line-porcelain` beside `git blame -w -M -C`: how often they agree, and their times."""

import argparse
import random
import re
import statistics
import subprocess
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from .process import median_seconds

OURS, GITS = [sys.executable, "-P", "-m", "bdiff", "blame"], ["git", "blame", "-w", "-M", "-C"]
LEAST_LETTERS, RANGE_LINES = 20, 10


class Blamed(NamedTuple):
    commit: str
    line_then: int
    number: int
    path: str
    text: str


def output(command: Sequence[str], file: Path) -> str:
    return subprocess.check_output([*command, file.name], cwd=file.parent).decode(errors="replace")


def blamed(tool: Sequence[str], file: Path, *flags: str) -> list[Blamed]:
    listing = output([*tool, "--line-porcelain", *flags], file)
    rows = re.findall(r"(?ms)^([0-9a-f]{40,}) (\d+) (\d+).*?^filename (.*?)\n\t(.*?)$", listing)
    return [Blamed(commit, int(then), int(number), *rest) for commit, then, number, *rest in rows]


def _agreement(files: Sequence[Path], shown: int, seed: int) -> None:
    others, total = [], 0
    for file in files:
        pairs = list(zip(blamed(OURS, file), blamed(GITS, file), strict=True))
        long = [pair for pair in pairs if sum(map(str.isalpha, pair[0].text)) >= LEAST_LETTERS]
        own = [(file, ours, gits) for ours, gits in long if ours.commit != gits.commit]
        print(f"{file.name}: the same commit for {1 - len(own) / len(long):.1%} of {len(long):,} lines")
        others, total = others + own, total + len(long)
    print(f"together: {1 - len(others) / total:.1%} of {total:,}")
    for file, ours, gits in random.Random(seed).sample(others, min(shown, len(others))):
        names = (f"{one.commit[:8]} {one.path}:{one.line_then}" for one in (ours, gits))
        print("{}:{}\tbdiff {}\tgit {}\t{}".format(file, ours.number, *names, ours.text.strip()))


def _times(files: Sequence[Path], repeat: int, ranges: int, seed: int) -> None:
    """Start-up is the time of `bdiff blame --help`."""
    to_git, parts, pick = [], [], random.Random(seed)
    for file in files:
        count = len(whole := blamed(OURS, file))
        firsts = [pick.randint(1, count - RANGE_LINES + 1) for _ in range(ranges)]
        flags = [(f"-L{first},+{RANGE_LINES}",) for first in firsts]
        for first, flag in zip(firsts, flags, strict=True):
            assert blamed(OURS, file, *flag) == whole[first - 1 : first - 1 + RANGE_LINES], flag
        commands = [[*GITS, "--line-porcelain"], *([*OURS, "--line-porcelain", *flag] for flag in [(), *flags])]
        start_up = partial(subprocess.check_output, [*OURS, "--help"])
        start, gits, ours, *few = median_seconds([start_up, *(partial(output, one, file) for one in commands)], repeat)
        to_git.append(ours / gits)
        parts += (own := [(seconds - start) / (ours - start) for seconds in few])
        times = f"git {gits:.2f} s, bdiff {ours:.2f} s ({ours / gits:.2f} times), start-up {start:.2f} s"
        print(f"{file.name}: {times}; past that, {RANGE_LINES} lines take {statistics.median(own):.2f} of the whole")
    print(f"together: {statistics.geometric_mean(to_git):.2f} times git's, and {statistics.median(parts):.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.last_change", description=__doc__)
    parser.add_argument("files", nargs="+", type=lambda name: Path(name).resolve())
    parser.add_argument("--show", type=int, default=0, metavar="N", help="list so many lines on which they differ")
    parser.add_argument("--repeat", type=int, default=5, help="0 leaves out the times")
    parser.add_argument("--ranges", type=int, default=11)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    _agreement(arguments.files, arguments.show, arguments.seed)
    if arguments.repeat:
        _times(arguments.files, arguments.repeat, arguments.ranges, arguments.seed)


if __name__ == "__main__":
    main()
