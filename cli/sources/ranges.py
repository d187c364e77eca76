"""Find the lines that `-L` names in a version of a history, and trace them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

from ...report.origins.line_ranges import LineRange, check_ranges
from ...report.text.lines import Lines
from ...stream.git import git_file_of
from ...stream.history import History
from ..signals import raising_on_signal
from ..terminal.progress import ProgressBar
from .range_names import RangeName, named_ranges
from .tracing import Tracing, compile_blame

if TYPE_CHECKING:
    from ...report.origins.lines.opening import WantedLines
    from ...report.origins.lines.tracer import LineTracer


def ranges_in(history: History, at: int | None, names: Sequence[RangeName]) -> list[LineRange]:
    """`at` is the number of the version, unless that is the final one."""
    if not names:
        return []
    version = history.final_version if at is None else next(islice(history.versions(), at, None))
    file, lines = git_file_of(history), Lines(version.text, version.name)
    in_commit = partial(file.function_lines, str(version.id), version.name or "") if file and version.id else None
    check_ranges(ranges := named_ranges(names, lines, in_commit), lines)
    return ranges


@contextmanager
def tracing_lines(
    history: History, at: int | None, tracing: Tracing, goes_on: bool = False
) -> "Iterator[tuple[LineTracer, WantedLines]]":
    """Those that the command names, or else all."""
    from ...report.origins.lines.opening import traced_lines

    compile_blame("last")
    ranges, ignored = ranges_in(history, at, tracing.lines), (tracing.ignore_revs, tracing.ignore_revs_files)
    with (
        raising_on_signal(),
        ProgressBar("Tracing") as bar,
        traced_lines(history, tracing.B, at, ranges, *ignored, bar.advance, goes_on) as traced,
    ):
        yield traced
