"""`bdiff log`: say what each edit did, and whether it lasted."""

import json
from argparse import Namespace
from array import array
from collections.abc import Iterator
from functools import partial

from ...report.origins.flow import FlowSampler
from ...report.origins.log import EditLog, edit_log
from ...report.text.matches import Match
from ...stream.errors import warn
from ...stream.history import History, details_of
from ..output import open_output, save_page, write_all
from ..signals import raising_on_signal
from ..sources.tracing import traced_history
from ..terminal.pager import present
from ..terminal.progress import ProgressBar
from .flags import drawing_from
from .parser import CommandParser, size
from .tracing_flags import add_tracing, tracing_from

_MAX_PAGE_SIZE = 16 << 20

_EPILOG = """\
examples:
  bdiff log app.py                       a file that git tracks
  bdiff log Rocket.xml --format json     a wiki page, one object for each edit
  bdiff log Rocket.xml --html log.html   a page to explore it"""


def parse(words: list[str]) -> Namespace:
    description = "Say what each edit inserted, restored, deleted and moved, and whether it lasted."
    parser = CommandParser("bdiff log", "bdiff log [FILE... | COMMIT [--] FILE] [options]", description, _EPILOG)
    parser.add_argument(
        "--format", choices=("auto", "json"), default="auto", help="json is one object for each version"
    )
    parser.add_argument(
        "--max-page-size",
        type=size,
        default=_MAX_PAGE_SIZE,
        metavar="SIZE",
        help=f"with --html: past this, show the text of fewer edits (default: {_MAX_PAGE_SIZE >> 20}M)",
    )
    add_tracing(parser)
    return parser.parse(words)


def _json_lines(log: EditLog) -> Iterator[str]:
    for row in log.rows:
        fields = {"version": row.version} | details_of(row.details) | row.figures
        yield json.dumps(fields, separators=(",", ":")) + "\n"


def _save_page(log: EditLog, flow: FlowSampler, history: History, title: str, arguments: Namespace) -> None:
    from ...report.compare.change import views_of_edits
    from ...report.render.html.log import log_page
    from ..terminal.comparing import comparing

    with comparing(with_bar=False), ProgressBar("Drawing", lambda: len(log.rows)) as bar:
        views = partial(views_of_edits, history, bar.advance)
        page, notes = log_page(log, flow.columns, views, title, arguments.max_page_size)
    save_page(arguments.html, page)
    for note in notes:
        warn(f"{arguments.html}: {note} --max-page-size raises that limit.")


def run(arguments: Namespace) -> int:
    tracing = tracing_from(arguments)
    with traced_history(tracing, arguments.html, arguments.format != "json", "rows") as (history, _, title, note):
        title += note
        flow = None if arguments.html is None else FlowSampler(len(history))
        edit_log(["a b", "c d"])  # any compiling happens here, where Ctrl-C still ends it at once
        with raising_on_signal(), ProgressBar("Tracing", lambda: len(history)) as bar:

            def observe(number: int, origins: "array[int]", carried: list[Match]) -> None:
                if flow is not None:
                    flow(number, origins, carried)
                bar.advance()

            log = edit_log(history, tracing.B, tracing.ignore_revs, tracing.ignore_revs_files, observe)
        if flow is not None:
            _save_page(log, flow, history, title, arguments)
    if arguments.format == "json":
        with open_output(None) as output:
            write_all(output, _json_lines(log))
    elif arguments.html is None:
        from ...report.render.terminal.log import draw_log

        present(drawing_from(arguments), lambda screen: draw_log(log, title, screen))
    return 0
