"""`bdiff blame`: say which edit last changed each line, or which version brought each span."""

import json
import re
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import cache
from typing import TYPE_CHECKING

from ...errors import BadInputError
from ...report.render.layout.blame_layout import BlameLayout
from ...report.render.layout.display_text import one_line, visible
from ...report.text.lines import Lines
from ...stream.detect.source import Reading
from ...stream.git import git_file_of
from ...stream.history import History, Version, details_of
from ..output import check_output, open_output, save_page, write_out
from ..signals import raising_on_signal
from ..sources.range_names import named_ranges
from ..sources.ranges import ranges_in, tracing_lines
from ..sources.tracing import Tracing, checked_reading, compile_blame, range_note, traced_history
from ..terminal.messages import say
from ..terminal.progress import ProgressBar
from .flags import drawing_from
from .parser import CommandParser
from .tracing_flags import add_tracing, tracing_from

if TYPE_CHECKING:
    from ...report.origins.blame import Blame, BlamedBy, Credit

_EPILOG = """\
examples:
  bdiff blame app.py                     a file that git tracks
  bdiff blame app.py -L 40,60            only those lines
  bdiff blame app.py -L :main            only that function
  bdiff blame src                        who owns the files of a folder
  bdiff blame Rocket.xml --at r1234567   a wiki page, as it was in that revision"""


def parse(words: list[str]) -> Namespace:
    description = "Say which edit last changed each line, or which version first brought each span of the final one."
    parser = CommandParser(
        "bdiff blame", "bdiff blame [COMMIT [--]] [FILE... | FOLDER] [options]", description, _EPILOG
    )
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
        (("--incremental",), "git's format for editors, with no text"),
    ):
        forms.add_argument(*flags, dest="format", action="store_const", const=flags[-1], help=help)
    parser.add_argument("--root", action="store_true", help="in those formats, a first commit is no boundary")
    parser.add_argument(
        "--contents", metavar="FILE", help="in git: take this, or with - the input, as the working copy"
    )
    parser.add_argument("-l", action="store_true", help="draw each commit's whole id")
    parser.add_argument("-t", action="store_true", help="draw times as seconds since 1970")
    parser.add_argument("-w", "-M", "-C", action="count", help="accepted from git's users: bdiff always does that")
    parser.add_argument("--at", metavar="K", help="blame this version: a number, a revision's id, a commit or a date")
    add_tracing(parser, "only these lines")
    end = words.index("--") if "--" in words else len(words)
    # git's -M and -C may have a number.
    return parser.parse([*(re.sub(r"^(-[MC])[0-9]+$", r"\1", word) for word in words[:end]), *words[end:]])


def _json_lines(credits: "Iterable[Credit]", path: str | None = None) -> Iterator[str]:
    """The part after the range is the same for all of an edit's spans, and is most of the work."""

    @cache
    def rest(version: int, edit: Version, merged_in: str | None) -> str:
        fields = {"version": version} | details_of(edit) | ({"merged_in": merged_in} if merged_in else {})
        return json.dumps(fields, separators=(",", ":"))[1:]

    first = "" if path is None else f'"path":{json.dumps(path)},'
    for start, end, version, edit, merged_in in credits:
        yield f'{{{first}"start":{start},"end":{end},{rest(version, edit, merged_in)}\n'


def _blame(history: History, at: int | None, tracing: Tracing, by: "BlamedBy | None", is_drawn: bool) -> "Blame":
    from ...report.origins.blame import blame, blame_by_last_change, default_blame

    if (by := by or default_blame(history)) == "last":
        from ...report.origins.lines.last_change import last_changes

        with tracing_lines(history, at, tracing) as (tracer, wanted):
            return blame_by_last_change(wanted, last_changes(tracer, [wanted], with_letters=is_drawn)[0], at)
    compile_blame(by)
    if tracing.state is not None:
        from ..sources.state import updated_state

        authorship = updated_state(tracing, history, None if at is None else "--at")
        if at is None:
            return authorship.blame(lines=named_ranges(tracing.lines, Lines(authorship.final), None))
    lines = ranges_in(history, at, tracing.lines)
    with raising_on_signal(), ProgressBar("Tracing", lambda: len(history) if at is None else at + 1) as bar:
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
    from ...report.origins.lines.last_change import last_changes
    from ...report.render.formats.porcelain import porcelain

    file = git_file_of(history)
    assert file is not None
    with tracing_lines(history, at, tracing) as (tracer, wanted):
        (changes,) = last_changes(tracer, [wanted], with_letters=False)
    shows_root = arguments.root or bool(file.repository.switch("blame.showroot"))
    text = "".join(porcelain(file, wanted.final, changes, arguments.format, shows_root, arguments.contents))
    with open_output(None) as output:
        text = "\n".join(map(visible, text.split("\n"))) if output.is_terminal() else text
        output.write(text.encode(errors="surrogateescape"))


