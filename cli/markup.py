"""`bdiff markup`."""

import json
import sys
import time
from argparse import Namespace
from contextlib import ExitStack

from bdiff.cli.figures import labelled
from bdiff.cli.messages import UsageError, printable, to_stderr
from bdiff.cli.output import check_output, open_output
from bdiff.cli.progress import PERCENT, ProgressBar
from bdiff.cli.signals import cleaning_up, noting_interrupt
from bdiff.markup import Decorated, Minimised, first_difference, minimise
from bdiff.markup.jobs import DEFAULT_TIME_LIMIT
from bdiff.markup.meaning import MAX_SIZE
from bdiff.stream.inputs import name_of, open_input

DIFFERENT = 1


def _read(file: str) -> bytes:
    """One byte past the limit is enough to be refused."""
    with ExitStack() as resources:
        return open_input(file, resources).peek(MAX_SIZE + 1)


def _side(file: str, side: Decorated) -> str:
    what = "the end" if side.character is None else f"{json.dumps(side.character)} with {side.decoration}"
    return f"{printable(name_of(file))}: line {side.line}, column {side.column}: {what}\n"


def _compare(arguments: Namespace) -> int:
    if arguments.time_limit is not None or arguments.stats or arguments.output is not None:
        raise UsageError("--same only compares, so it cannot go with --time-limit, --stats or -o")
    if len(arguments.files) != 2:
        raise UsageError(f"--same needs two files, but got {len(arguments.files)}")
    a, b = arguments.files
    if a == b == "-":
        raise UsageError("only one of the two can be standard input")
    difference = first_difference(_read(a), _read(b), names=(name_of(a), name_of(b)))
    if difference is None:
        return 0
    with open_output(None) as output:
        output.write(f"The meanings differ at character {difference.position + 1}.\n")
        output.write(_side(a, difference.a) + _side(b, difference.b))
    return DIFFERENT


def _print_stats(before: int, result: Minimised[bytes], seconds: float) -> None:
    rows = [
        ("before", f"{before}"),
        ("after", f"{len(result.document)}"),
        ("lower bound", f"{result.lower_bound}"),
        ("optimal", "proved" if result.optimal else "not proved"),
        ("seconds", f"{seconds:.1f}"),
    ]
    to_stderr(labelled(rows))


def _minimise(arguments: Namespace, started: float) -> int:
    if len(arguments.files) > 1:
        raise UsageError(f"expected one file, but got {len(arguments.files)}; to compare two, add --same")
    if not arguments.files and sys.stdin is not None and sys.stdin.isatty():
        raise UsageError("give a file, or pipe a document in (see bdiff markup --help)")
    (file,) = arguments.files or ["-"]
    check_output("-o", arguments.output, [])
    # The time to start counts against the limit, but not the time that a pipe keeps it waiting.
    seconds = max((arguments.time_limit or DEFAULT_TIME_LIMIT) - (time.perf_counter() - started), 0)
    document = _read(file)
    began = time.perf_counter()
    with cleaning_up(), noting_interrupt() as interrupted:
        with ProgressBar("Minimising", unit=PERCENT) as bar:

            def report(size: int, bound: int) -> None:
                bar.relabel(f"{size:,} bytes, at least {bound:,}")
                bar.report(round(1000 * (time.perf_counter() - began)), round(1000 * seconds))

            result = minimise(document, seconds, name=name_of(file), progress=report, stop=interrupted)
        with open_output(arguments.output) as output:
            output.write(result.document)
    if arguments.stats:
        _print_stats(len(document), result, time.perf_counter() - started)
    return 0


def run_markup(arguments: Namespace, started: float) -> int:
    return _compare(arguments) if arguments.same else _minimise(arguments, started)
