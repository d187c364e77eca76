"""Choose the command and parse its flags. Those of the commands that take a history are here."""

import argparse
from collections.abc import Sequence

from bdiff import __version__
from bdiff.cli.external import GitCall, is_run_by_git, with_two_sides
from bdiff.cli.flags import Parser, add_costs, add_reading, seconds, whole_number
from bdiff.cli.messages import UsageError
from bdiff.cli.side_arguments import apply_parser, delta_parser, distance_parser, dump_parser, markup_parser
from bdiff.stream.options import FORMATS

_MAIN_HELP = """\
Say how each past version of a document becomes the final one: blocks copied at
cost B, and single characters inserted and deleted at cost 1."""

_MAIN_MORE = """\
other commands:
  bdiff show SOURCE                     a diff to read, with moves as moves
  bdiff blame SOURCE                    which version brought each span
  bdiff verify SOURCE --scripts FILE    replay scripts and score them
  bdiff delta OLD NEW -o PATCH          a VCDIFF patch, for any bytes
  bdiff apply OLD PATCH -o NEW          rebuild NEW from it
  bdiff dump FILE... --out DIR          every page of MediaWiki dumps
  bdiff distance --model NAME A B       other exact block and swap distances
  bdiff markup FILE                     the shortest SML/NG with the same meaning

examples:
  bdiff history.txt                     one version a line, the final one last
  cat revs | bdiff --B 30 > scripts
  bdiff old.txt new.txt --format rle
  bdiff Rocket.xml.bz2                  a MediaWiki export
  bdiff --git README.md                 a file in git"""


_SHOW_HELP = """\
Draw what was inserted, deleted, moved and copied between two versions: by
default the last two. K is a version's number (from 0, or from -1 backwards),
a revision's id, or a commit."""

_SHOW_MORE = """\
examples:
  bdiff show old.txt new.txt --side-by-side
  bdiff show history.txt --at 3          version 3 against the final one
  bdiff show Rocket.xml --to r1234567    what that revision changed
  bdiff show --git main.c --at v1.0
  git config diff.external 'bdiff show'"""


def _add_source(parser: Parser) -> None:
    group = parser.add_argument_group("source")
    group.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="a history (by default, or with -, on standard input); or several files, one version each",
    )
    group.add_argument(
        "--from",
        dest="source_format",
        choices=FORMATS,
        default="auto",
        help="how a history holds its versions",
    )
    group.add_argument("--page", metavar="TITLE", help="the page to read from a MediaWiki export")
    group.add_argument("--git", metavar="PATH", help="read this file's history from git")
    group.add_argument("--rev", metavar="RANGE", help="with --git: the commits to read (default: HEAD)")
    group.add_argument("--worktree", action="store_true", help="with --git: the working copy is the final version")
    group.add_argument("--bytes", action="store_true", help="compare bytes, not characters")
    add_reading(group)


def _add_readable_costs(parser: Parser) -> None:
    from bdiff.report import READABLE_B, READABLE_S

    add_costs(parser, READABLE_B, READABLE_S)
    parser.set_defaults(B=READABLE_B, S=READABLE_S)


def _add_drawing(parser: Parser, paged: bool) -> None:
    group = parser.add_argument_group("drawing")
    group.add_argument("--html", metavar="FILE", help="write the report as one web page")
    group.add_argument("--color", choices=("auto", "always", "never"), default="auto", help="auto obeys NO_COLOR")
    group.add_argument("--width", type=whole_number(20), metavar="N", help="wrap here (default: the terminal's)")
    if paged:
        group.add_argument("--no-pager", dest="pager", action="store_false", help="write straight to the terminal")


def _main_parser() -> Parser:
    parser = Parser("bdiff", "bdiff [FILE...] [options]", _MAIN_HELP, _MAIN_MORE)
    parser.add_argument("--version", action="version", version=f"bdiff {__version__}")
    _add_source(parser)
    add_costs(parser)
    work = parser.add_argument_group("work")
    effort = work.add_mutually_exclusive_group()
    effort.add_argument("--fast", dest="effort", action="store_const", const="fast", help="spend less effort")
    effort.add_argument("--exact", dest="effort", action="store_const", const="exact", help="find the optimum")
    work.add_argument("-j", "--jobs", type=whole_number(1), metavar="N", help="threads (default: one a core)")
    output = parser.add_argument_group("output")
    output.add_argument(
        "--format",
        choices=("auto", "contest", "rle", "json", "report"),
        default="auto",
        help="auto is the report on a terminal, and contest anywhere else",
    )
    output.add_argument("-o", "--output", metavar="FILE", help="write here, replacing it only on success")
    output.add_argument("--stats", action="store_true", help="print the cost and the score on standard error")
    _add_drawing(parser, paged=False)
    parser.set_defaults(command="solve", effort="default")
    return parser


