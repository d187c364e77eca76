"""`bdiff show`: draw what changed, in a commit, a patch, two folders or two versions."""

from argparse import Namespace

from ...align.costs import checked_costs
from ...errors import BadInputError
from ...report.costs import READABLE_B, READABLE_S
from ...stream.detect.source import has_standard_input
from ..output import check_output
from ..show.request import ShowRequest
from ..show.write import show
from ..sources.external_diff import GitCall, is_one_of_several, is_run_by_git, with_two_sides
from ..terminal.pager import is_gits_pager
from .flags import add_costs, add_drawing, add_source, source_from
from .parser import CommandParser
from .view_flags import add_view_flags, request_from

_USAGE = """\
bdiff show [COMMIT | A..B | --staged | --worktree] [-- PATH...] [options]
       bdiff show OLD NEW | REV:PATH REV:PATH | PATCH | HISTORY [options]"""

_DESCRIPTION = """\
Draw what was inserted, deleted, moved and copied, also from one file to
another. With no argument it reads a patch from a pipe, or else shows what is
not yet staged in git. Of a history it shows the last two versions. K is a
version's number (from 0, or from -1 backwards), a revision's id, a commit, or
a date."""

_EPILOG = """\
examples:
  bdiff show HEAD                        a commit
  bdiff show main...topic -- src         what a branch did to one folder
  bdiff show old new --side-by-side      two files, or two folders
  bdiff show HEAD~3:app.py app.py        a file in git, and one on disk
  bdiff show app.py                      what each side of its conflicts changed
  git log -p | bdiff show                any unified diff
  bdiff show drafts.json --at 3          version 3 against the final one
  bdiff show Rocket.xml --to r1234567    what that revision changed
  git config core.pager 'bdiff show'"""


def parse(words: list[str]) -> Namespace:
    parser = CommandParser("bdiff show", _USAGE, _DESCRIPTION, _EPILOG)
    parser.add_argument("--staged", "--cached", action="store_true", help="git's index, against COMMIT or HEAD")
    parser.add_argument("--at", metavar="K", help="the old side (default: the version before the new side)")
    parser.add_argument("--to", metavar="K", help="the new side (default: the final version)")
    parser.add_argument(
        "--format",
        choices=("auto", "json", "unified", "markdown"),
        default="auto",
        help="json is an object for each file, unified a patch, and markdown for a pull request",
    )
    parser.add_argument("-u", dest="format", action="store_const", const="unified", help="the same as --format unified")
    parser.add_argument("--stat", action="store_true", help="only count the lines that each file gained and lost")
    parser.add_argument("--color-only", action="store_true", help="only colour a patch, as git add -p needs")
    parser.add_argument("--live", action="store_true", help="draw what each version of a pipe changes, as it arrives")
    parser.add_argument("--exit-code", action="store_true", help="exit 1 if the two differ")
    add_view_flags(parser, "the view")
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
    form = _format(arguments)
    comparing = {
        "--exit-code": arguments.exit_code,
        "--html": arguments.html,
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
    request, (B, S) = request_from(arguments, source, form), checked_costs(arguments.B, arguments.S)
    if form == "color-only":  # git reads the result, through a pipe
        request = request._replace(drawing=request.drawing._replace(color=arguments.color.replace("auto", "always")))
    return request._replace(
        comparing=request.comparing._replace(B=B, S=S),
        at=arguments.at,
        to=arguments.to,
        exit_code=arguments.exit_code,
        git_call=arguments.git_call,
        live=arguments.live,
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
    if arguments.ignore_moves and request.format in ("unified", "stat", "color-only"):
        flag = "--format unified" if request.format == "unified" else f"--{request.format}"
        raise BadInputError(f"{flag} has every changed line, so it cannot go with --ignore-moves")
    return show(request)
