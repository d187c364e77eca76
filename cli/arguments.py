"""The flags of each command."""

import argparse
import math
import re
from collections.abc import Callable, Sequence
from typing import NoReturn

from bdiff import __version__
from bdiff.cli.messages import UsageError
from bdiff.stream.options import DEFAULT_MAX_VERSION_SIZE, FORMATS

_MAIN_HELP = """\
Say how each past version of a document becomes the final one: blocks copied at
cost B, and single characters inserted and deleted at cost 1."""

_MAIN_MORE = """\
other commands:
  bdiff verify SOURCE --scripts FILE    replay scripts and score them

examples:
  bdiff history.txt                     one version a line, the final one last
  cat revs | bdiff --B 30 > scripts
  bdiff old.txt new.txt --format rle
  bdiff Rocket.xml.bz2                  a MediaWiki export
  bdiff --git README.md                 a file in git"""


class _Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, usage: str, description: str, epilog: str | None = None) -> None:
        # An abbreviation that works today would break when a flag is added.
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(prog, usage, description, epilog, formatter_class=formatter, allow_abbrev=False)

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
    if not (size := re.fullmatch(r"([1-9][0-9]{0,11})(?:([KMG])(?:I?B)?)?", text.upper())):
        raise argparse.ArgumentTypeError(f"expected a size such as 500M, not {text!r}")
    return int(size[1]) << 10 * " KMG".index(size[2] or " ")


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


def _add_costs(parser: _Parser) -> None:
    group = parser.add_argument_group("costs")
    group.add_argument("--B", type=_whole_number(1), metavar="N", help="of a block, 1 to 200 (default: 25)")
    group.add_argument("--S", type=_whole_number(0), metavar="N", help="of a run of one op, 0 to 25 (default: 0)")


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


def _with_names_attached(arguments: list[str]) -> list[str]:
    """A path or a title may start with a dash, which argparse would take for a flag."""
    attached: list[str] = []
    for argument in arguments:
        if attached and attached[-1] in ("--git", "--page") and not argument.startswith("--"):
            attached[-1] += f"={argument}"
        else:
            attached.append(argument)
    return attached


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser, arguments = _main_parser(), list(arguments)
    if arguments[:1] == ["verify"]:
        parser, arguments = _verify_parser(), arguments[1:]
    # Intermixed parsing lets flags stand between files, but loses `--` in some versions of Python.
    end = arguments.index("--") if "--" in arguments else len(arguments)
    parsed = parser.parse_intermixed_args(_with_names_attached(arguments[:end]))
    parsed.files += arguments[end + 1 :]
    return parsed