def _verify_parser() -> Parser:
    description = "Replay one script for each past version, and print their cost. Exits 1 if one is invalid."
    parser = Parser("bdiff verify", "bdiff verify [FILE...] --scripts FILE [options]", description)
    parser.add_argument("--scripts", required=True, metavar="FILE", help="contest, rle or json; - is standard input")
    parser.add_argument("--seconds", type=seconds, metavar="T", help="the time that they took, for the score")
    _add_source(parser)
    add_costs(parser)
    parser.set_defaults(command="verify")
    return parser


def _show_parser() -> Parser:
    from bdiff.report.rows import DEFAULT_CONTEXT

    parser = Parser("bdiff show", "bdiff show [FILE...] [options]", _SHOW_HELP, _SHOW_MORE)
    parser.add_argument("--at", metavar="K", help="the old side (default: the version before the new side)")
    parser.add_argument("--to", metavar="K", help="the new side (default: the final version)")
    parser.add_argument("-y", "--side-by-side", action="store_true", help="old on the left, new on the right")
    parser.add_argument(
        "-U",
        "--context",
        type=whole_number(0),
        default=DEFAULT_CONTEXT,
        metavar="N",
        help=f"unchanged lines around a change (default: {DEFAULT_CONTEXT})",
    )
    parser.add_argument("-w", "--ignore-space", action="store_true", help="ignore changes of white space")
    parser.add_argument("--exit-code", action="store_true", help="exit 1 if the two differ")
    _add_drawing(parser, paged=True)
    _add_source(parser)
    _add_readable_costs(parser)
    parser.set_defaults(command="show", git_call=None)
    return parser


def _blame_parser() -> Parser:
    description = "Say which version first brought each span of the final one."
    parser = Parser("bdiff blame", "bdiff blame [FILE...] [options]", description)
    parser.add_argument("--format", choices=("auto", "json"), default="auto", help="json is one object for each span")
    _add_drawing(parser, paged=True)
    _add_source(parser)
    _add_readable_costs(parser)
    parser.set_defaults(command="blame")
    return parser


def _with_names_attached(arguments: list[str]) -> list[str]:
    """A path or a title may start with a dash, which argparse would take for a flag."""
    attached: list[str] = []
    for argument in arguments:
        if attached and attached[-1] in ("--git", "--page") and not argument.startswith("--"):
            attached[-1] += f"={argument}"
        else:
            attached.append(argument)
    return attached


def _parse_with(parser: Parser, arguments: list[str]) -> argparse.Namespace:
    # Intermixed parsing lets flags stand between files, but loses `--` in some versions of Python.
    end = arguments.index("--") if "--" in arguments else len(arguments)
    parsed = parser.parse_intermixed_args(_with_names_attached(arguments[:end]))
    parsed.files += arguments[end + 1 :]
    if parser.operands and len(parsed.files) != len(parser.operands):
        parser.error(f"expected {' and '.join(parser.operands)}, but got {len(parsed.files)} of them")
    return parsed


def _parse_from_git(parser: Parser, arguments: list[str]) -> argparse.Namespace | None:
    if called := with_two_sides(arguments):
        parsed, call = _parse_with(parser, called[0]), called[1]
    elif arguments and is_run_by_git():
        # A difftool runs under git too, but names two files.
        try:
            parsed, call = _parse_with(parser, arguments[:-1]), GitCall(arguments[-1], arguments[-1])
        except UsageError:
            return None
    else:
        return None
    if parsed.files or parsed.git is not None:
        return None
    parsed.files, parsed.git_call, parsed.pager = list(call.files), call, False
    return parsed


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    commands = {
        "show": _show_parser,
        "blame": _blame_parser,
        "verify": _verify_parser,
        "delta": delta_parser,
        "apply": apply_parser,
        "dump": dump_parser,
        "distance": distance_parser,
        "markup": markup_parser,
    }
    if not arguments or arguments[0] not in commands:
        return _parse_with(_main_parser(), list(arguments))
    parser, rest = commands[arguments[0]](), list(arguments[1:])
    return (arguments[0] == "show" and _parse_from_git(parser, rest)) or _parse_with(parser, rest)
