"""The flags that `blame` and `log` share, and the typed value that they become."""

from argparse import Namespace

from ...align.costs import checked_costs
from ...report.costs import READABLE_B, READABLE_S
from ..sources.tracing import Tracing
from .flags import add_drawing, add_source, source_from
from .parser import CommandParser, whole_number


def add_tracing(parser: CommandParser) -> None:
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
    costs.add_argument("--B", type=whole_number(1), metavar="N", help=kept)
    costs.add_argument("--S", type=whole_number(0), metavar="N", help="has no effect on origins")
    parser.set_defaults(B=READABLE_B, S=READABLE_S)


def tracing_from(arguments: Namespace) -> Tracing:
    B = checked_costs(arguments.B, arguments.S)[0]
    ignored = tuple(arguments.ignore_rev), tuple(arguments.ignore_revs_file)
    tracing = Tracing(source_from(arguments), B, *ignored, arguments.state)
    if tracing.state is not None:
        from ..sources.state import check_state

        check_state(tracing, arguments.html)
    return tracing
