"""`bdiff dump`: the main job on every page of MediaWiki dumps."""

import logging
import os
import time
from argparse import Namespace

from bdiff.align.costs import costs_or_defaults
from bdiff.cli.figures import labelled
from bdiff.cli.messages import say, to_stderr
from bdiff.cli.progress import BYTES, ProgressBar
from bdiff.cli.signals import cleaning_up
from bdiff.dump import Summary, run_dump
from bdiff.dump.job import FAILURES

SOME_FAILED = 1


def _figures(summary: Summary, with_blame: bool, seconds: float) -> str:
    rows = [
        ("pages", f"{summary.pages}"),
        ("left out", f"{summary.left_out}"),
        ("failures", f"{summary.failed}"),
        ("rows", f"{summary.rows}"),
        *[("blame spans", f"{summary.spans}")] * with_blame,
        ("characters", f"{summary.characters}"),
        ("cost", f"{summary.cost}"),
        ("batches", f"{summary.batches}" + f", {summary.batches_before} done before" * bool(summary.batches_before)),
        ("seconds", f"{seconds:.1f}"),
    ]
    return labelled(rows)


def dump(arguments: Namespace, started: float) -> int:
    B, S = costs_or_defaults(arguments.B, arguments.S)
    logging.disable()  # Dask's client would log at length what is then said in one line
    with cleaning_up(), ProgressBar("Solving", unit=BYTES) as bar:
        summary = run_dump(
            arguments.files,
            arguments.out,
            B=B,
            S=S,
            fast=arguments.fast,
            namespaces=arguments.namespace,
            min_versions=arguments.min_versions,
            blame=arguments.blame,
            format=arguments.format,
            encoding=arguments.encoding,
            max_version_size=arguments.max_version_size,
            jobs=arguments.jobs,
            scheduler=arguments.scheduler,
            progress=bar.report,
        )
    to_stderr(_figures(summary, arguments.blame, time.perf_counter() - started))
    if summary.textless:
        say(f"warning: skipped {summary.textless} revision{'s' * (summary.textless > 1)} with deleted or missing text")
    for failure in summary.first_failures:
        say(failure.cause if failure.title is None else f'"{failure.title}" failed: {failure.cause}')
    if summary.failed:
        say(f"{os.path.join(arguments.out, FAILURES)} lists every failure")
    return SOME_FAILED if summary.failed else 0
