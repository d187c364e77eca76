"""`bdiff show`: draw what changed, in a commit, a patch, two folders or two versions."""

import os
from argparse import Namespace
from typing import get_args

from ...align.costs import checked_costs
from ...errors import BadInputError
from ...report.compare.budget import PATIENCE_OF_PROGRAMS
from ...report.compare.view import ComparisonOptions
from ...report.costs import READABLE_B, READABLE_S
from ...report.render.layout.options import DEFAULT_CONTEXT, EditLayout, Layout
from ...stream.detect.source import has_standard_input
from ..output import check_output
from ..show.request import ShowRequest
from ..show.write import show
from ..sources.external_diff import GitCall, is_one_of_several, is_run_by_git, with_two_sides
from ..terminal.pager import is_gits_pager
from .flags import add_costs, add_drawing, add_source, drawing_from, source_from
from .parser import CommandParser, whole_number

_USAGE = """\
bdiff show [COMMIT | A..B | --staged | --worktree] [-- PATH...] [options]
       bdiff show OLD NEW | REV:PATH REV:PATH | PATCH | HISTORY [options]"""

_DESCRIPTION = """\
Draw what was inserted, deleted, moved and copied, also from one file to
another. With no argument it reads a patch from a pipe, or else shows what is
not yet staged in git. Of a history it shows the last two versions. K is a
version's number (from 0, or from -1 backwards), a revision's id, or a commit."""

_EPILOG = """\
examples:
  bdiff show HEAD                        a commit
  bdiff show main...topic -- src         what a branch did to one folder
  bdiff show old new --side-by-side      two files, or two folders
  bdiff show HEAD~3:app.py app.py        a file in git, and one on disk
  bdiff show app.py                      the two sides of its merge conflicts
  git log -p | bdiff show                any unified diff
  bdiff show drafts.json --at 3          version 3 against the final one
  bdiff show Rocket.xml --to r1234567    what that revision changed
  git config core.pager 'bdiff show'"""


def parse(words: list[str]) -> Namespace:
    parser = CommandParser("bdiff show", _USAGE, _DESCRIPTION, _EPILOG)
    parser.add_argument("--staged", "--cached", action="store_true", help="git's index, against COMMIT or HEAD")
    parser.add_argument("--at", metavar="K", help="the old side (default: the version before the new side)")
    parser.add_argument("--to", metavar="K", help="the new side (default: the final version)")
    parser.add_argument("-y", "--side-by-side", action="store_true", help="old on the left, new on the right")
    parser.add_argument(
        "--layout",
        choices=get_args(EditLayout),
        default="auto",
        help="an edited line as two rows (lines), or as one (words); auto is lines for code",
    )
    parser.add_argument(
        "-U",
        "--context",
        type=whole_number(0),
        default=DEFAULT_CONTEXT,
        metavar="N",
        help=f"unchanged lines around a change (default: {DEFAULT_CONTEXT})",
    )
    parser.add_argument("-w", "--ignore-space", action="store_true", help="ignore changes of white space")
    parser.add_argument(
        "-b", "--ignore-space-change", action="store_true", help="ignore changes in the amount of white space"
    )
    parser.add_argument("-i", "--ignore-case", action="store_true", help="ignore changes of letter case")
    parser.add_argument(
        "--format",
        choices=("auto", "json", "unified"),
        default="auto",
        help="json is an object for each file, and unified a patch",
    )
    parser.add_argument("-u", dest="format", action="store_const", const="unified", help="the same as --format unified")
    parser.add_argument("--stat", action="store_true", help="only count the lines that each file gained and lost")
    parser.add_argument("--color-only", action="store_true", help="only colour a patch, as git add -p needs")
    parser.add_argument("--theme", metavar="NAME", help="dark, light or a style of Pygments (default: BDIFF_THEME)")
    parser.add_argument("--no-syntax", dest="syntax", action="store_false", help="no syntax colours")
    parser.add_argument("--hyperlinks", action="store_true", help="make names and line numbers links")
    parser.add_argument(
        "--hyperlinks-file-link-format",
        dest="link_format",
        default="file://{path}#{line}",
        metavar="URL",
        help="where those lead (default: %(default)s)",
    )
    parser.add_argument("--live", action="store_true", help="draw what each version of a pipe changes, as it arrives")
    parser.add_argument("--exit-code", action="store_true", help="exit 1 if the two differ")
    add_drawing(parser, paged=True)
    add_source(parser, worktree="the working tree, against COMMIT or the index; with --git, it is the final version")
    add_costs(parser, READABLE_B, READABLE_S, block="move")
    parser.set_defaults(B=READABLE_B, S=READABLE_S)
    parser.set_defaults(git_call=None)
    return _parse_from_git(parser, words) or parser.parse(words)


