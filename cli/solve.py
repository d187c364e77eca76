"""`bdiff SOURCE`: write a script for each past version."""

import os
import time
from argparse import Namespace
from collections import deque
from collections.abc import Iterator
from contextlib import closing

from bdiff.align.costs import costs_or_defaults
from bdiff.align.script import json_line
from bdiff.cli.figures import as_lines, as_table, figures
from bdiff.cli.messages import UsageError, to_stderr
from bdiff.cli.output import check_output, open_output
from bdiff.cli.progress import ProgressBar
from bdiff.cli.signals import cleaning_up
from bdiff.cli.source import input_files, open_history
from bdiff.jobs import diff_history
from bdiff.score import Tally
from bdiff.stream.history import Text, Version, details_of


def _refuse_to_overwrite(output: str | None, files: list[str]) -> None:
    if output is not None and os.path.isfile(output):
        inputs = [
            os.fstat(0) if file == "-" else os.stat(file) for file in files if file == "-" or os.path.exists(file)
        ]
        if any(os.path.samestat(os.stat(output), status) for status in inputs):
            raise UsageError(f"-o {output} would replace the input, which scripts cannot rebuild")


def solve(arguments: Namespace, started: float) -> int:
    B, S = costs_or_defaults(arguments.B, arguments.S)
    check_output(arguments.output)
    _refuse_to_overwrite(arguments.output, input_files(arguments))
    with open_history(arguments) as history:
        read: deque[tuple[int, Version]] = deque()  # of the versions in flight, without their texts

        def pasts() -> Iterator[Text]:
            for version in history.past_versions():
                read.append((len(version.text), version._replace(text="")))
                yield version.text

        scripts = diff_history(pasts(), history.final, B, S, effort=arguments.effort, jobs=arguments.jobs)
        tally = Tally(len(history.final))
        with cleaning_up(), closing(scripts), open_output(arguments.output) as output:
            form = arguments.format
            if form == "auto":
                form = "report" if output.is_terminal() else "contest"
            # Scripts that scroll by on the terminal are their own progress.
            wanted = form == "report" or not output.is_terminal()
            with ProgressBar("Solving", lambda: len(history) - 1, wanted) as bar:
                for number, script in enumerate(scripts):
                    length, version = read.popleft()
                    if form == "json":
                        output.write(json_line(script, version=number, **details_of(version)) + "\n")
                    elif form != "report":
                        output.write(script.format(form) + "\n")
                    tally.add(length, script.cost)
                    bar.advance()
            seconds = time.perf_counter() - started
            if form == "report":
                output.write(as_table(figures(tally, None), f"B = {B}, S = {S}", output.is_terminal()))
    if arguments.stats:
        to_stderr(as_lines(figures(tally, seconds)))
    return 0