def _write(result: "Blame", title: str, arguments: Namespace) -> None:
    if arguments.format == "json":
        write_out(_json_lines(result.credits))
    elif arguments.html is None:
        from ...report.render.terminal.blame import draw_blame
        from ..terminal.pager import present

        layout = BlameLayout(result, arguments.l, arguments.t)
        present(drawing_from(arguments), lambda screen: draw_blame(layout, title, screen))


def _run_on_paths(reading: Reading, tracing: Tracing, arguments: Namespace, resources: ExitStack) -> None:
    from ...report.render.layout.owners import Owners
    from ..sources.folders import blamed_files, opened_paths

    given = {
        arguments.format: arguments.format.startswith("--"),
        "-L": tracing.lines,
        "--contents": arguments.contents is not None,
        "--at": arguments.at is not None,
    }
    for flag in filter(given.get, given):
        advice = "; for another commit, write that before the paths" if flag == "--at" else ""
        raise BadInputError(f"{flag} goes with one file, and not with a folder or several files in git{advice}")
    by: BlamedBy = arguments.by or "last"
    opened, is_json = opened_paths(reading.source, arguments.html, resources), arguments.format == "json"
    owners = Owners(list(opened.paths), "line" if by == "last" else "byte" if arguments.bytes else "character")
    title, spans = opened.title + range_note(opened.source, opened.graph.commits.stops), []
    for file in blamed_files(opened, tracing, by, is_drawn=not is_json or arguments.html is not None):
        owners.add(file)
        if is_json:
            spans.append((file.credits, file.path))
    if arguments.html is not None:
        from ...report.render.html.owners import owners_page

        save_page(arguments.html, owners_page(owners, title))
    if is_json:
        write_out(line for file in spans for line in _json_lines(*file))
        if note := owners.left_out_note():
            say(note)
    elif arguments.html is None:
        from ...report.render.terminal.owners import draw_owners
        from ..terminal.pager import present

        present(drawing_from(arguments), lambda screen: draw_owners(owners, title, screen))


def _edited(arguments: Namespace) -> bytes | None:
    """What --contents names."""
    if arguments.contents is None:
        return None
    from ...stream.io.framing import bounded
    from ...stream.io.inputs import open_input

    if arguments.at is not None:
        raise BadInputError("--contents is the final version, so it cannot go with --at")
    with ExitStack() as resources:
        source = open_input(arguments.contents, resources)
        return b"".join(bounded(source.chunks(), b"", arguments.max_version_size, source.name))


def run(arguments: Namespace) -> int:
    is_porcelain, at = arguments.format.startswith("--"), None
    if is_porcelain and (arguments.by == "most" or arguments.html is not None):
        other = "--html" if arguments.html is not None else "--by most"
        raise BadInputError(f"{arguments.format} is git's format, by last change, so it cannot go with {other}")
    needs_git = {arguments.format: is_porcelain, "--contents": arguments.contents is not None}
    needs_texts = needs_git | {"--by last": arguments.by == "last"}
    tracing = tracing_from(
        arguments, filter(needs_texts.get, needs_texts), next(filter(needs_git.get, needs_git), None)
    )
    source = tracing.source._replace(with_changes=arguments.at is None, over_folders="blame")
    tracing, is_drawn = tracing._replace(source=source), arguments.format == "auto" or arguments.html is not None
    check_output("--html", arguments.html, [] if arguments.contents is None else [arguments.contents])
    with ExitStack() as resources:
        if (reading := checked_reading(tracing, arguments.html, resources)).kind == "paths in git":
            _run_on_paths(reading, tracing, arguments, resources)
            return 0
        reading = reading._replace(source=reading.source._replace(edited=_edited(arguments)))
        opened = traced_history(reading, is_drawn or (is_porcelain and not source.as_bytes), "spans", resources)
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
        result = _blame(history, at, tracing, arguments.by, is_drawn)
        if arguments.html is not None:
            from ..show.blame_page import save_blame_page

            layout = BlameLayout(result, arguments.l, arguments.t)
            save_blame_page(arguments.html, layout, history if tracing.state is None else None, title)
    _write(result, title, arguments)
    return 0
