"""`bdiff log`: say what each edit did, and whether it lasted."""

import json
import re
from argparse import ArgumentTypeError, Namespace
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from datetime import datetime
from functools import partial

from ...errors import BadInputError
from ...report.origins.log.log_rows import EditLog, edit_log
from ...report.origins.log.picked_edits import ListedEdit, PickedRow, first_edit, rows_that_change
from ...report.render.layout.options import MAX_PAGE_SIZE
from ...stream.detect.source import Source
from ...stream.git import git_file_of
from ...stream.history import History, details_of
from ..output import open_output, write_out
from ..signals import raising_on_signal
from ..sources.basic_regex import basic_regex
from ..sources.edits import Picking, check_known, edit_list, edits_of_lines, picked_edits, picked_numbers
from ..sources.tracing import OpenedHistory, Tracing, checked_reading, traced_history
from ..terminal.pager import present
from ..terminal.progress import ProgressBar
from .flags import drawing_from
from .parser import CommandParser, as_flag_error, size, whole_number
from .tracing_flags import add_tracing, tracing_from
from .view_flags import add_view_flags, request_from

_EPILOG = """\
examples:
  bdiff log app.py                       a file that git tracks
  bdiff log app.py -p -3                 its newest three edits, drawn
  bdiff log app.py -L :main              the edits that made one function
  bdiff log -S 'def main'                who wrote, moved or removed that, in any file
  bdiff log Rocket.xml -S 'in 1232'      when a claim came in, and who took it out
  bdiff log Rocket.xml --passages        the text that was most fought over
  bdiff log Rocket.xml --format json     a wiki page, one object for each edit
  bdiff log Rocket.xml --html log.html   a page to explore it
  bdiff log new.xml --state Rocket.state   go on from where the last run ended"""


def _as_long_flags(words: list[str]) -> list[str]:
    """git's `-3` is `-n 3`, and a text to search for may start with a dash. argparse would misread both."""
    rest, spelled = iter(words), list[str]()
    for word in rest:
        if word == "--":
            return [*spelled, word, *rest]
        if word == "--sentence" and (text := next(rest, None)) is not None:
            word = f"--sentence={text}"
        elif word.startswith("-S") and (text := word[2:] or next(rest, None)) is not None:
            word = f"--search={text}"
        elif re.fullmatch(r"-[0-9]+", word) and spelled[-1:] not in (["-n"], ["--page"], ["--field"], ["--git"]):
            word = f"--max-count={word[1:]}"
        spelled.append(word)
    return spelled


def _some_text(text: str) -> str:
    if not text:
        raise ArgumentTypeError("expected some text to search for")
    return text


def _pattern(text: str) -> re.Pattern[str]:
    with as_flag_error():
        return basic_regex(text)


def _date(is_end: bool, text: str) -> datetime:
    from ..sources.dates import parse_date

    with as_flag_error():
        return parse_date(text, is_end)


def parse(words: list[str]) -> Namespace:
    description = "Say what each edit inserted, restored, deleted and moved, and whether it lasted."
    parser = CommandParser("bdiff log", "bdiff log [COMMIT [--]] [FILE...] [options]", description, _EPILOG)
    parser.add_argument("--format", choices=("auto", "json"), default="auto", help="json is one object for each edit")
    parser.add_argument("-p", "--patch", action="store_true", help="draw each edit, newest first")
    parser.add_argument(
        "-S", "--search", type=_some_text, metavar="TEXT", help="only the edits that changed how often this occurs"
    )
    parser.add_argument("-n", "--max-count", type=whole_number(0), metavar="N", help="only the newest N; also -N")
    parser.add_argument(
        "--author", action="append", default=[], type=_pattern, metavar="TEXT", help="only the edits of this author"
    )
    for flags, is_end in (("--since", "--after"), False), (("--until", "--before"), True):
        help = f"only the edits {'up to' if is_end else 'from'} then, such as 2024-01-31 or '2 weeks ago'"
        parser.add_argument(*flags, type=partial(_date, is_end), metavar="DATE", help=help)
    parser.add_argument("--no-reverted", action="store_true", help="leave out reverts, and what they undid")
    lives = parser.add_mutually_exclusive_group()
    lives.add_argument("--passages", action="store_true", help="what became of all text that was ever there")
    lives.add_argument("--sentence", type=_some_text, metavar="TEXT", help="each wording of the sentence that has this")
    parser.add_argument("--first-parent", action="store_true", help="in git: let each merge stand for its branch")
    parser.add_argument("--reverse", action="store_true", help="oldest first")
    parser.add_argument("--follow", action="store_true", help="accepted from git's users: bdiff always does that")
    parser.add_argument(
        "--max-page-size",
        type=size,
        default=MAX_PAGE_SIZE,
        metavar="SIZE",
        help=f"with --html: past this, show the text of fewer edits (default: {MAX_PAGE_SIZE >> 20}M)",
    )
    parser.add_argument("--live", action="store_true", help="write each row as soon as its version has arrived")
    add_view_flags(parser, "drawn edits")
    add_tracing(parser, "draw the edits that made these lines")
    return parser.parse(_as_long_flags(words))


