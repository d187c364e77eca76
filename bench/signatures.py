"""Time signature, delta and apply beside rdiff: python -m bench.signatures [--moved MB] [--pair OLD NEW] [--hard MB]"""

import argparse
import filecmp
import os
import random
import statistics
import sys
import tempfile
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table

from bdiff.delta import make_patch_from_signature, make_signature
from bench.pairs import write_moved_pair
from bench.patches import BDIFF, timed

_STEP = 10**6
# For each step: our words, rdiff's, and the file that it writes.
STEPS = {
    "signature": ("signature old -o sig", "signature old sig", "sig"),
    "delta": ("delta --signature sig new --format rdiff -o patch", "delta sig new patch", "patch"),
    "apply": ("apply old patch -o made", "patch old patch made", "made"),
}


def _compare(table: Table, label: str, flags: list[str], repeat: int) -> None:
    for step, (ours, theirs, output) in STEPS.items():
        own_flags = flags if step == "signature" else []
        commands = ["rdiff", *own_flags, *theirs.split()], [*BDIFF, *ours.split(), *own_flags]
        rounds = [[(*timed(command, output), os.path.getsize(output)) for command in commands] for _ in range(repeat)]
        peer, own = (
            [statistics.median(field) for field in zip(*runs, strict=True)] for runs in zip(*rounds, strict=True)
        )
        times = f"{own[0]:.2f}", f"{own[0] / peer[0]:.2f}"
        table.add_row(label, step, *times, f"{own[1] / 1e6:.0f}", f"{own[2]:,.0f}", f"{peer[2]:,.0f}")
    if not filecmp.cmp("made", "new", shallow=False):
        sys.exit(f"{label}: the file was not rebuilt")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.signatures", description=__doc__)
    parser.add_argument("--moved", type=int, metavar="MB", help="a generated pair with moved blocks")
    parser.add_argument("--pair", nargs=2, type=os.path.abspath, action="append", default=[], help="two files")
    parser.add_argument(
        "--hard", type=int, metavar="MB", help="zeros, a short period, and files with nothing in common"
    )
    parser.add_argument("--repeat", type=int, default=3, help="runs to take the median of")
    arguments = parser.parse_args()
    make_patch_from_signature(make_signature(b"warm"), b"up")
    table = Table("pair", "step", "seconds", "to rdiff", "peak MB", "bytes", "rdiff's bytes", box=box.MARKDOWN)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        if arguments.moved:
            write_moved_pair(Path("old"), Path("new"), arguments.moved * 10**6)
            _compare(table, "moved", [], arguments.repeat)
            _compare(table, "moved, MD4", ["--hash=md4", "--rollsum=rollsum"], arguments.repeat)
        if size := (arguments.hard or 0) * 10**6:
            for label, unit in {"zeros": bytes(1), "period of 3": b"abc", "unrelated": None}.items():
                for seed, name in enumerate(["old", "new"]):
                    pick = random.Random(seed)
                    with open(name, "wb") as file:
                        file.write(b"x" * seed)
                        file.writelines(
                            unit * (_STEP // len(unit)) if unit else pick.randbytes(_STEP)
                            for _ in range(0, size, _STEP)
                        )
                _compare(table, label, [], arguments.repeat)
        for pair in arguments.pair:
            for name, path in zip(["old", "new"], pair, strict=True):
                Path(name).unlink(missing_ok=True)
                os.symlink(path, name)
            _compare(table, os.path.basename(pair[1]), [], arguments.repeat)
    Console(width=120).print(table)


if __name__ == "__main__":
    main()
