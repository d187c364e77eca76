"""Time bdiff dump: python -m bench.dump [--pages N] [--repeat N] [HISTORY...]

Without histories: growth with the number of pages and of cores, on generated dumps. With them: the rate of one core
and the size of the rows, on a dump that has a page for each.
"""

import argparse
import bz2
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table

import bdiff
from bench.process import Usage, measure
from bench.wiki import wiki_pages, wiki_xml


def _written(path: Path, pages: Iterable[tuple[int, str, list[str]]]) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(wiki_xml(pages))
    return path


def _run(dump: Path, *flags: str) -> Usage:
    shutil.rmtree(out := dump.with_name("out"), ignore_errors=True)
    return measure([sys.executable, "-m", "bdiff", "dump", str(dump), "--out", str(out), *flags], Path(os.devnull))


def _growth(folder: Path, pages: int, repeat: int) -> Table:
    dumps = {count: _written(folder / f"{count}.xml", wiki_pages(count)) for count in (pages, 10 * pages)}
    runs: dict[tuple[int, int], list[Usage]] = {(pages, 2): [], (10 * pages, 2): [], (10 * pages, 1): []}
    for count, jobs in [*runs] * repeat:
        runs[count, jobs].append(_run(dumps[count], f"-j{jobs}"))
    seconds = {key: statistics.median(usage.seconds for usage in usages) for key, usages in runs.items()}
    table = Table("pages", "MB of XML", "cores", "seconds", "ratio", "largest process, MB", box=box.MARKDOWN)
    for (count, jobs), usages in runs.items():
        size, taken = dumps[count].stat().st_size / 1e6, seconds[count, jobs]
        ratio, peak = taken / seconds[10 * pages, 2], max(usage.peak_bytes for usage in usages) / 1e6
        table.add_row(f"{count:,}", f"{size:.0f}", f"{jobs}", f"{taken:.1f}", f"{ratio:.3f}", f"{peak:.0f}")
    return table


def _rates(folder: Path, histories: list[Path]) -> Table:
    pages = ((at, path.name, list(map(str, bdiff.read_history(path)))) for at, path in enumerate(histories, 1))
    plain = _written(folder / "dump.xml", pages)
    with plain.open("rb") as source, bz2.open(folder / "dump.xml.bz2", "wb") as packed:
        shutil.copyfileobj(source, packed)
    cases = [["dump.xml"], ["dump.xml", "--format", "parquet"], ["dump.xml", "--fast"], ["dump.xml.bz2"]]
    if shutil.which("7z"):
        subprocess.run(["7z", "a", "-mx=4", folder / "dump.xml.7z", plain], check=True, stdout=subprocess.DEVNULL)
        cases.append(["dump.xml.7z"])
    size = plain.stat().st_size
    table = Table(f"{size / 1e6:.0f} MB of XML", "MB/s", "parts, % of the XML", box=box.MARKDOWN)
    for name, *flags in cases:
        seconds = _run(folder / name, "-j1", *flags).seconds
        written = sum(part.stat().st_size for part in folder.glob("out/part-*"))
        table.add_row(" ".join([name, *flags]), f"{size / 1e6 / seconds:.1f}", f"{100 * written / size:.2f}")
    return table


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.dump", description=__doc__)
    parser.add_argument("histories", nargs="*", type=Path)
    parser.add_argument("--pages", type=int, default=2000, help="of the smaller generated dump")
    parser.add_argument("--repeat", type=int, default=3, help="runs to take the median of")
    arguments = parser.parse_args()
    bdiff.diff("warm", "up")
    with tempfile.TemporaryDirectory() as folder:
        if arguments.histories:
            Console().print(_rates(Path(folder), arguments.histories))
        else:
            Console().print(_growth(Path(folder), arguments.pages, arguments.repeat))


if __name__ == "__main__":
    main()
