"""The flags that several commands share, and the typed values that they become."""

import argparse
from argparse import Namespace

from ...stream.detect.source import Source
from ...stream.options import DEFAULT_MAX_VERSION_SIZE, DIALECTS, FORMATS, ROLES, Selection, fields_in
from ..settings import LEAST_WIDTH, MOST_TABS, Settings
from ..terminal.drawing import Drawing
from .parser import CommandParser, size, whole_number


def add_costs(parser: CommandParser, B: int = 25, S: int = 0, block: str = "block") -> argparse._ArgumentGroup:
    """The defaults are only for the help: a command settles them, and `verify` may take them from its scripts."""
    group = parser.add_argument_group("costs")
    group.add_argument("--B", type=whole_number(1), metavar="N", help=f"of a {block}, 1 to 200 (default: {B})")
    group.add_argument("--S", type=whole_number(0), metavar="N", help=f"of a run of one op, 0 to 25 (default: {S})")
    return group


def add_reading(group: argparse._ArgumentGroup) -> None:
    group.add_argument("--encoding", metavar="E", help="of text with no byte-order mark (default: UTF-8)")
    group.add_argument(
        "--max-version-size",
        type=size,
        default=DEFAULT_MAX_VERSION_SIZE,
        metavar="SIZE",
        help=f"refuse a longer version (default: {DEFAULT_MAX_VERSION_SIZE >> 20}M)",
    )


def add_allow_gaps(group: argparse._ArgumentGroup) -> None:
    group.add_argument("--allow-gaps", action="store_true", help="go on though revisions are missing between batches")


def add_source(parser: CommandParser, worktree: str = "with --git: the working copy is the final version") -> None:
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
        help="how a history holds its versions; files is one version a file",
    )
    group.add_argument("--page", metavar="TITLE", help="the page of an export or a table, by its title or its id")
    group.add_argument(
        "--field",
        action="append",
        default=[],
        metavar="[ROLE=]NAME",
        help=f"the key or column that has a record's {', '.join(ROLES[:-1])} or {ROLES[-1]} (default role: text)",
    )
    group.add_argument(
        "--dialect",
        choices=DIALECTS,
        default="auto",
        help="of a table: cells in quotes, as they stand, or with backslashes",
    )
    group.add_argument("--newest-first", action="store_true", help="versions with no times come in reverse")
    add_allow_gaps(group)
    group.add_argument("--git", metavar="PATH", help="read this file's history from git")
    group.add_argument("--rev", metavar="RANGE", help="with --git: the commits to read (default: HEAD)")
    group.add_argument("--worktree", action="store_true", help=worktree)
    group.add_argument("--bytes", action="store_true", help="compare bytes, not characters")
    add_reading(group)


def source_from(arguments: Namespace) -> Source:
    selection = Selection(
        arguments.source_format,
        arguments.page,
        fields_in(arguments.field),
        arguments.newest_first,
        arguments.dialect,
        arguments.allow_gaps,
    )
    reading = arguments.encoding, arguments.bytes, arguments.max_version_size, arguments.before_dashes
    return Source(tuple(arguments.files), selection, arguments.git, arguments.rev, arguments.worktree, *reading)


def add_drawing(parser: CommandParser, paged: bool) -> None:
    group = parser.add_argument_group("drawing")
    group.add_argument("--html", metavar="FILE", help="write the report as one web page")
    group.add_argument("--color", choices=("auto", "always", "never"), default="auto", help="auto obeys NO_COLOR")
    group.add_argument(
        "--width", type=whole_number(LEAST_WIDTH), metavar="N", help="wrap here (default: the terminal's)"
    )
    if paged:
        group.add_argument("--tabs", type=whole_number(0, MOST_TABS), metavar="N", help="a tab's width (default: 4)")
        group.add_argument("--pager", metavar="COMMAND", help="read it in this (default: BDIFF_PAGER, PAGER or less)")
        group.add_argument(
            "--no-pager", dest="pager", action="store_const", const=False, help="write straight to the terminal"
        )


def drawing_from(arguments: Namespace) -> Drawing:
    return Drawing(arguments.color, Settings._make(map(vars(arguments).get, Settings._fields)), arguments.html)


def add_efforts(group: argparse._ArgumentGroup, *efforts: str) -> None:
    helps = {
        "fast": "spend less effort",
        "best": "spend more, to come very near the optimum",
        "exact": "find the optimum",
    }
    flags = group.add_mutually_exclusive_group()
    for effort in efforts:
        flags.add_argument(
            f"--{effort}", dest="effort", action="store_const", const=effort, default="default", help=helps[effort]
        )
