"""Time the coloured view: python -m bench.reviewing [REPOSITORY] [--delta DELTA]

It draws hard pairs and a lock file. In a repository it also takes the time to the first screen of a long range, and
with delta the processor time for a long log. Run it where bdiff is installed, not in a checkout's .venv.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from bench.changes import hard_pairs, lock_file
from bench.process import median_seconds
from bench.show import SHOW

COLOURED = [*SHOW, "--color", "always"]
_START = partial(subprocess.run, [sys.executable, "-c", "pass"])
_PAIR_SIZE, _LOCK_SIZE, _FIRST_ROWS = 500_000, 2_000_000, 50


def _pairs(folder: Path, repeat: int) -> None:
    print("| pair | seconds | times Python's start |\n| --- | --- | --- |")
    lock = {"package-lock.json": (lock_file(_LOCK_SIZE, 0), lock_file(_LOCK_SIZE, 1))}
    for name, texts in (hard_pairs(_PAIR_SIZE) | lock).items():
        files = [folder / f"{side}-{name}" for side in ("old", "new")]
        for file, text in zip(files, texts, strict=True):
            file.write_text(text, encoding="utf-8")
        draw = partial(subprocess.run, [*COLOURED, *files], stdout=subprocess.DEVNULL, check=True)
        ours, start = median_seconds([draw, _START], repeat)
        print(f"| {name} | {ours:.2f} | {ours / start:.0f} |", flush=True)


def _read_first_screen(repository: Path, commits: str) -> None:
    with subprocess.Popen([*COLOURED, commits], cwd=repository, stdout=subprocess.PIPE) as run:
        rows = (row for row in run.stdout if "│".encode() in row)
        if sum(1 for _ in zip(range(_FIRST_ROWS), rows, strict=False)) < _FIRST_ROWS:
            sys.exit(f"{commits} has too few rows")
        run.kill()


def _processor_seconds(command: list[str], patch: Path) -> float:
    with open(patch, "rb") as source:
        _, status, usage = os.wait4(subprocess.Popen(command, stdin=source, stdout=subprocess.DEVNULL).pid, 0)
    if status:
        sys.exit(f"{command} failed")
    return usage.ru_utime + usage.ru_stime


def _log(arguments: argparse.Namespace, patch: Path) -> None:
    patch.write_bytes(subprocess.check_output(["git", "log", "-p", "-200"], cwd=arguments.repository))
    commands = [arguments.delta, "--no-gitconfig", "--paging", "never"], COLOURED, [*COLOURED, "--no-syntax"]
    rounds = [[_processor_seconds(command, patch) for command in commands] for _ in range(arguments.repeat)]
    theirs, ours, plain = map(statistics.median, zip(*rounds, strict=True))
    print(
        f"The log: delta {theirs:.2f} s, bdiff {ours / theirs:.2f} times that, or {plain / theirs:.2f} with no syntax"
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.reviewing", description=__doc__)
    parser.add_argument("repository", nargs="?", type=Path)
    parser.add_argument("--range", default="HEAD~300..HEAD", help="the commits whose first screen is timed")
    parser.add_argument("--delta", help="the command of delta")
    parser.add_argument("--repeat", type=int, default=5, help="runs to take the median of")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if arguments.repository:
            first = partial(_read_first_screen, arguments.repository, arguments.range)
            ours, start = median_seconds([first, _START], 3 * arguments.repeat)
            print(f"The first {_FIRST_ROWS} rows take {ours:.2f} s, {ours / start:.0f} times Python's start")
            if arguments.delta:
                _log(arguments, Path(folder, "log.patch"))
        _pairs(Path(folder), arguments.repeat)


if __name__ == "__main__":
    main()