def _parse_from_git(parser: CommandParser, words: list[str]) -> Namespace | None:
    if called := with_two_sides(words):
        parsed, call = parser.parse(called[0]), called[1]
    elif words and is_run_by_git():
        # A difftool runs under git too, but names two files.
        try:
            parsed, call = parser.parse(words[:-1]), GitCall(words[-1], words[-1])
        except BadInputError:
            return None
    else:
        return None
    if parsed.files or parsed.git is not None:
        return None
    parsed.files, parsed.git_call, parsed.pager = list(call.files), call, False
    return parsed


def _format(arguments: Namespace) -> str:
    chosen = {f"--format {arguments.format}": arguments.format} if arguments.format != "auto" else {}
    for name in ["stat"] * arguments.stat + ["color-only"] * arguments.color_only:
        if others := [*chosen, *["--html"] * (arguments.html is not None)]:
            raise BadInputError(f"--{name} cannot go with {others[0]}")
        chosen[f"--{name}"] = name
    return next(iter(chosen.values()), "auto")


def _request(arguments: Namespace) -> ShowRequest:
    form, drawing = _format(arguments), drawing_from(arguments)
    if form == "color-only":  # git reads the result, through a pipe
        drawing = drawing._replace(color=drawing.color.replace("auto", "always"))
    ignoring = arguments.ignore_space, arguments.ignore_case, arguments.ignore_space_change
    patience = PATIENCE_OF_PROGRAMS if form == "json" or drawing.html is not None else 1
    comparing = {
        "--exit-code": arguments.exit_code,
        "--html": drawing.html,
        "--stat": arguments.stat,
        "--format": form != "auto",
    }
    is_pager = form == "color-only" or (not arguments.files and has_standard_input() and is_gits_pager())
    source = source_from(arguments)._replace(
        job="show",
        textconv=form != "unified",
        keeps_binary=form == "stat",
        picks_versions=arguments.at is not None or arguments.to is not None,
        staged=arguments.staged,
        called_as="external diff" if arguments.git_call else "pager" if is_pager else None,
        comparing_flag=next(filter(comparing.get, comparing), None),
    )
    return ShowRequest(
        source,
        drawing,
        form,
        ComparisonOptions(*checked_costs(arguments.B, arguments.S), *ignoring, patience),
        Layout(arguments.side_by_side, arguments.context, edits=arguments.layout, syntax=arguments.syntax),
        arguments.at,
        arguments.to,
        arguments.exit_code,
        arguments.git_call,
        arguments.theme or os.environ.get("BDIFF_THEME") or "auto",
        arguments.link_format if arguments.hyperlinks else None,
        arguments.live,
    )


def run(arguments: Namespace) -> int:
    request, html = _request(arguments), arguments.html
    check_output("--html", html, request.source.inputs)
    if request.git_call and html is not None and is_one_of_several():
        raise BadInputError("--html writes one page, but git has several files to compare; name one")
    is_ignoring = arguments.ignore_space or arguments.ignore_space_change or arguments.ignore_case
    if request.format == "unified" and (is_ignoring or html is not None):
        flags = "-b" if arguments.ignore_space_change else "-w, -i or --html"
        raise BadInputError(f"--format unified writes a patch that applies, so it cannot go with {flags}")
    return show(request)
