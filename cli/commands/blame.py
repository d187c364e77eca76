"""`bdiff blame`: say which version brought each span of the final one."""

import json
import re
from argparse import ArgumentTypeError, Namespace
from collections.abc import Iterator
from contextlib import ExitStack
from functools import cache

from ...report.origins.blame import Blame, blame
from ...report.origins.line_ranges import LineRange
from ...report.render.display_text import one_line
from ...report.render.html.blame import blame_page
from ...report.render.terminal.blame import draw_blame
from ...stream.history import History, Version, details_of
from ..output import open_output, save_page, write_all
from ..signals import raising_on_signal
from ..sources.picking import branch_history, number_of
from ..sources.tracing import Tracing, traced_history
from ..terminal.pager import present
from ..terminal.progress import ProgressBar
from .flags import drawing_from
from .parser import CommandParser
from .tracing_flags import add_tracing, tracing_from

_EPILOG = """\
examples:
  bdiff blame app.py                     a file that git tracks
  bdiff blame app.py -L 40,60            only those lines
  bdiff blame Rocket.xml --at r1234567   a wiki page, as it was in that revision"""


def _line_range(text: str) -> LineRange:
    """In git's forms: 40,60 or 40,+21 or 60,-21, and either end may be left out."""
    found = re.fullmatch(r"([0-9]{1,18})?(?:,(?:([+-]?)([0-9]{1,18}))?)?", text)
    if not text or not found or 0 in (int(number) for number in (found[1], found[3]) if number):
        raise ArgumentTypeError(f"expected lines counted from 1, such as 40,60 or 40,+21, not {text!r}")
    first = int(found[1] or 1)
    if not found[3]:
        return first, None
    other = {"": int(found[3]), "+": first + int(found[3]) - 1, "-": max(first - int(found[3]) + 1, 1)}[found[2]]
    return min(first, other), max(first, other)


def parse(words: list[str]) -> Namespace:
    description = "Say which version first brought each span of the final one."
    parser = CommandParser("bdiff blame", "bdiff blame [FILE... | COMMIT [--] FILE] [options]", description, _EPILOG)
    parser.add_argument("--format", choices=("auto", "json"), default="auto", help="json is one object for each span")
    parser.add_argument("--at", metavar="K", help="blame this version: a number, a revision's id or a commit")
    parser.add_argument(
        "-L", dest="lines", action="append", default=[], type=_line_range, metavar="START,END", help="only these lines"
    )
    add_tracing(parser)
    return parser.parse(words)


def _json_lines(result: Blame) -> Iterator[str]:
    """The part after the range is the same for all of an edit's spans, and is most of the work."""

    @cache
    def rest(version: int, edit: Version, merged_in: str | None) -> str:
        fields = {"version": version} | details_of(edit) | ({"merged_in": merged_in} if merged_in else {})
        return json.dumps(fields, separators=(",", ":"))[1:]

    for start, end, version, edit, merged_in in result.credits:
        yield f'{{"start":{start},"end":{end},{rest(version, edit, merged_in)}\n'


def _blame(history: History, at: int | None, lines: list[LineRange], tracing: Tracing) -> Blame:
    blame(["a b", "c d"])  # any compiling happens here, where Ctrl-C still ends it at once
    if tracing.state is not None:
        from ..sources.state import updated_state

        authorship = updated_state(tracing, history, None if at is None else "--at")
        if at is None:
            return authorship.blame(lines=lines)
    with raising_on_signal(), ProgressBar("Tracing", lambda: len(history) if at is None else at + 1) as bar:
        return blame(
            history,
            tracing.B,
            at=at,
            lines=lines,
            ignore_revs=tracing.ignore_revs,
            ignore_revs_files=tracing.ignore_revs_files,
            progress=bar.advance,
        )


def run(arguments: Namespace) -> int:
    tracing, at = tracing_from(arguments), None
    with ExitStack() as resources:
        opened = traced_history(tracing, arguments.html, arguments.format != "json", "spans")
        history, source, title, note = resources.enter_context(opened)
        if arguments.at is not None:
            if (branch := branch_history(arguments.at, history, source)) is not None:
                history = resources.enter_context(branch)
            else:
                at = number_of(arguments.at, history)
            title += f" at {one_line(arguments.at)}"
        title += note
        result = _blame(history, at, arguments.lines, tracing)
    if arguments.html is not None:
        save_page(arguments.html, blame_page(result, title))
    if arguments.format == "json":
        with open_output(None) as output:
            write_all(output, _json_lines(result))
    elif arguments.html is None:
        present(drawing_from(arguments), lambda screen: draw_blame(result, title, screen))
    return 0
