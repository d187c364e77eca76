"""`bdiff blame`: say which version brought each span of the final one."""

import json
from argparse import Namespace
from collections.abc import Iterator

from bdiff.align.costs import checked_costs
from bdiff.cli.binary import holding_warnings, is_binary
from bdiff.cli.messages import UsageError
from bdiff.cli.naming import title_of
from bdiff.cli.output import check_output, open_output
from bdiff.cli.progress import ProgressBar
from bdiff.cli.screen import present, save_page, write_all
from bdiff.cli.signals import cleaning_up
from bdiff.cli.source import input_files, open_history
from bdiff.report.html_blame import blame_page
from bdiff.report.origins import Blame, blame
from bdiff.report.terminal_blame import draw_blame
from bdiff.stream.history import History, Version, details_of


def _counting(history: History, bar: ProgressBar) -> Iterator[Version]:
    for version in history.versions():
        yield version
        bar.advance()


def _json_lines(result: Blame) -> Iterator[str]:
    for span in result.spans:
        yield json.dumps(span._asdict() | details_of(result.versions[span.version]), separators=(",", ":")) + "\n"


def run_blame(arguments: Namespace) -> int:
    checked_costs(arguments.B, arguments.S)
    check_output("--html", arguments.html, input_files(arguments))
    with holding_warnings():
        history = open_history(arguments)
        title = title_of(history, arguments)
        if is_binary(history.final_version) and (arguments.format != "json" or arguments.html is not None):
            history.close()
            raise UsageError(f"{title} is a binary file; for its spans, add --bytes --format json")
    with history:
        blame(["a b", "c d"])  # any compiling happens here, where Ctrl-C still ends it at once
        with cleaning_up(), ProgressBar("Tracing", lambda: len(history)) as bar:
            result = blame(_counting(history, bar), arguments.B, arguments.S)
    if arguments.html is not None:
        save_page(arguments.html, blame_page(result, title))
    if arguments.format == "json":
        with open_output(None) as output:
            write_all(output, _json_lines(result))
    elif arguments.html is None:
        present(arguments, lambda screen: draw_blame(result, title, screen))
    return 0
