"""Compare patches with xdelta3's, zstd's and bsdiff's.

python -m bench.patches [HISTORY...] [--pair OLD NEW] [--moved MB]
"""

import argparse
import filecmp
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from rich import box
from rich.console import Console
from rich.table import Table

import bdiff
from bdiff.delta import make_patch
from bench.pairs import write_moved_pair
from bench.process import measure

BASELINE = "xdelta3 -9 -S none"


class Tool(NamedTuple):
    """Commands on the files old, new, patch and made. xdelta3 stores the names, so their length counts."""

    make: list[str]
    apply: list[str]


def _xdelta3(flags: str) -> Tool:
    return Tool(f"xdelta3 {flags} -s old new patch".split(), ["xdelta3", "-d", "-s", "old", "patch", "made"])


def _zstd(level: int) -> Tool:
    start = ["zstd", "-qq", "--long=31", "--patch-from=old", "-f"]
    return Tool([*start, f"-{level}", "new", "-o", "patch"], [*start, "-d", "patch", "-o", "made"])


def _bdiff(*flags: str) -> Tool:
    return Tool([*BDIFF, "delta", "old", "new", "-o", "patch", *flags], [*BDIFF, "apply", "old", "patch", "-o", "made"])


BDIFF = [sys.executable, "-m", "bdiff"]
LARGE_TOOLS = {
    "bdiff": _bdiff(),
    "bdiff --compress": _bdiff("--compress"),
    BASELINE: _xdelta3("-9 -S none"),
    "xdelta3 -9": _xdelta3("-9"),
    "zstd -3 --patch-from": _zstd(3),
}
# These two take many minutes and gigabytes for a pair of 1 GB.
TOOLS = LARGE_TOOLS | {
    "zstd -19 --patch-from": _zstd(19),
    "bsdiff": Tool(["bsdiff", "old", "new", "patch"], ["bspatch", "old", "made", "patch"]),
}


def _remove(*names: str) -> None:
    for name in names:
        Path(name).unlink(missing_ok=True)


def _history_pairs(histories: list[Path]) -> Iterator[tuple[bytes, bytes]]:
    for history in histories:
        *pasts, final = (str(text).encode(errors="surrogatepass") for text in bdiff.read_history(history))
        for past in pasts[0], pasts[len(pasts) // 2], pasts[-1]:
            yield past, final


def _sizes(histories: list[Path]) -> Table:
    sizes: dict[str, list[int]] = {name: [] for name in TOOLS}
    for old, new in _history_pairs(histories):
        Path("old").write_bytes(old)
        Path("new").write_bytes(new)
        for name, tool in TOOLS.items():
            if name == "bsdiff" and not (old and new):  # it cannot map an empty file, so it gets one byte
                Path("old").write_bytes(old or b" ")
                Path("new").write_bytes(new or b" ")
            subprocess.run(tool.make, check=True)
            sizes[name].append(os.path.getsize("patch"))
            _remove("patch")
    table = Table("tool", "bytes", "ratio", "pairs where --compress is no larger", box=box.MARKDOWN)
    for name, own in sizes.items():
        wins = sum(ours <= theirs for ours, theirs in zip(sizes["bdiff --compress"], own, strict=True))
        table.add_row(name, f"{sum(own):,}", f"{sum(own) / sum(sizes[BASELINE]):.3f}", f"{wins} of {len(own)}")
    return table


def timed(command: list[str], output: str) -> tuple[float, int]:
    _remove(output)
    os.sync()  # or one tool would pay for writing back the last one's output
    return measure(command, Path(os.devnull))


def _rates(tools: dict[str, Tool], repeat: int) -> Table:
    """Each makes its patch once. They take turns at applying, which the disk makes unsteady."""
    made = {}
    for name, tool in tools.items():
        made[name] = timed(tool.make, "patch")
        os.rename("patch", name)
    applied: dict[str, list[tuple[float, int]]] = {name: [] for name in tools}
    for name in [*tools] * repeat:
        os.rename(name, "patch")
        applied[name].append(timed(tools[name].apply, "made"))
        os.rename("patch", name)
        if not filecmp.cmp("made", "new", shallow=False):
            sys.exit(f"{name} did not rebuild the file")
    table = Table("tool", "patch bytes", "make MB/s", "peak MB", "apply MB/s", "peak MB", box=box.MARKDOWN)
    for name in tools:
        cells = [f"{os.path.getsize(name):,}"]
        for runs in [made[name]], applied[name]:
            rate = os.path.getsize("new") / 1e6 / statistics.median(seconds for seconds, _ in runs)
            cells += f"{rate:.1f}", f"{max(peak for _, peak in runs) / 1e6:.0f}"
        table.add_row(name, *cells)
    return table


def main() -> None:
    def absolute(path: str) -> Path:
        return Path(path).resolve()

    parser = argparse.ArgumentParser(prog="python -m bench.patches", description=__doc__)
    parser.add_argument("histories", nargs="*", type=absolute, help="sizes for the first, middle and last past version")
    parser.add_argument("--pair", nargs=2, type=absolute, action="append", default=[], help="rates for two files")
    parser.add_argument("--moved", type=int, metavar="MB", help="rates for a generated pair with moved blocks")
    parser.add_argument("--repeat", type=int, default=5, help="runs of each apply to take the median of")
    arguments, console = parser.parse_args(), Console(width=120)
    make_patch(b"warm", b"up")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        if arguments.histories:
            console.print(_sizes(arguments.histories))
        if arguments.moved:
            console.print(f"{write_moved_pair(Path('old'), Path('new'), arguments.moved * 10**6):,} bytes are new")
            console.print(_rates(LARGE_TOOLS, arguments.repeat))
        for old, new in arguments.pair:
            _remove("old", "new")
            os.symlink(old, "old")
            os.symlink(new, "new")
            console.print(_rates(TOOLS, arguments.repeat))


if __name__ == "__main__":
    main()