def _json_line(fields: dict[str, object]) -> str:
    return json.dumps(fields, separators=(",", ":")) + "\n"


def _json_rows(rows: Iterable[PickedRow]) -> Iterator[str]:
    for row, occurrences in rows:
        found = {"occurrences": occurrences._asdict()} if occurrences else {}
        in_git = {field: value for field, value in row.in_git._asdict().items() if value}
        yield _json_line({"version": row.version, **details_of(row.details), **row.figures, **in_git, **found})


def _json_edits(edits: Iterable[ListedEdit]) -> Iterator[str]:
    for version, details, merged_in, files, _ in edits:
        hunks = [
            {"name": file.new, "old_line": past_line, "old": past, "new_line": final_line, "new": final}
            for file in files
            for past, final, past_line, final_line, _ in file.hunks
        ]
        merge = {"merged_in": merged_in} if merged_in else {}
        yield _json_line({"version": version, **details_of(details), **merge, "hunks": hunks})


def _filtered(rows: Iterable[PickedRow], picking: Picking) -> Iterator[PickedRow]:
    for picked in rows:
        if not picked.row.version:
            check_known(picking, [picked.row.details])
        if picking.takes(picked.row.author, picked.row.time):
            yield picked


def _run_live(tracing: Tracing, picking: Picking, arguments: Namespace) -> None:
    from ...report.render.terminal.log import draw_live_log
    from ..sources.opening import live_versions
    from ..sources.state import live_rows
    from ..terminal.drawing import screen_for

    refused = {
        "--html": arguments.html is not None,
        "flags that ignore commits": tracing.ignore_revs or tracing.ignore_revs_files,
        "-p; bdiff show --live draws each edit": arguments.patch,
        "-L": tracing.lines,
        "--follow": arguments.follow,
        "-n": arguments.max_count is not None,
        "--no-reverted": picking.no_reverted,
    }
    for flag in filter(refused.get, refused):
        raise BadInputError(f"--live writes each row as its version arrives, so it cannot go with {flag}")
    edit_log(["a b", "c d"])  # any compiling happens here, where Ctrl-C still ends it at once
    with ExitStack() as resources, raising_on_signal(), open_output(None) as output:
        screen = screen_for(drawing_from(arguments), output)
        with closing(live_rows(tracing, live_versions(tracing.source, resources))) as arriving:
            rows = _filtered(rows_that_change(arriving, picking.text), picking)
            for line in _json_rows(rows) if arguments.format == "json" else draw_live_log(rows, screen):
                output.write(line)


def _log_of(history: History, tracing: Tracing, first_parent: bool) -> EditLog:
    if tracing.state is not None:
        from ..sources.state import updated_state

        return updated_state(tracing, history, None).edit_log()
    with raising_on_signal(), ProgressBar("Tracing", lambda: len(history)) as bar:
        ignored = tracing.ignore_revs, tracing.ignore_revs_files
        return edit_log(history, tracing.B, *ignored, lambda *_: bar.advance(), first_parent)


def _is_newest_first(history: History, arguments: Namespace) -> bool:
    return git_file_of(history) is not None and not arguments.reverse


def _log_with_page(history: History, tracing: Tracing, title: str, arguments: Namespace) -> EditLog:
    from ..show.log_page import save_log_page

    if tracing.state is not None:
        from ..sources.state import updated_state

        updated_state(tracing, history, "--html")
    order = _is_newest_first(history, arguments), arguments.first_parent
    return save_log_page(arguments.html, history, tracing, title, arguments.max_page_size, *order)


