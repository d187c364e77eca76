"""How many characters blame gets right where the true origins are known, beside `git blame -M -C`.

Run as `python -m bench.blame`. With histories as arguments, it instead times blame and the history report, and with
`--git FILE` it times blame beside git's.
"""

import argparse
import json
import re
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from bdiff.report import blame
from bench.authored import authored_history
from bench.process import measure

SETTINGS = {  # the size of the vocabulary, the sentences in a line, and the part of the edits that are vandalism
    "Paragraphs, 4,000 words": (4000, 4, 0.08),
    "Paragraphs, 60 words": (60, 4, 0.08),
    "A sentence a line, 4,000 words": (4000, 1, 0.08),
    "The same without vandalism": (4000, 1, 0.0),
}


def by_bdiff(texts: Sequence[str]) -> list[int]:
    return [version for start, end, version in blame(texts).spans for _ in range(start, end)]


def by_git(texts: Sequence[str]) -> list[int]:
    """Each commit's subject is its version's number."""
    commits = "".join(
        f"commit refs/heads/main\ncommitter bench <> {number} +0000\ndata {len(str(number))}\n{number}\n"
        f"M 100644 inline page\ndata {len(text.encode())}\n{text}\n"
        for number, text in enumerate(texts)
    )
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["git", "init", "-q", "--bare", folder], check=True)
        subprocess.run(["git", "fast-import", "--quiet"], input=commits.encode(), cwd=folder, check=True)
        command = ["git", "blame", "-M", "-C", "--line-porcelain", "main", "--", "page"]
        lines = re.findall(
            r"^summary (\d+)$.*?^\t(.*?\n)", subprocess.check_output(command, cwd=folder).decode(), re.M | re.S
        )
    return [int(number) for number, line in lines for _ in line][: len(texts[-1])]


def part_right(found: Sequence[int], truth: Sequence[int]) -> float:
    return sum(one == other for one, other in zip(found, truth, strict=True)) / len(truth)


def _accuracy(seeds: int, versions: int) -> None:
    print("| text | bdiff, mean | bdiff, worst | git, mean | git, best |\n| --- | --- | --- | --- | --- |")
    for name, setting in SETTINGS.items():
        ours, gits = [], []
        for seed in range(seeds):
            pages = list(authored_history(seed, versions, *setting))
            texts = [page.text for page in pages]
            ours.append(part_right(by_bdiff(texts), pages[-1].origins))
            gits.append(part_right(by_git(texts), pages[-1].origins))
        figures = statistics.mean(ours), min(ours), statistics.mean(gits), max(gits)
        print(f"| {name} | {' | '.join(f'{figure:.1%}' for figure in figures)} |")


def _timing(history: str, repeat: int) -> None:
    jobs = {"main job": [history], "report": [history, "--format", "report"], "blame": ["blame", history]}
    with tempfile.TemporaryDirectory() as folder:
        rounds = [
            [measure([sys.executable, "-m", "bdiff", *job], Path(folder, "output")) for job in jobs.values()]
            for _ in range(repeat + 1)
        ][1:]  # the first may compile
    print(f"| {history} | seconds | against the main job | peak MB |\n| --- | --- | --- | --- |")
    seconds = [statistics.median(usage.seconds for usage in usages) for usages in zip(*rounds, strict=True)]
    for name, time, usages in zip(jobs, seconds, zip(*rounds, strict=True), strict=True):
        print(
            f"| {name} | {time:.2f} | {time / seconds[0]:.2f} | {max(usage.peak_bytes for usage in usages) / 1e6:.0f} |"
        )


def _timing_in_git(file: str, repeat: int) -> None:
    path = Path(file).resolve()
    ours = [sys.executable, "-m", "bdiff", "blame", "--git", str(path), "--by", "most", "--format", "json"]
    gits = ["git", "-C", str(path.parent), "blame", "-M", "-C", "--", path.name]
    merges = subprocess.check_output(["git", "rev-list", "--merges", "HEAD"], cwd=path.parent, text=True).split()
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "output")
        rounds = [[measure(command, output) for command in (gits, ours)] for _ in range(repeat + 1)][1:]
        spans = list(map(json.loads, output.read_text().splitlines()))
    git_seconds, seconds = (
        statistics.median(usage.seconds for usage in usages) for usages in zip(*rounds, strict=True)
    )
    merged = sum(span["end"] - span["start"] for span in spans if span["id"] in merges) / spans[-1]["end"]
    print(f"{file}: {seconds:.2f} s, {seconds / git_seconds:.1f} times git's; {merged:.2%} of the text goes to merges")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.blame", description=__doc__)
    parser.add_argument("histories", nargs="*")
    parser.add_argument("--git", action="append", default=[], metavar="FILE")
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--versions", type=int, default=300)
    parser.add_argument("--repeat", type=int, default=5)
    arguments = parser.parse_args()
    for history in arguments.histories:
        _timing(history, arguments.repeat)
    for file in arguments.git:
        _timing_in_git(file, arguments.repeat)
    if not (arguments.histories or arguments.git):
        _accuracy(arguments.seeds, arguments.versions)


if __name__ == "__main__":
    main()
