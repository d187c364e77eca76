"""`bdiff SOURCE`: write a script for each past version, or a report on them all."""

import os
import time
from argparse import Namespace
from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from ...align.costs import costs_or_defaults
from ...align.packed import PackedVersions
from ...align.problem import Problem
from ...pipeline.packing import from_groups, from_history
from ...pipeline.release import RELEASE
from ...pipeline.scheduler import solve_in_order
from ...pipeline.score import Totals
from ...stream.detect.histories import arrivals_in
from ...stream.detect.source import Reading
from ...stream.history import History, HistorySource, Version, details_of
from ...stream.io.encoding import Decoder
from ...stream.io.files import check_one_standard_input, whole_text
from ...stream.io.inputs import name_of, open_input
from ..memory import keep_freed_memory
from ..output import Output, check_output, open_output
from ..signals import raising_on_signal
from ..sources.opening import history_of, reading_of
from ..terminal.drawing import Drawing
from ..terminal.messages import to_stderr
from ..terminal.progress import ProgressBar
from .flags import add_costs, add_drawing, add_efforts, add_source, drawing_from, source_from
from .parser import CommandParser, whole_number

if TYPE_CHECKING:
    from ...report.origins.log.overview import Overview

_DESCRIPTION = """\
Say how each past version of a document becomes the final one: blocks copied at
cost B, and single characters inserted and deleted at cost 1."""

_EPILOG = """\
other commands:
  bdiff show COMMIT | OLD NEW           a diff to read, with moves as moves
  bdiff blame SOURCE                    which version brought each span
  bdiff log SOURCE                      what each edit did, and whether it lasted
  bdiff verify SOURCE --scripts FILE    replay scripts and score them
  bdiff delta OLD NEW -o PATCH          a patch, for any bytes
  bdiff signature OLD -o SIG            what delta needs where OLD is not at hand
  bdiff apply OLD PATCH -o NEW          rebuild NEW from it
  bdiff dump FILE... --out DIR          every page of MediaWiki dumps
  bdiff distance --model NAME A B       other exact block and swap distances
  bdiff markup FILE                     the shortest SML/NG with the same meaning
  bdiff help COMMAND                    its flags, with examples

examples:
  bdiff history.txt                     one version a line, the final one last
  cat revs | bdiff --B 30 > scripts
  bdiff old.txt new.txt --format rle
  bdiff Rocket.xml.bz2                  a MediaWiki export
  bdiff revisions.csv --field body      a table, or JSON records
  bdiff --git README.md                 a file in git"""


def parse(words: list[str]) -> Namespace:
    parser = CommandParser("bdiff", "bdiff [FILE...] [options]", _DESCRIPTION, _EPILOG)
    parser.add_argument("--version", action="version", version=f"bdiff {RELEASE}")
    parser.add_argument(
        "--completion",
        choices=("bash", "zsh", "fish"),
        help="print the code that completes bdiff's commands in a shell",
    )
    parser.add_argument(
        "--final", metavar="FILE", help="this is the final version, and each of the source's is solved as it arrives"
    )
    add_source(parser)
    add_costs(parser)
    work = parser.add_argument_group("work")
    add_efforts(work, "fast", "best", "exact")
    work.add_argument("-j", "--jobs", type=whole_number(1), metavar="N", help="threads (default: one a core)")
    output = parser.add_argument_group("output")
    output.add_argument(
        "--format",
        choices=("auto", "contest", "rle", "json", "report"),
        default="auto",
        help="auto is contest in a pipe; on a terminal it is the report, or for two files their difference",
    )
    output.add_argument("-o", "--output", metavar="FILE", help="write here, replacing it only on success")
    output.add_argument("--stats", action="store_true", help="print the cost and the score on standard error")
    add_drawing(parser, paged=False)
    return parser.parse(words)


class _Versions(NamedTuple):
    """The final version, and the past ones in groups that no script has to wait between."""

    history: History  # with --final, it can give only the final version
    groups: Iterable[Iterable[Version]]
    length: Callable[[], int] | None  # of the past versions, unless they are still arriving
    packs: Callable[[Problem], Iterable[PackedVersions]]


def _opened(reading: Reading, final: str | None, resources: ExitStack) -> _Versions:
    if final is None:
        history = history_of(reading, resources)
        return _Versions(
            history, [history.past_versions()], lambda: len(history) - 1, partial(from_history, history=history)
        )
    options = reading.source.options
    version = Version(whole_text(open_input(final, resources), options, Decoder(options)), name=name_of(final))
    history = History(HistorySource(version, lambda: iter(()), lambda: 1), ExitStack())
    groups, count = arrivals_in(reading), None
    if groups is None:
        pasts = history_of(reading, resources)
        groups, count = iter([pasts.versions()]), pasts.__len__
    texts = ((version.text for version in group) for group in groups)
    return _Versions(history, groups, count, partial(from_groups, groups=texts))


