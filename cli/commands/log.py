"""`bdiff log`: say what each edit did, and whether it lasted."""

import json
from argparse import Namespace
from array import array
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from functools import partial

from ...errors import BadInputError
from ...report.origins.flow import FlowSampler
from ...report.origins.log import EditLog, LogRow, edit_log
from ...report.text.matches import Match
from ...stream.errors import warn
from ...stream.history import History, details_of
from ..output import open_output, save_page, write_all
from ..signals import raising_on_signal
from ..sources.tracing import Tracing, traced_history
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
  bdiff log Rocket.xml --html log.html   a page to explore it
  bdiff log new.xml --state Rocket.state   go on from where the last run ended"""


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
    parser.add_argument("--live", action="store_true", help="write each row as soon as its version has arrived")
    add_tracing(parser)
    return parser.parse(words)


def _json_lines(rows: Iterable[LogRow]) -> Iterator[str]:
    for row in rows:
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


def _run_live(tracing: Tracing, arguments: Namespace) -> None:
    from ...report.render.terminal.log import draw_live_log
    from ..sources.arriving import live_versions
    from ..sources.state import live_rows
    from ..terminal.drawing import screen_for

    if arguments.html is not None or tracing.ignore_revs or tracing.ignore_revs_files:
        flag = "--html" if arguments.html is not None else "flags that ignore commits"
        raise BadInputError(f"--live writes each row as its version arrives, so it cannot go with {flag}")
    edit_log(["a b", "c d"])  # any compiling happens here, where Ctrl-C still ends it at once
    with ExitStack() as resources, raising_on_signal(), open_output(None) as output:
        screen = screen_for(drawing_from(arguments), output)
        with closing(live_rows(tracing, live_versions(tracing.source, resources))) as rows:
            for line in _json_lines(rows) if arguments.format == "json" else draw_live_log(rows, screen):
                output.write(line)


def _log_of(history: History, tracing: Tracing, flow: FlowSampler | None) -> EditLog:
    edit_log(["a b", "c d"])  # any compiling happens here, where Ctrl-C still ends it at once
    if tracing.state is not None:
        from ..sources.state import updated_state

        authorship = updated_state(tracing, history, None if flow is None else "--html")
        if flow is None:
            return authorship.edit_log()
    with raising_on_signal(), ProgressBar("Tracing", lambda: len(history)) as bar:

        def observe(number: int, origins: "array[int]", carried: list[Match]) -> None:
            if flow is not None:
                flow(number, origins, carried)
            bar.advance()

        return edit_log(history, tracing.B, tracing.ignore_revs, tracing.ignore_revs_files, observe)


def run(arguments: Namespace) -> int:
    tracing = tracing_from(arguments)
    if arguments.live:
        _run_live(tracing, arguments)
        return 0
    with traced_history(tracing, arguments.html, arguments.format != "json", "rows") as (history, _, title, note):
        title += note
        flow = None if arguments.html is None else FlowSampler(len(history))
        log = _log_of(history, tracing, flow)
        if flow is not None:
            _save_page(log, flow, history, title, arguments)
    if arguments.format == "json":
        with open_output(None) as output:
            write_all(output, _json_lines(log.rows))
    elif arguments.html is None:
        from ...report.render.terminal.log import draw_log

        present(drawing_from(arguments), lambda screen: draw_log(log, title, screen))
    return 0