def _write_edits(opened: OpenedHistory, tracing: Tracing, picking: Picking, arguments: Namespace) -> None:
    is_json, history, title = arguments.format == "json", opened.history, opened.title
    with ExitStack() as resources:
        edits: Iterable[ListedEdit]
        if tracing.lines:
            found = edits_of_lines(history, title, tracing, picking)
            edits = found if arguments.reverse else found[::-1]
            if is_json:
                write_out(_json_edits(found))
        else:
            every = edit_list(history, title, arguments.first_parent)
            rows = _log_of(history, tracing, arguments.first_parent).listed if picking.no_reverted else None
            edits = picked_edits(history, every, tracing, picking, arguments.reverse, resources, rows)
        if arguments.html is not None or not is_json:
            from ..show.edits import show_edits

            file = git_file_of(history)
            show_edits(edits, title, file.repository if file else None, request_from(arguments, Source()))


def _write_rows(
    opened: OpenedHistory, tracing: Tracing, picking: Picking, has_page: bool, arguments: Namespace
) -> None:
    history, title, first_parent = opened.history, opened.title + opened.range_note, arguments.first_parent
    edit_log(["a b", "c d"])  # any compiling happens here, where Ctrl-C still ends it at once
    log = _log_with_page(history, tracing, title, arguments) if has_page else _log_of(history, tracing, first_parent)
    listed, first = log.listed, first_edit(history) if log.commit_rows is None else 0
    known = {number: row.details for number, row in listed.items() if number >= first and picking.keeps(row)}
    picked = picked_numbers(history, edit_list(history, title, first_parent), known, picking)
    rows = [PickedRow(listed[number], found) for number, found in picked.items()]
    if arguments.format == "json":
        write_out(_json_rows(rows))
    elif arguments.html is None:
        from ...report.render.terminal.log import draw_log

        if _is_newest_first(history, arguments):
            rows.reverse()
        draw = partial(draw_log, log, rows, picking.text, picking.filters or picking.no_reverted, title)
        present(drawing_from(arguments), draw)


def run(arguments: Namespace) -> int:
    limits = tuple(arguments.author), arguments.since, arguments.until, arguments.max_count, arguments.no_reverted
    picking, is_json = Picking(arguments.search, *limits), arguments.format == "json"
    flags = {"-p": arguments.patch, "-L": arguments.lines, "-S": picking.text}
    if lives := "--passages" if arguments.passages else "--sentence" if arguments.sentence else None:
        others = flags | {"--live": arguments.live}
        others |= {"--html": arguments.html is not None, "--reverse": arguments.reverse} if arguments.passages else {}
        for flag in filter(others.get, others):
            raise BadInputError(f"{lives} cannot go with {flag}")
        flags = {lives: True}
    git_flag = "--follow" if arguments.follow else None
    tracing = tracing_from(arguments, filter(flags.get, flags), git_flag)
    if arguments.live:
        _run_live(tracing, picking, arguments)
        return 0
    if arguments.patch and is_json and not tracing.lines:
        raise BadInputError("-p draws each edit; for one as JSON, use bdiff show --to K --format json")
    if arguments.first_parent and tracing.lines:
        raise BadInputError("-L follows its lines onto every branch, so it cannot go with --first-parent")
    # The page to explore is of a whole history. That of a few edits draws them.
    is_page_of_edits = arguments.html is not None and (picking != Picking() or bool(tracing.lines))
    if is_page_of_edits and tracing.state is not None:
        raise BadInputError(
            "--html with flags that pick edits needs the texts of past versions, which a state does not hold"
        )
    has_edits = is_page_of_edits or bool(tracing.lines) or (arguments.patch and arguments.html is None)
    if picking.text is not None and not tracing.lines:
        tracing = tracing._replace(source=tracing.source._replace(over_folders="search"))
    with ExitStack() as resources:
        if (reading := checked_reading(tracing, arguments.html, resources)).kind == "paths in git":
            from .log_search import run_search

            run_search(reading.source, picking, arguments, resources)
            return 0
        opened = traced_history(reading, not is_json or arguments.html is not None, "rows", resources)
        if lives:
            from .log_lives import run_passages, run_sentence

            (run_passages if arguments.passages else run_sentence)(opened, tracing, picking, arguments)
            return 0
        has_edits |= arguments.html is not None and first_edit(opened.history) == len(opened.history)
        if has_edits:
            _write_edits(opened, tracing, picking, arguments)
        if not has_edits or (is_json and not tracing.lines):
            _write_rows(opened, tracing, picking, arguments.html is not None and not has_edits, arguments)
    return 0