class _Run(NamedTuple):
    form: str | None
    jobs: int | None
    output: Output
    totals: Totals
    bar: ProgressBar


def _form(arguments: Namespace, output: Output) -> str | None:
    """What goes to the output. A page takes the place of what nobody asked for."""
    if arguments.format != "auto":
        return arguments.format
    if arguments.html is not None and arguments.output is None:
        return None
    return "report" if output.is_terminal() and arguments.final is None else "contest"


def _report(overview: "Overview", history: History, reading: Reading, drawing: Drawing, output: Output | None) -> None:
    from ...report.render.html.history import history_page
    from ...report.render.terminal.history import draw_history
    from ..output import save_page, write_all
    from ..sources.titles import show_command, title_of
    from ..terminal.drawing import screen_for

    overview.finish(history.final_version)
    title, command = title_of(history, reading.source), show_command(reading, overview.example_version)
    if drawing.html is not None:
        save_page(drawing.html, history_page(overview, title, command))
    if output is not None:
        write_all(output, draw_history(overview, title, command, screen_for(drawing, output)))


def _lines(problem: Problem, versions: _Versions, this_run: _Run) -> None:
    """The solver writes these forms itself, and may read the versions from their stored bytes."""
    packs, plain, promptly = versions.packs(problem), this_run.form == "contest", versions.length is None
    with closing(solve_in_order(problem, packs, this_run.jobs, plain, promptly=promptly)) as results:
        for solved in results:
            this_run.output.write(solved.lines)
            this_run.totals.add_all(solved.lengths, solved.costs)
            this_run.bar.advance(len(solved.costs))


def _with_details(problem: Problem, versions: _Versions, this_run: _Run, overview: "Overview | None") -> None:
    from ...align.script import json_line
    from ...pipeline.versions import solve_versions

    groups = versions.groups if overview is None else (map(overview.read, group) for group in versions.groups)
    with closing(solve_versions(problem, groups, this_run.jobs, promptly=versions.length is None)) as results:
        for number, (version, length, script) in enumerate(results):
            if this_run.form == "json":
                this_run.output.write(json_line(script, version=number, **details_of(version)) + "\n")
            elif this_run.form in ("contest", "rle"):
                this_run.output.write(script.format("rle" if this_run.form == "rle" else "contest") + "\n")
            if overview is not None:
                overview.solved(version, script)
            this_run.totals.add_all([length], [script.cost])
            this_run.bar.advance()


def _wants_difference(arguments: Namespace, reading: Reading) -> bool:
    """Whoever types two names, and asks for nothing that needs their script, wants to see what differs."""
    if arguments.format != "auto" or arguments.stats or arguments.output is not None or arguments.final is not None:
        return False
    is_drawn = arguments.html is not None or os.isatty(1)
    return reading.kind == "folders" or (is_drawn and len(reading.source.version_files) == 2)


def run(arguments: Namespace) -> int:
    if arguments.completion:
        from .completion import shell_code

        with open_output(None) as output:
            output.write(shell_code(arguments.completion))
        return 0
    source, drawing = source_from(arguments), drawing_from(arguments)
    B, S = costs_or_defaults(arguments.B, arguments.S)
    check_one_standard_input(inputs := [*source.inputs, *filter(None, [arguments.final])])
    check_output("-o", arguments.output, inputs)
    check_output("--html", arguments.html, inputs, arguments.output)
    with ExitStack() as resources:
        reading = reading_of(source._replace(growing_flag=None if arguments.final is None else "--final"), resources)
        if _wants_difference(arguments, reading):
            from ..show.request import ShowRequest
            from ..show.write import show

            source = reading.source._replace(job="show")
            return show(ShowRequest(source, drawing), reading._replace(source=source))
        keep_freed_memory()
        history = (versions := _opened(reading, arguments.final, resources)).history
        problem, totals, overview = Problem(history.final, B, S, arguments.effort), Totals(len(history.final)), None
        with raising_on_signal(), open_output(arguments.output) as output:
            form = _form(arguments, output)
            if form == "report" or arguments.html is not None:
                from ...report.origins.log.overview import Overview

                overview = Overview(totals, B, S)
            # Scripts that scroll by on the terminal are their own progress.
            wanted = form in ("report", None) or not output.is_terminal()
            with ProgressBar("Solving", versions.length, wanted) as bar:
                this_run = _Run(form, arguments.jobs, output, totals, bar)
                if form == "json" or overview is not None:
                    _with_details(problem, versions, this_run, overview)
                else:
                    _lines(problem, versions, this_run)
            elapsed = time.perf_counter() - arguments.started
            if overview is not None:
                _report(overview, history, reading, drawing, output if form == "report" else None)
    if arguments.stats:
        from ..terminal.statistics import statistics

        to_stderr(statistics(totals, elapsed))
    return 0
