"""What `blame` and `log` share: their flags, and how they open a history."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from ..align.costs import checked_costs
from ..report import READABLE_B, READABLE_S
from ..report.render.display_text import one_line
from ..stream.errors import HistoryError
from ..stream.history import History, git_file_of
from .binary import holding_warnings, is_binary
from .flags import CommandParser, add_drawing, add_source, whole_number
from .messages import UsageError
from .output import check_output
from .source import input_files, is_file, open_history_or_document
from .titles import title_of


def parse_tracing(parser: CommandParser, words: list[str]) -> Namespace:
    """`parser` has the command's own flags."""
    for flag, metavar, help in (
        ("--ignore-rev", "REV", "look through this commit, such as a run of a formatter"),
        ("--ignore-revs-file", "FILE", "and through those that this file lists"),
    ):
        parser.add_argument(flag, action="append", default=[], metavar=metavar, help=help)
    add_drawing(parser, paged=True)
    add_source(parser)
    costs = parser.add_argument_group("costs")
    kept = f"so many letters in a row keep their origin in a rewritten sentence (default: {READABLE_B})"
    costs.add_argument("--B", type=whole_number(1), metavar="N", help=kept)
    costs.add_argument("--S", type=whole_number(0), metavar="N", help="has no effect on origins")
    parser.set_defaults(B=READABLE_B, S=READABLE_S)
    parsed = parser.parse(words)
    # As in git, a commit may come before the file.
    if len(parsed.files) == 2 and parsed.rev is parsed.git is None and _is_commit(*parsed.files):
        (parsed.rev, parsed.git), parsed.files = parsed.files, []
    return parsed


def _is_commit(name: str, file: str) -> bool:
    if name == "-" or is_file(name):
        return False
    from ..stream.repository import Repository

    with suppress(HistoryError):
        return Repository(file).commit_named(name.rpartition("..")[2] or "HEAD") is not None
    return False


@contextmanager
def traced_history(arguments: Namespace, what: str) -> Iterator[tuple[History, str]]:
    """With its title. `what` is that which the command's JSON lists."""
    checked_costs(arguments.B, arguments.S)
    check_output("--html", arguments.html, [*input_files(arguments), *arguments.ignore_revs_file])
    ignores = bool(arguments.ignore_rev or arguments.ignore_revs_file)
    with ExitStack() as resources:
        with holding_warnings():
            history = resources.enter_context(open_history_or_document(arguments, needs_git=ignores))
            title = title_of(history, arguments)
            if is_binary(history.final_version) and (arguments.format != "json" or arguments.html is not None):
                raise UsageError(f"{title} is a binary file; for its {what}, add --bytes --format json")
        if ignores and arguments.git is None:
            raise UsageError("--ignore-rev and --ignore-revs-file go with a file in git")
        yield history, title


def range_note(history: History, arguments: Namespace) -> str:
    """For the end of a title."""
    if (file := git_file_of(history)) and file.stops:
        return f" in {one_line(arguments.rev)}; older text goes to the commit that brings it into this range"
    return ""
