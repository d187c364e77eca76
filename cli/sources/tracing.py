"""Open a history for `blame` or `log`."""

from collections.abc import Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING, NamedTuple

from ...errors import BadInputError
from ...native.prebuilt import has_library
from ...report.render.layout.display_text import one_line
from ...stream.detect.source import Reading, Source
from ...stream.git import git_file_of
from ...stream.history import History
from ...stream.io.binary import is_binary
from ..output import check_output
from .opening import history_of, reading_of
from .range_names import RangeName
from .titles import title_of

if TYPE_CHECKING:
    from ...report.origins.blame import BlamedBy


class Tracing(NamedTuple):
    source: Source
    B: int
    ignore_revs: tuple[str, ...]
    ignore_revs_files: tuple[str, ...]
    state: str | None = None
    lines: tuple[RangeName, ...] = ()


class OpenedHistory(NamedTuple):
    history: History
    source: Source  # as it was read
    title: str
    range_note: str


def range_note(source: Source, stops: Sequence[str]) -> str:
    """For the end of a title, if a range leaves out older commits."""
    return f" in {one_line(source.rev or '')}; older text goes to a commit before it" if stops else ""


def compile_blame(by: "BlamedBy") -> None:
    """Call it before the work, while Ctrl-C still ends any compiling at once."""
    if not has_library():
        from ...report.origins.blame import blame

        blame(["a b", "c d"], by=by)


def checked_reading(tracing: Tracing, html: str | None, resources: ExitStack) -> Reading:
    check_output("--html", html, [*tracing.source.inputs, *tracing.ignore_revs_files])
    source = (reading := reading_of(tracing.source, resources)).source
    if tracing.state is not None and source.git is not None:
        raise BadInputError(
            f"--state is not for a file in git, as {source.git} is, since git's history can be rewritten"
        )
    return reading


def traced_history(reading: Reading, is_drawn: bool, what: str, resources: ExitStack) -> OpenedHistory:
    """`what` is that which the command's JSON lists."""
    title = title_of(history := history_of(reading, resources), source := reading.source)
    if source.has_whole_files and is_binary(history.final) and is_drawn:
        raise BadInputError(f"{title} is a binary file; for its {what}, add --bytes --format json")
    return OpenedHistory(
        history, source, title, range_note(source, file.stops if (file := git_file_of(history)) else ())
    )
