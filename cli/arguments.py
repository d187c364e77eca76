"""The flags of each command."""

import argparse
import math
import re
from collections.abc import Callable, Sequence
from typing import NoReturn

from bdiff import __version__
from bdiff.cli.external import GitCall, is_run_by_git, with_two_sides
from bdiff.cli.messages import UsageError
from bdiff.stream.options import DEFAULT_MAX_VERSION_SIZE, FORMATS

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


class _Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, usage: str, description: str, epilog: str | None = None) -> None:
        # An abbreviation that works today would break when a flag is added.
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(prog, usage, description, epilog, formatter_class=formatter, allow_abbrev=False)
        self.operands: tuple[str, ...] = ()

    def add_operands(self, *names: str) -> None:
        """Exactly these, in `files`. They are counted after parsing, since some may follow `--`."""
        self.operands = names
        self.add_argument("files", nargs="*", help=argparse.SUPPRESS)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")


def _whole_number(least: int) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,9}", text) or int(text) < least:
            raise argparse.ArgumentTypeError(f"expected a whole number from {least}, not {text!r}")
        return int(text)

    return convert


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number above 0, not {text!r}")


def _size(text: str) -> int:
    if not (size := re.fullmatch(r"([1-9][0-9]{0,11})(?:([KMGT])(?:I?B)?)?", text.upper())):
        raise argparse.ArgumentTypeError(f"expected a size such as 500M, not {text!r}")
    return int(size[1]) << 10 * " KMGT".index(size[2] or " ")


def _add_source(parser: _Parser) -> None:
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
    group.add_argument("--encoding", metavar="E", help="of text with no byte-order mark (default: UTF-8)")
    group.add_argument("--bytes", action="store_true", help="compare bytes, not characters")
    group.add_argument(
        "--max-version-size",
        type=_size,
        default=DEFAULT_MAX_VERSION_SIZE,
        metavar="SIZE",
        help=f"refuse a longer version (default: {DEFAULT_MAX_VERSION_SIZE >> 20}M)",
    )


def _add_costs(parser: _Parser, B: int = 25, S: int = 0) -> None:
    """The defaults are only for the help: a command settles them, and `verify` may take them from its scripts."""
    group = parser.add_argument_group("costs")
    group.add_argument("--B", type=_whole_number(1), metavar="N", help=f"of a block, 1 to 200 (default: {B})")
    group.add_argument("--S", type=_whole_number(0), metavar="N", help=f"of a run of one op, 0 to 25 (default: {S})")


def _add_readable_costs(parser: _Parser) -> None:
    from bdiff.report import READABLE_B, READABLE_S

    _add_costs(parser, READABLE_B, READABLE_S)
    parser.set_defaults(B=READABLE_B, S=READABLE_S)


def _add_drawing(parser: _Parser, paged: bool) -> None:
    group = parser.add_argument_group("drawing")
    group.add_argument("--html", metavar="FILE", help="write the report as one web page")
    group.add_argument("--color", choices=("auto", "always", "never"), default="auto", help="auto obeys NO_COLOR")
    group.add_argument("--width", type=_whole_number(20), metavar="N", help="wrap here (default: the terminal's)")
    if paged:
        group.add_argument("--no-pager", dest="pager", action="store_false", help="write straight to the terminal")


def _main_parser() -> _Parser:
    parser = _Parser("bdiff", "bdiff [FILE...] [options]", _MAIN_HELP, _MAIN_MORE)
    parser.add_argument("--version", action="version", version=f"bdiff {__version__}")
    _add_source(parser)
    _add_costs(parser)
    work = parser.add_argument_group("work")
    effort = work.add_mutually_exclusive_group()
    effort.add_argument("--fast", dest="effort", action="store_const", const="fast", help="spend less effort")
    effort.add_argument("--exact", dest="effort", action="store_const", const="exact", help="find the optimum")
    work.add_argument("-j", "--jobs", type=_whole_number(1), metavar="N", help="threads (default: one a core)")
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


