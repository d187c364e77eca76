"""`bdiff markup`: shorten an SML/NG document, or compare the meanings of two."""

import json
import sys
import time
from argparse import Namespace
from contextlib import ExitStack

from ...errors import BadInputError
from ...markup import Decorated, Minimised, first_difference, minimise
from ...markup.functions import DEFAULT_TIME_LIMIT
from ...markup.meaning import MAX_SIZE
from ...stream.io.inputs import name_of, open_input
from ..output import check_output, open_output
from ..signals import noting_interrupt, raising_on_signal
from ..terminal.messages import printable, to_stderr
from ..terminal.progress import PERCENT, ProgressBar
from ..terminal.statistics import labelled
from .parser import CommandParser, seconds

DIFFERENT = 1

_DESCRIPTION = """\
Write the shortest SML/NG document found that means the same as FILE. It stops
when that is proved optimal, at the time limit, or on Ctrl-C, with its best."""


def parse(words: list[str]) -> Namespace:
    parser = CommandParser(
        "bdiff markup", "bdiff markup [FILE] [options]\n       bdiff markup --same A B", _DESCRIPTION
    )
    parser.add_argument("files", nargs="*", metavar="FILE", help="a document (default: standard input)")
    parser.add_argument("--same", action="store_true", help="compare two documents; exit 1 if their meanings differ")
    parser.add_argument("--time-limit", type=seconds, metavar="T", help="in seconds (default: 10)")
    parser.add_argument("--stats", action="store_true", help="print the sizes and a lower bound on standard error")
    parser.add_argument("-o", "--output", metavar="FILE", help="write here, on success; it may be the input")
    return parser.parse(words)


def _read(file: str) -> bytes:
    """One byte past the limit is enough to be refused."""
    with ExitStack() as resources:
        return open_input(file, resources).peek(MAX_SIZE + 1)


def _side(file: str, side: Decorated) -> str:
    what = "the end" if side.character is None else f"{json.dumps(side.character)} with {side.decoration}"
    return f"{printable(name_of(file))}: line {side.line}, column {side.column}: {what}\n"


def _compare(arguments: Namespace) -> int:
    if arguments.time_limit is not None or arguments.stats or arguments.output is not None:
        raise BadInputError("--same only compares, so it cannot go with --time-limit, --stats or -o")
    if len(arguments.files) != 2:
        raise BadInputError(f"--same needs two files, but got {len(arguments.files)}")
    a, b = arguments.files
    if a == b == "-":
        raise BadInputError("only one of the two can be standard input")
    difference = first_difference(_read(a), _read(b), names=(name_of(a), name_of(b)))
    if difference is None:
        return 0
    with open_output(None) as output:
        output.write(f"The meanings differ at character {difference.position + 1}.\n")
        output.write(_side(a, difference.a) + _side(b, difference.b))
    return DIFFERENT


def _print_stats(before: int, result: Minimised[bytes], elapsed: float) -> None:
    rows = [
        ("before", f"{before}"),
        ("after", f"{len(result.document)}"),
        ("lower bound", f"{result.lower_bound}"),
        ("optimal", "proved" if result.optimal else "not proved"),
        ("seconds", f"{elapsed:.1f}"),
    ]
    to_stderr(labelled(rows))


def _minimise(arguments: Namespace) -> int:
    if len(arguments.files) > 1:
        raise BadInputError(f"expected one file, but got {len(arguments.files)}; to compare two, add --same")
    if not arguments.files and sys.stdin is not None and sys.stdin.isatty():
        raise BadInputError("give a file, or pipe a document in (see bdiff markup --help)")
    (file,) = arguments.files or ["-"]
    check_output("-o", arguments.output, [])
    # The time to start counts against the limit, but not the time that a pipe keeps it waiting.
    time_left = max((arguments.time_limit or DEFAULT_TIME_LIMIT) - (time.perf_counter() - arguments.started), 0)
    document = _read(file)
    began = time.perf_counter()
    with raising_on_signal(), noting_interrupt() as interrupted:
        with ProgressBar("Minimising", unit=PERCENT) as bar:

            def report(size: int, bound: int) -> None:
                bar.relabel(f"{size:,} bytes, at least {bound:,}")
                bar.report(round(1000 * (time.perf_counter() - began)), round(1000 * time_left))

            result = minimise(document, time_left, name=name_of(file), progress=report, stop=interrupted)
        with open_output(arguments.output) as output:
            output.write(result.document)
    if arguments.stats:
        _print_stats(len(document), result, time.perf_counter() - arguments.started)
    return 0


def run(arguments: Namespace) -> int:
    return _compare(arguments) if arguments.same else _minimise(arguments)
