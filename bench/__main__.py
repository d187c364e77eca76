"""Run bdiff and its peers on histories, and print quality, rate and memory: python -m bench [HISTORY...]"""

import argparse
import json
import shlex
import statistics
import sys
import tempfile
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

import bdiff
from bench.generated import Writer
from bench.peers import PEERS
from bench.process import measure
from bench.spread import spread_of

GENERATED = {"generated-short": (300, 5_000), "generated-long": (1500, 30_000)}  # versions, and their length


class Run(NamedTuple):
    cost: int | None  # of the spread
    rate: float  # characters a second
    peak_bytes: int


class Result(NamedTuple):
    tool: str
    share: float | None
    rate: float
    peak_bytes: int


class Case(NamedTuple):
    history: Path
    characters: int
    final_length: int
    spread: list[int]  # the versions on which quality is measured, and the slow tools run
    spread_history: Path
    spread_characters: int


def _save(versions: Iterable[str], path: Path) -> Path:
    with open(path, "w", encoding="ascii") as lines:
        lines.writelines(json.dumps(version) + "\n" for version in versions)
    return path


def _prepare(path: Path, spread_size: int, scratch: Path) -> Case:
    with bdiff.read_history(path) as history:
        spread = spread_of(len(history) - 1, spread_size)
        chosen = [str(past) for number, past in enumerate(history.pasts) if number in spread]
        saved = _save([*chosen, str(history.final)], scratch / "spread.jsonl")
        return Case(path, sum(map(len, history)), len(history.final), spread, saved, sum(map(len, chosen)))


def _run_bdiff(tool: list[str], flags: list[str], case: Case, arguments: argparse.Namespace, output: Path) -> Run:
    exact = "--exact" in flags
    command = [*tool, str(case.spread_history if exact else case.history), *flags]
    usage = measure([*command, "--B", str(arguments.B), "--S", str(arguments.S), "--format", "rle"], output)
    with open(output, encoding="ascii") as lines:
        scripts = (line for number, line in enumerate(lines) if exact or number in case.spread)
        cost = sum(bdiff.Script.parse(line, arguments.B, arguments.S).cost for line in scripts)
    return Run(cost, (case.spread_characters if exact else case.characters) / usage.seconds, usage.peak_bytes)


def _run_peer(name: str, case: Case, arguments: argparse.Namespace, output: Path) -> Run:
    command = [sys.executable, "-m", "bench.run_peer", name, str(case.spread_history)]
    usage = measure([*command, str(arguments.B), str(arguments.S)], output)
    seconds, *costs = output.read_text().split()
    return Run(sum(map(int, costs)) if costs else None, case.spread_characters / float(seconds), usage.peak_bytes)


def _read_and_hash(case: Case, arguments: argparse.Namespace, output: Path) -> Run:
    """No tool that looks at every character could be faster."""
    program = "import hashlib, sys, xxhash; hashlib.file_digest(open(sys.argv[1], 'rb'), xxhash.xxh3_64)"
    usage = measure([sys.executable, "-c", program, str(case.history)], output)
    return Run(None, case.characters / usage.seconds, usage.peak_bytes)


def _results(case: Case, arguments: argparse.Namespace, output: Path) -> list[Result]:
    this = [sys.executable, "-m", "bdiff"]
    bdiffs = {"bdiff": this} | ({"the other bdiff": shlex.split(arguments.against)} if arguments.against else {})
    tools = {
        " ".join([name, *flags]): partial(_run_bdiff, tool, flags)
        for name, tool in bdiffs.items()
        for flags in (["--fast"], [], ["-j1"], *[["--best"], ["--exact"]] * (tool is this))
    }
    peers = [peer for peer in PEERS if peer.suits(case.final_length) and not (peer.is_slow and arguments.quick)]
    tools |= {peer.name: partial(_run_peer, peer.name) for peer in peers} | {"read and hash": _read_and_hash}
    once = {"bdiff --exact", *(peer.name for peer in peers if peer.is_slow)}
    runs: dict[str, list[Run]] = {tool: [] for tool in tools}
    # In rounds, so that a change in the machine's speed falls on all tools alike.
    for round_number in range(arguments.repeat):
        for tool in (tool for tool in tools if not (round_number and tool in once)):
            runs[tool].append(tools[tool](case, arguments, output))
    inserts_only = (case.final_length + arguments.S) * len(case.spread)
    best_saving = inserts_only - (runs["bdiff --exact"][0].cost or 0)
    results = []
    for tool, (first, *others) in runs.items():
        share = None if first.cost is None else (inserts_only - first.cost) / best_saving if best_saving > 0 else 1
        _, rates, peaks = zip(first, *others, strict=True)
        results.append(Result(tool, share, statistics.median(rates), max(peaks)))
    return results


def _table(title: str, results: list[Result]) -> Table:
    table = Table("tool", title=Text(title), box=box.MARKDOWN, min_width=len(title))
    for heading in ("share", "M chars/s", "x rapidfuzz", "peak MB"):
        table.add_column(heading, justify="right")
    (unit,) = (result.rate for result in results if result.tool == "rapidfuzz")
    for tool, share, rate, peak in results:
        table.add_row(
            tool,
            "" if share is None else f"{share:.4f}",
            f"{rate / 1e6:.2f}",
            f"{rate / unit:.1f}",
            f"{peak / 1e6:.0f}",
        )
    return table


def _generate(scratch: Path) -> Iterator[Path]:
    for name, (versions, length) in GENERATED.items():
        yield _save(Writer(seed=1).history(versions, length), scratch / f"{name}.jsonl")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("histories", nargs="*", type=Path, help="default: generated ones")
    parser.add_argument("--against", metavar="BDIFF", help="the command of another bdiff, such as an earlier release")
    parser.add_argument("--B", type=int, default=25)
    parser.add_argument("--S", type=int, default=0)
    parser.add_argument("--spread", type=int, default=24, help="how many versions the peers and --exact get")
    parser.add_argument("--repeat", type=int, default=3, help="runs to take the median of")
    parser.add_argument("--quick", action="store_true", help="leave out the slow peers")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw share against rate")
    arguments = parser.parse_args()
    bdiff.diff("warm", "up")  # compiles, if that has not been done
    panels = {}
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        for path in arguments.histories or _generate(scratch):
            case = _prepare(path, arguments.spread, scratch)
            title = f"{path.name}: {case.characters / 1e6:.1f} M characters, B = {arguments.B}, S = {arguments.S}"
            results = _results(case, arguments, scratch / "output")
            Console().print(_table(title, results))
            panels[title] = [(result.tool, result.share, result.rate) for result in results]
    if arguments.plot:
        from bench.plot import save_plot

        save_plot(panels, arguments.plot)


if __name__ == "__main__":
    main()