def _verify_parser() -> _Parser:
    description = "Replay one script for each past version, and print their cost. Exits 1 if one is invalid."
    parser = _Parser("bdiff verify", "bdiff verify [FILE...] --scripts FILE [options]", description)
    parser.add_argument("--scripts", required=True, metavar="FILE", help="contest, rle or json; - is standard input")
    parser.add_argument("--seconds", type=_seconds, metavar="T", help="the time that they took, for the score")
    _add_source(parser)
    _add_costs(parser)
    parser.set_defaults(command="verify")
    return parser


def _show_parser() -> _Parser:
    from bdiff.report.rows import DEFAULT_CONTEXT

    parser = _Parser("bdiff show", "bdiff show [FILE...] [options]", _SHOW_HELP, _SHOW_MORE)
    parser.add_argument("--at", metavar="K", help="the old side (default: the version before the new side)")
    parser.add_argument("--to", metavar="K", help="the new side (default: the final version)")
    parser.add_argument("-y", "--side-by-side", action="store_true", help="old on the left, new on the right")
    parser.add_argument(
        "-U",
        "--context",
        type=_whole_number(0),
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


def _blame_parser() -> _Parser:
    description = "Say which version first brought each span of the final one."
    parser = _Parser("bdiff blame", "bdiff blame [FILE...] [options]", description)
    parser.add_argument("--format", choices=("auto", "json"), default="auto", help="json is one object for each span")
    _add_drawing(parser, paged=True)
    _add_source(parser)
    _add_readable_costs(parser)
    parser.set_defaults(command="blame")
    return parser


def _delta_parser() -> _Parser:
    description = "Write a VCDIFF patch that rebuilds NEW from OLD. Either may be - for standard input."
    parser = _Parser("bdiff delta", "bdiff delta OLD NEW [-o PATCH]", description)
    parser.add_operands("OLD", "NEW")
    parser.add_argument("-o", "--output", metavar="PATCH", help="write here, replacing it only on success")
    parser.set_defaults(command="delta")
    return parser


def _apply_parser() -> _Parser:
    from bdiff.delta.jobs import DEFAULT_MAX_SIZE

    description = "Rebuild NEW from OLD and a VCDIFF patch. Either may be - for standard input."
    parser = _Parser("bdiff apply", "bdiff apply OLD PATCH [-o NEW] [options]", description)
    parser.add_operands("OLD", "PATCH")
    parser.add_argument("-o", "--output", metavar="NEW", help="write here, replacing it only on success; may be OLD")
    parser.add_argument(
        "--max-size",
        type=_size,
        default=DEFAULT_MAX_SIZE,
        metavar="SIZE",
        help=f"refuse a patch that makes more (default: {DEFAULT_MAX_SIZE >> 40}T)",
    )
    parser.set_defaults(command="apply")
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


def _parse_with(parser: _Parser, arguments: list[str]) -> argparse.Namespace:
    # Intermixed parsing lets flags stand between files, but loses `--` in some versions of Python.
    end = arguments.index("--") if "--" in arguments else len(arguments)
    parsed = parser.parse_intermixed_args(_with_names_attached(arguments[:end]))
    parsed.files += arguments[end + 1 :]
    if parser.operands and len(parsed.files) != len(parser.operands):
        parser.error(f"expected {' and '.join(parser.operands)}, but got {len(parsed.files)} of them")
    return parsed


def _parse_from_git(parser: _Parser, arguments: list[str]) -> argparse.Namespace | None:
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
        "delta": _delta_parser,
        "apply": _apply_parser,
    }
    if not arguments or arguments[0] not in commands:
        return _parse_with(_main_parser(), list(arguments))
    parser, rest = commands[arguments[0]](), list(arguments[1:])
    return (arguments[0] == "show" and _parse_from_git(parser, rest)) or _parse_with(parser, rest)
