"""Blame and search of whole repositories, beside git's own commands."""

import argparse
import json
import random
import re
import resource
import statistics
import subprocess
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from .last_change import GITS, OURS
from .process import median_seconds

SOURCE_ENDINGS = (".py", ".go", ".c", ".h", ".y", ".l", ".rs", ".js")
MOST_EDITED = 10
_FUNCTION = re.compile(r"(?m)^(?: *def |func (?:\([^)]*\) )?|(?:static )?\w+[ *]+)(\w{6,})\(")


def _output(repository: Path, *command: str) -> str:
    done = subprocess.run(command, cwd=repository, stdin=subprocess.DEVNULL, capture_output=True, check=True)
    return done.stdout.decode(errors="replace")


def source_files(repository: Path, commit: str = "HEAD") -> list[str]:
    paths = _output(repository, "git", "ls-tree", "-r", "-z", "--name-only", commit).split("\0")
    return [path for path in paths if path.endswith(SOURCE_ENDINGS)]


def _processor_seconds(job: Callable[[], object]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    job()
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def _peak_megabytes(repository: Path, command: Sequence[str]) -> float:
    """Of all the processes together, git's too, sampled as often as `ps` can."""
    peak, quiet = 0, subprocess.DEVNULL
    with subprocess.Popen(command, cwd=repository, stdin=quiet, stdout=quiet, start_new_session=True) as process:
        while process.poll() is None:
            sizes = subprocess.run(["ps", "-o", "rss=", "-g", str(process.pid)], capture_output=True).stdout
            peak = max(peak, sum(map(int, sizes.split())))
    return peak / 1024


def _blame_all(repository: Path, commit: str, repeat: int) -> tuple[float, float]:
    files = source_files(repository, commit)
    command = [*OURS, "--format=json", commit, "--", *files]
    jobs = (
        partial(_output, repository, *command),
        lambda: [_output(repository, *GITS, "--porcelain", commit, "--", file) for file in files],
    )
    rounds = [list(map(_processor_seconds, jobs)) for _ in range(repeat)]
    ours, gits = map(statistics.median, zip(*rounds, strict=True))
    commits = int(_output(repository, "git", "rev-list", "--count", commit))
    times = f"bdiff {ours:.2f} s, git {gits:.2f} s ({ours / gits:.2f} times)"
    print(f"  {len(files)} files, {commits:,} commits: {times}, {_peak_megabytes(repository, command):.0f} MB")
    return ours, gits


def folder(repository: Path, arguments: argparse.Namespace) -> None:
    """Processor time of one blame of all source files and of git's loop, now and at a tenth of the commits."""
    commits = _output(repository, "git", "rev-list", "--topo-order", "HEAD").split()
    now, then = (_blame_all(repository, one, arguments.repeat) for one in (commits[0], commits[-len(commits) // 10]))
    print(
        f"  from the one to the other, bdiff's time grows {now[0] / then[0]:.1f} times and git's {now[1] / then[1]:.1f}"
    )


def one_file(repository: Path, arguments: argparse.Namespace) -> None:
    """The time of a blame of each of the most edited source files."""
    edits = Counter(_output(repository, "git", "log", "--format=", "--name-only", "--no-renames").splitlines())
    ratios = []
    for file in sorted(source_files(repository), key=lambda file: -edits[file])[:MOST_EDITED]:
        jobs = [partial(_output, repository, *tool, "--porcelain", file) for tool in (OURS, GITS)]
        ours, gits = median_seconds(jobs, arguments.repeat)
        ratios.append(ours / gits)
        print(f"  {file}: bdiff {ours:.3f} s, git {gits:.3f} s ({ours / gits:.2f} times)")
    print(f"  median: {statistics.median(ratios):.2f} times git's")


def search(repository: Path, arguments: argparse.Namespace) -> None:
    """`log -S` for names of functions."""
    texts = ((repository / file).read_text(errors="replace") for file in source_files(repository))
    names = sorted({name for text in texts for name in _FUNCTION.findall(text)})
    ratios, counts = [], Counter[str]()
    for name in random.Random(arguments.seed).sample(names, arguments.names):
        ours = partial(_output, repository, *OURS[:-1], "log", "--format=json", "-S", name)
        gits = partial(_output, repository, "git", "log", "--no-renames", "--format=%H", "-S", name)
        listed, expected = {json.loads(line)["id"] for line in ours().splitlines()}, set(gits().split())
        counts.update(listed=len(expected), missing=len(expected - listed), more=len(listed - expected))
        seconds = median_seconds([ours, gits], arguments.repeat)
        ratios.append(seconds[0] / seconds[1])
    found = "git lists {listed} commits; bdiff lacks {missing} of them, and has {more} more".format_map(counts)
    print(f"  {found}. Time: median {statistics.median(ratios):.2f} times git's, at most {max(ratios):.2f}")


def main() -> None:
    parts = {part.__name__.replace("_", "-"): part for part in (folder, one_file, search)}
    parser = argparse.ArgumentParser(prog="python -m bench.repository", description=__doc__)
    parser.add_argument("repositories", nargs="+", type=Path)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--repeat", type=int, default=3)
    parser.add_argument("--names", type=int, default=10, help="of functions to search for in each repository")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    for repository in arguments.repositories:
        for name in [arguments.only] if arguments.only else parts:
            print(f"{repository.name}, {name}:", flush=True)
            parts[name](repository, arguments)


if __name__ == "__main__":
    main()
