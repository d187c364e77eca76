"""Run bdiff and its peers on histories, and print quality, rate and memory: python -m bench [HISTORY...]"""

import argparse
import json
import statistics
import sys
import tempfile
from collections.abc import Iterable, Iterator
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

GENERATED = {"generated-short": (300, 5_000), "generated-long": (1500, 30_000)}  # versions, and their length


class Result(NamedTuple):
    tool: str
    cost: int  # of the spread
    rate: float  # characters a second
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
        pasts = len(history) - 1
        spread = sorted({(2 * k + 1) * pasts // (2 * spread_size) for k in range(spread_size)})
        chosen = [str(past) for number, past in enumerate(history.pasts) if number in spread]
        saved = _save([*chosen, str(history.final)], scratch / "spread.jsonl")
        return Case(path, sum(map(len, history)), len(history.final), spread, saved, sum(map(len, chosen)))


def _run_bdiff(case: Case, flags: list[str], arguments: argparse.Namespace, output: Path) -> Result:
    exact = "--exact" in flags
    command = [sys.executable, "-m", "bdiff", str(case.spread_history if exact else case.history), *flags]
    command += ["--B", str(arguments.B), "--S", str(arguments.S)]
    runs = [measure(command, output) for _ in range(1 if exact else arguments.repeat)]
    with open(output, encoding="ascii") as lines:
        scripts = (line for number, line in enumerate(lines) if exact or number in case.spread)
        cost = sum(bdiff.Script.parse(line, arguments.B, arguments.S).cost for line in scripts)
    rate = (case.spread_characters if exact else case.characters) / statistics.median(run.seconds for run in runs)
    return Result(" ".join(["bdiff", *flags]), cost, rate, max(run.peak_bytes for run in runs))


def _run_peer(case: Case, name: str, arguments: argparse.Namespace, output: Path) -> Result:
    command = [sys.executable, "-m", "bench.run_peer", name, str(case.spread_history)]
    times, peak = [], 0
    for _ in range(arguments.repeat):
        peak = max(peak, measure([*command, str(arguments.B), str(arguments.S)], output).peak_bytes)
        seconds, *costs = output.read_text().split()
        times.append(float(seconds))
    return Result(name, sum(map(int, costs)), case.spread_characters / statistics.median(times), peak)


def _table(case: Case, arguments: argparse.Namespace, scratch: Path) -> Table:
    output = scratch / "output"
    ours = [_run_bdiff(case, flags, arguments, output) for flags in (["--fast"], [], ["-j1"], ["--exact"])]
    peers = [_run_peer(case, peer.name, arguments, output) for peer in PEERS]
    inserts_only = (case.final_length + arguments.S) * len(case.spread)
    best_saving = inserts_only - ours[-1].cost
    title = f"{case.history.name}: {case.characters / 1e6:.1f} M characters, B = {arguments.B}, S = {arguments.S}"
    table = Table("tool", title=Text(title), box=box.MARKDOWN, min_width=len(title))
    for heading in ("share", "M chars/s", *(f"x {peer.tool}" for peer in peers), "peak MB"):
        table.add_column(heading, justify="right")
    for result in ours + peers:
        share = (inserts_only - result.cost) / best_saving if best_saving > 0 else 1
        ratios = (f"{result.rate / peer.rate:.1f}" if peer.rate else "" for peer in peers)
        table.add_row(
            result.tool, f"{share:.4f}", f"{result.rate / 1e6:.2f}", *ratios, f"{result.peak_bytes / 1e6:.0f}"
        )
    return table


def _generate(scratch: Path) -> Iterator[Path]:
    for name, (versions, length) in GENERATED.items():
        yield _save(Writer(seed=1).history(versions, length), scratch / f"{name}.jsonl")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("histories", nargs="*", type=Path, help="default: generated ones")
    parser.add_argument("--B", type=int, default=25)
    parser.add_argument("--S", type=int, default=0)
    parser.add_argument("--spread", type=int, default=24, help="how many versions the peers and --exact get")
    parser.add_argument("--repeat", type=int, default=3, help="runs to take the median of")
    arguments = parser.parse_args()
    bdiff.diff("warm", "up")  # compiles, if that has not been done
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        for path in arguments.histories or _generate(scratch):
            Console().print(_table(_prepare(path, arguments.spread, scratch), arguments, scratch))


if __name__ == "__main__":
    main()
