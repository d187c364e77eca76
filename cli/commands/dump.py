"""`bdiff dump`: the main job on every page of MediaWiki dumps."""

import logging
import os
import re
import time
from argparse import ArgumentTypeError, Namespace

from ...align.costs import costs_or_defaults
from ...dump import Summary, run_dump
from ...dump.job import FAILURES
from ..signals import raising_on_signal
from ..terminal.messages import say, to_stderr
from ..terminal.progress import BYTES, ProgressBar
from ..terminal.statistics import labelled
from .flags import add_allow_gaps, add_costs, add_efforts, add_reading
from .parser import CommandParser, whole_number

SOME_FAILED = 1

_DESCRIPTION = """\
Run the main job on every page of MediaWiki dumps, and write a row for each past
version into a folder. The same command again does only what is missing. Exits 1
if a page failed."""


def _namespaces(text: str) -> list[int]:
    if not re.fullmatch(r"[0-9]{1,9}(,[0-9]{1,9})*", text):
        raise ArgumentTypeError(f"expected numbers such as 0 (articles) or 0,1, not {text!r}")
    return list(map(int, text.split(",")))


def parse(words: list[str]) -> Namespace:
    parser = CommandParser("bdiff dump", "bdiff dump FILE... --out DIR [options]", _DESCRIPTION)
    pages = parser.add_argument_group("pages")
    pages.add_argument("files", nargs="*", metavar="FILE", help="a dump with full histories, compressed or not")
    pages.add_argument("--namespace", type=_namespaces, action="extend", metavar="N[,N]", help="only these")
    pages.add_argument("--min-versions", type=whole_number(1), default=1, metavar="N", help="only pages with so many")
    add_allow_gaps(pages)
    add_reading(pages)
    add_costs(parser)
    output = parser.add_argument_group("output")
    output.add_argument("--out", required=True, metavar="DIR", help="a new folder, or that of an earlier run")
    output.add_argument("--format", choices=("jsonl", "parquet"), default="jsonl", help="of the part files")
    output.add_argument("--blame", action="store_true", help="add a table of which version brought each span")
    output.add_argument("--edits", action="store_true", help="add a table of what each edit did, as bdiff log has it")
    output.add_argument("--passages", action="store_true", help="add a table with the life of every passage")
    work = parser.add_argument_group("work")
    add_efforts(work, "fast", "best")
    work.add_argument("-j", "--jobs", type=whole_number(1), metavar="N", help="processes (default: one a core)")
    work.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster, which must share the storage")
    return parser.parse(words)


def _statistics(summary: Summary, arguments: Namespace, seconds: float) -> str:
    rows = [
        ("pages", f"{summary.pages}"),
        ("left out", f"{summary.left_out}"),
        ("failures", f"{summary.failed}"),
        ("rows", f"{summary.rows}"),
        *[("blame spans", f"{summary.spans}")] * arguments.blame,
        *[("edits", f"{summary.edits}")] * arguments.edits,
        *[("passages", f"{summary.passages}")] * arguments.passages,
        ("characters", f"{summary.characters}"),
        ("cost", f"{summary.cost}"),
        ("batches", f"{summary.batches}" + f", {summary.batches_before} done before" * bool(summary.batches_before)),
        ("seconds", f"{seconds:.1f}"),
    ]
    return labelled(rows)


def run(arguments: Namespace) -> int:
    B, S = costs_or_defaults(arguments.B, arguments.S)
    logging.disable()  # Dask's client would log at length what is then said in one line
    with raising_on_signal(), ProgressBar("Solving", unit=BYTES) as bar:
        summary = run_dump(
            arguments.files,
            arguments.out,
            B=B,
            S=S,
            effort=arguments.effort,
            namespaces=arguments.namespace,
            min_versions=arguments.min_versions,
            blame=arguments.blame,
            edits=arguments.edits,
            passages=arguments.passages,
            format=arguments.format,
            encoding=arguments.encoding,
            max_version_size=arguments.max_version_size,
            allow_gaps=arguments.allow_gaps,
            jobs=arguments.jobs,
            scheduler=arguments.scheduler,
            progress=bar.report,
        )
    to_stderr(_statistics(summary, arguments, time.perf_counter() - arguments.started))
    if summary.textless:
        say(f"warning: skipped {summary.textless} revision{'s' * (summary.textless > 1)} with deleted or missing text")
    for failure in summary.first_failures:
        say(failure.cause if failure.title is None else f'"{failure.title}" failed: {failure.cause}')
    if summary.failed:
        say(f"{os.path.join(arguments.out, FAILURES)} lists every failure")
    return SOME_FAILED if summary.failed else 0
