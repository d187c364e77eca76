"""Compare ways of reading one history, and see that memory stays flat: python -m bench.reading [HISTORY]"""

import argparse
import itertools
import statistics
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table

import bdiff
from bench.forms import FORMS
from bench.generated import Writer
from bench.process import Usage, measure

BDIFF = [sys.executable, "-m", "bdiff"]
READ_WITH_BDIFF = "import bdiff, sys; print(sum(map(len, bdiff.read_history(sys.argv[1]))))"
READ_WITH_MWXML = (
    "import mwxml, sys; pages = mwxml.Dump.from_file(open(sys.argv[1], 'rb'));"
    "print(sum(len(revision.text or '') for page in pages for revision in page))"
)


def _write(path: Path, pieces: Iterable[str]) -> str:
    with open(path, "w", encoding="utf-8", newline="") as file:
        file.writelines(pieces)
    return str(path)


def _repeated(versions: list[str], times: int) -> Iterable[str]:
    return itertools.chain.from_iterable([versions] * times)


def _piped(scratch: Path, versions: list[str], times: int) -> list[str]:
    lines = (text.replace("\r", " ").replace("\n", " ") + "\n" for text in _repeated(versions, times))
    return ["sh", "-c", 'cat "$0" | "$@" --B 30', _write(scratch / f"{times}.txt", lines), *BDIFF]


def _compare(table: Table, commands: dict[str, list[str]], repeat: int, output: Path) -> None:
    """Rows whose ratios are to the first. The commands take turns, so that a busy moment hits them alike."""
    rounds = [[measure(command, output) for command in commands.values()] for _ in range(repeat)]
    usages = [
        Usage(statistics.median(run.seconds for run in runs), max(run.peak_bytes for run in runs))
        for runs in zip(*rounds, strict=True)
    ]
    for label, (seconds, peak) in zip(commands, usages, strict=True):
        ratios = seconds / usages[0].seconds, peak / usages[0].peak_bytes
        table.add_row(label, f"{seconds:.2f}", f"{ratios[0]:.2f}", f"{peak / 1e6:.0f}", f"{ratios[1]:.2f}")
    table.add_section()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.reading", description=__doc__)
    parser.add_argument("history", nargs="?", type=Path, help="default: a generated one")
    parser.add_argument("--repeat", type=int, default=3, help="runs to take the median of, but for the long ones")
    parser.add_argument("--tenfold", nargs="*", choices=FORMS, default=["objects.json", "table.csv", "export.xml"])
    arguments = parser.parse_args()
    history = bdiff.read_history(arguments.history) if arguments.history else Writer(seed=1).history(1500, 30_000)
    versions = list(map(str, history))
    bdiff.diff("warm", "up")
    table = Table("run", "seconds", "ratio", "peak MB", "ratio", box=box.MARKDOWN)
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        output, paths = (
            scratch / "output",
            {name: _write(scratch / name, form(versions)) for name, form in FORMS.items()},
        )
        readers = {"reading XML, mwxml": READ_WITH_MWXML, "reading XML, bdiff": READ_WITH_BDIFF}
        commands = {name: [sys.executable, "-c", code, paths["export.xml"]] for name, code in readers.items()}
        _compare(table, commands, arguments.repeat, output)
        _compare(table, {name: [*BDIFF, path] for name, path in paths.items()}, arguments.repeat, output)
        for name in arguments.tenfold:
            tenfold = _write(scratch / f"10-{name}", FORMS[name](versions * 10))
            _compare(table, {name: [*BDIFF, paths[name]], "ten times over": [*BDIFF, tenfold]}, 1, output)
            Path(tenfold).unlink()
        piped = {
            "lines, piped": _piped(scratch, versions, 1),
            "lines, piped, ten times over": _piped(scratch, versions, 10),
        }
        _compare(table, piped, 1, output)
    Console().print(table)


if __name__ == "__main__":
    main()
