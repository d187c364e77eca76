"""The flags that `blame` and `log` share, and the typed value that they become."""

from argparse import Namespace
from collections.abc import Iterable, Sequence

from ...align.costs import checked_costs
from ...errors import BadInputError
from ...report.costs import READABLE_B, READABLE_S
from ...stream.detect.source import Source
from ..sources.range_names import RangeName, parse_range
from ..sources.tracing import Tracing
from .flags import add_drawing, add_source, source_from
from .parser import CommandParser, as_flag_error, whole_number


def _range_name(text: str) -> RangeName:
    with as_flag_error():
        return parse_range(text)


def add_tracing(parser: CommandParser, lines: str) -> None:
    """`lines` says what the command does with those that -L names."""
    forms = "START,END or /REGEX/,END or :FUNCTION"
    parser.add_argument(
        "-L", dest="lines", action="append", default=[], type=_range_name, metavar="RANGE", help=f"{lines}: {forms}"
    )
    for flag, metavar, help in (
        ("--ignore-rev", "REV", "look through this commit, such as a run of a formatter"),
        ("--ignore-revs-file", "FILE", "and through those that this file lists"),
    ):
        parser.add_argument(flag, action="append", default=[], metavar=metavar, help=help)
    parser.add_argument("--state", metavar="FILE", help="keep the work in this file, and trace only what is new to it")
    add_drawing(parser, paged=True)
    add_source(parser)
    costs = parser.add_argument_group("costs")
    kept = f"so many letters in a row keep their origin in a rewritten sentence (default: {READABLE_B})"
    costs.add_argument("--B", type=whole_number(1), default=READABLE_B, metavar="N", help=kept)


def _with_file_of_ranges(source: Source, names: Sequence[RangeName]) -> Source:
    """`git log` takes the file after the range, as in -L 40,60:app.py."""
    paths = {name.path for name in names if name.path is not None}
    if len(paths) > 1 or (paths and source.git not in (None, *paths)):
        raise BadInputError("-L can name the lines of only one file")
    files = source.files if paths <= {*source.files, source.git} else (*source.files, *paths)
    return source._replace(files=files)


def tracing_from(arguments: Namespace, needs_texts: Iterable[str], git_flag: str | None) -> Tracing:
    """`needs_texts` are the flags that were given which need past versions."""
    B = checked_costs(arguments.B, READABLE_S)[0]
    ignored = tuple(arguments.ignore_rev), tuple(arguments.ignore_revs_file)
    source = _with_file_of_ranges(source_from(arguments), arguments.lines)
    git_flag = "-L with a file's name" if any(name.path for name in arguments.lines) else git_flag
    git_flag = git_flag or ("--ignore-rev" if ignored[0] else "--ignore-revs-file" if ignored[1] else None)
    growing_flag = None if arguments.state is None else "--state"
    source = source._replace(job="trace", textconv=True, git_flag=git_flag, growing_flag=growing_flag)
    tracing = Tracing(source, B, *ignored, arguments.state, tuple(arguments.lines))
    if tracing.state is not None:
        from ..sources.state import check_state

        check_state(tracing, arguments.html, needs_texts)
    return tracing
