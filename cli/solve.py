"""`bdiff SOURCE`: write a script for each past version, or a report on them all."""

import time
from argparse import Namespace
from collections import deque
from collections.abc import Iterator
from contextlib import closing
from typing import TYPE_CHECKING, NamedTuple

from bdiff.align.costs import costs_or_defaults
from bdiff.align.script import json_line
from bdiff.align.solver import Problem
from bdiff.cli.figures import figures
from bdiff.cli.messages import to_stderr
from bdiff.cli.output import Output, check_output, open_output
from bdiff.cli.progress import ProgressBar
from bdiff.cli.signals import cleaning_up
from bdiff.cli.source import input_files, open_history
from bdiff.parcels import from_history, from_texts
from bdiff.pipeline import solve_in_order
from bdiff.score import Tally
from bdiff.stream.history import History, Text, Version, details_of

if TYPE_CHECKING:
    from bdiff.report.overview import Overview


class _Job(NamedTuple):
    form: str | None
    jobs: int | None
    output: Output
    tally: Tally
    bar: ProgressBar


def _form(arguments: Namespace, output: Output) -> str | None:
    """What goes to the output. A page takes the place of what nobody asked for."""
    if arguments.format != "auto":
        return arguments.format
    if arguments.html is not None and arguments.output is None:
        return None
    return "report" if output.is_terminal() else "contest"


def _report(overview: "Overview", history: History, arguments: Namespace, output: Output | None) -> None:
    from bdiff.cli.naming import show_command, title_of
    from bdiff.cli.screen import save_page, screen_for, write_all
    from bdiff.report.html_history import history_page
    from bdiff.report.terminal_history import draw_history

    overview.finish(history.final_version)
    title, command = title_of(history, arguments), show_command(arguments, overview.worth_a_look)
    if arguments.html is not None:
        save_page(arguments.html, history_page(overview, title, command))
    if output is not None:
        write_all(output, draw_history(overview, title, command, screen_for(arguments, output)))


def _lines(problem: Problem, history: History, job: _Job) -> None:
    """The solver writes these forms itself, and may read the versions from their stored bytes."""
    parcels = from_history(problem, history)
    with closing(solve_in_order(problem, parcels, job.jobs, plain=job.form == "contest")) as results:
        for solved in results:
            job.output.write(solved.lines)
            job.tally.add_all(solved.lengths, solved.costs)
            job.bar.advance(len(solved.costs))


def _with_details(problem: Problem, history: History, job: _Job, overview: "Overview | None") -> None:
    read: deque[Version] = deque()  # the versions in flight, without their texts

    def pasts() -> Iterator[Text]:
        for version in history.past_versions():
            read.append(version._replace(text=""))
            if overview is not None:
                overview.read(version.text)
            yield version.text

    with closing(solve_in_order(problem, from_texts(problem, pasts()), job.jobs)) as results:
        for solved in results:
            for number, script in enumerate(solved.scripts(problem), job.tally.pasts):
                version = read.popleft()
                if job.form == "json":
                    job.output.write(json_line(script, version=number, **details_of(version)) + "\n")
                elif job.form in ("contest", "rle"):
                    job.output.write(script.format("rle" if job.form == "rle" else "contest") + "\n")
                if overview is not None:
                    overview.solved(version, script.cost)
            job.tally.add_all(solved.lengths, solved.costs)
            job.bar.advance(len(solved.costs))


def solve(arguments: Namespace, started: float) -> int:
    B, S = costs_or_defaults(arguments.B, arguments.S)
    check_output("-o", arguments.output, input_files(arguments))
    check_output("--html", arguments.html, input_files(arguments), arguments.output)
    with open_history(arguments) as history:
        problem, tally, overview = Problem(history.final, B, S, arguments.effort), Tally(len(history.final)), None
        with cleaning_up(), open_output(arguments.output) as output:
            form = _form(arguments, output)
            if form == "report" or arguments.html is not None:
                from bdiff.report.overview import Overview

                overview = Overview(tally, B, S)
            # Scripts that scroll by on the terminal are their own progress.
            wanted = form in ("report", None) or not output.is_terminal()
            with ProgressBar("Solving", lambda: len(history) - 1, wanted) as bar:
                job = _Job(form, arguments.jobs, output, tally, bar)
                if form == "json" or overview is not None:
                    _with_details(problem, history, job, overview)
                else:
                    _lines(problem, history, job)
            seconds = time.perf_counter() - started
            if overview is not None:
                _report(overview, history, arguments, output if form == "report" else None)
    if arguments.stats:
        to_stderr(figures(tally, seconds))
    return 0
