"""`bdiff blame`: say which edit last changed each line, or which version brought each span."""

import json
import re
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack
from functools import cache
from typing import TYPE_CHECKING

from ...errors import BadInputError
from ...report.render.layout.display_text import one_line, visible
from ...report.text.lines import Lines
from ...stream.git import git_file_of
from ...stream.history import History, Version, details_of
from ..output import open_output, save_page, write_all
from ..signals import raising_on_signal
from ..sources.range_names import named_ranges
from ..sources.ranges import ranges_in, tracing_lines
from ..sources.tracing import Tracing, compile_blame, traced_history
from ..terminal.progress import ProgressBar
from .flags import drawing_from
from .parser import CommandParser
from .tracing_flags import add_tracing, tracing_from

if TYPE_CHECKING:
    from ...report.origins.blame import Blame, BlamedBy

_EPILOG = """\
examples:
  bdiff blame app.py                     a file that git tracks
  bdiff blame app.py -L 40,60            only those lines
  bdiff blame app.py -L :main            only that function
  bdiff blame Rocket.xml --at r1234567   a wiki page, as it was in that revision"""


def parse(words: list[str]) -> Namespace:
    description = "Say which edit last changed each line, or which version first brought each span of the final one."
    parser = CommandParser("bdiff blame", "bdiff blame [FILE... | COMMIT [--] FILE] [options]", description, _EPILOG)
    parser.add_argument(
        "--by",
        choices=("last", "most"),
        help="name a line's last change, or who wrote most of it (default: last in git, most elsewhere)",
    )
    forms = parser.add_mutually_exclusive_group()
    forms.add_argument("--format", choices=("auto", "json"), default="auto", help="json is one object for each span")
    for flags, help in (
        (("-p", "--porcelain"), "git's format for programs, by last change"),
        (("--line-porcelain",), "the same, with the commit's details on every line"),
    ):
        forms.add_argument(*flags, dest="format", action="store_const", const=flags[-1], help=help)
    parser.add_argument("--root", action="store_true", help="in those formats, a first commit is no boundary")
    parser.add_argument("-w", "-M", "-C", action="count", help="accepted from git's users: bdiff always does that")
    parser.add_argument("--at", metavar="K", help="blame this version: a number, a revision's id or a commit")
    add_tracing(parser, "only these lines")
    end = words.index("--") if "--" in words else len(words)
    # git's -M and -C may have a number.
    return parser.parse([*(re.sub(r"^(-[MC])[0-9]+$", r"\1", word) for word in words[:end]), *words[end:]])


def _json_lines(result: "Blame") -> Iterator[str]:
    """The part after the range is the same for all of an edit's spans, and is most of the work."""

    @cache
    def rest(version: int, edit: Version, merged_in: str | None) -> str:
        fields = {"version": version} | details_of(edit) | ({"merged_in": merged_in} if merged_in else {})
        return json.dumps(fields, separators=(",", ":"))[1:]

    for start, end, version, edit, merged_in in result.credits:
        yield f'{{"start":{start},"end":{end},{rest(version, edit, merged_in)}\n'


def _blame(history: History, at: int | None, tracing: Tracing, by: "BlamedBy | None") -> "Blame":
    from ...report.origins.blame import blame, default_blame

    compile_blame(by := by or default_blame(history))
    if tracing.state is not None:
        from ..sources.state import updated_state

        authorship = updated_state(tracing, history, None if at is None else "--at")
        if at is None:
            return authorship.blame(lines=named_ranges(tracing.lines, Lines(authorship.final), None))
    lines = ranges_in(history, at, tracing.lines)
    count = None if by == "last" else lambda: len(history) if at is None else at + 1
    with raising_on_signal(), ProgressBar("Tracing", count) as bar:
        return blame(
            history,
            tracing.B,
            at=at,
            lines=lines,
            ignore_revs=tracing.ignore_revs,
            ignore_revs_files=tracing.ignore_revs_files,
            progress=bar.advance,
            by=by,
        )


def _write_porcelain(history: History, at: int | None, tracing: Tracing, arguments: Namespace) -> None:
    file = git_file_of(history)
    assert file is not None
    with tracing_lines(history, at, tracing) as (_, tracer, final, pieces):
        from ...report.origins.lines.last_change import last_changes
        from ...report.render.formats.porcelain import porcelain

        changes = last_changes(tracer, final, pieces, with_letters=False)
    shows_root = arguments.root or bool(file.repository.switch("blame.showroot"))
    text = "".join(porcelain(file, final, changes, arguments.format == "--line-porcelain", shows_root))
    with open_output(None) as output:
        text = "\n".join(map(visible, text.split("\n"))) if output.is_terminal() else text
        output.write(text.encode(errors="surrogateescape"))


def _write(result: "Blame", title: str, arguments: Namespace) -> None:
    if arguments.html is not None:
        from ...report.render.html.blame import blame_page

        save_page(arguments.html, blame_page(result, title))
    if arguments.format == "json":
        with open_output(None) as output:
            write_all(output, _json_lines(result))
    elif arguments.html is None:
        from ...report.render.terminal.blame import draw_blame
        from ..terminal.pager import present

        present(drawing_from(arguments), lambda screen: draw_blame(result, title, screen))


def run(arguments: Namespace) -> int:
    is_porcelain, at = arguments.format.endswith("porcelain"), None
    if is_porcelain and (arguments.by == "most" or arguments.html is not None):
        other = "--html" if arguments.html is not None else "--by most"
        raise BadInputError(f"{arguments.format} is git's format, by last change, so it cannot go with {other}")
    needs_texts = [arguments.format] * is_porcelain + ["--by last"] * (arguments.by == "last")
    tracing = tracing_from(arguments, needs_texts, arguments.format if is_porcelain else None)
    tracing = tracing._replace(source=tracing.source._replace(with_changes=arguments.at is None))
    with ExitStack() as resources:
        is_drawn = arguments.format == "auto" or (is_porcelain and not tracing.source.as_bytes)
        opened = resources.enter_context(traced_history(tracing, arguments.html, is_drawn, "spans"))
        history, title = opened.history, opened.title
        if arguments.at is not None:
            from ..sources.picking import branch_history, number_of

            if (branch := branch_history(arguments.at, history, opened.source)) is not None:
                history = resources.enter_context(branch)
            else:
                at = number_of(arguments.at, history)
            title += f" at {one_line(arguments.at)}"
        if is_porcelain:
            _write_porcelain(history, at, tracing, arguments)
            return 0
        title += opened.range_note
        result = _blame(history, at, tracing, arguments.by)
    _write(result, title, arguments)
    return 0
