"""Open a history for `blame` or `log`."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, NamedTuple

from ...errors import BadInputError
from ...native.prebuilt import has_library
from ...report.render.layout.display_text import one_line
from ...stream.detect.source import Source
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
    rev: str | None  # if it is a range, which leaves out older commits

    @property
    def range_note(self) -> str:
        """For the end of the title."""
        return "" if self.rev is None else f" in {one_line(self.rev)}; older text goes to a commit before it"


def compile_blame(by: "BlamedBy") -> None:
    """Call it before the work, while Ctrl-C still ends any compiling at once."""
    if not has_library():
        from ...report.origins.blame import blame

        blame(["a b", "c d"], by=by)


@contextmanager
def traced_history(tracing: Tracing, html: str | None, is_drawn: bool, what: str) -> Iterator[OpenedHistory]:
    """`what` is that which the command's JSON lists."""
    check_output("--html", html, [*tracing.source.inputs, *tracing.ignore_revs_files])
    with ExitStack() as resources:
        source = (reading := reading_of(tracing.source, resources)).source
        if tracing.state is not None and source.git is not None:
            raise BadInputError(
                f"--state is not for a file in git, as {source.git} is, since git's history can be rewritten"
            )
        title = title_of(history := history_of(reading, resources), source)
        if source.has_whole_files and is_binary(history.final) and (is_drawn or html is not None):
            raise BadInputError(f"{title} is a binary file; for its {what}, add --bytes --format json")
        yield OpenedHistory(
            history, source, title, source.rev if (file := git_file_of(history)) and file.stops else None
        )
