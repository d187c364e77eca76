"""Open a history for `blame` or `log`."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import TYPE_CHECKING, NamedTuple

from ...errors import BadInputError
from ...native.prebuilt import has_library
from ...report.origins.range_names import RangeName
from ...report.render.display_text import one_line
from ...stream.detect.doubts import warn_if_histories
from ...stream.errors import HistoryError
from ...stream.git import git_file_of
from ...stream.history import History
from ...stream.io.binary import is_binary
from ...stream.options import Selection
from ..output import check_output
from ..terminal.messages import holding_warnings
from .opening import open_history_or_document
from .source import Source, is_file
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
    git_flag: str | None = None  # one that was given, which only a file in git can have


class OpenedHistory(NamedTuple):
    history: History
    source: Source  # as it was read
    title: str
    rev: str | None  # if it is a range, which leaves out older commits

    def range_note(self, older: str = "older text goes to the commit that brings it into this range") -> str:
        """For the end of the title."""
        return "" if self.rev is None else f" in {one_line(self.rev)}; {older}"


def compile_blame(by: "BlamedBy") -> None:
    """Call it before the work, while Ctrl-C still ends any compiling at once."""
    if not has_library():
        from ...report.origins.blame import blame

        blame(["a b", "c d"], by=by)


def _is_commit(name: str, file: str) -> bool:
    if name == "-" or is_file(name):
        return False
    from ...stream.git.repository import Repository

    with suppress(HistoryError):
        return Repository(file).commit_named(name.rpartition("..")[2] or "HEAD") is not None
    return False


@contextmanager
def traced_history(
    tracing: Tracing, html: str | None, is_drawn: bool, what: str, as_git_does: bool = False
) -> Iterator[OpenedHistory]:
    """`what` is that which the command's JSON lists.

    `as_git_does` takes in the changes of the working copy, unless a commit is named.
    """
    source, ignores = tracing.source, bool(tracing.ignore_revs or tracing.ignore_revs_files)
    # As in git, a commit may come before the file or after it.
    if len(source.files) == 2 and source.rev is source.git is None:
        for rev, path in filter(lambda pair: _is_commit(*pair), (source.files, source.files[::-1])):
            source = source._replace(files=(), rev=rev, git=path)
    if (
        tracing.git_flag
        and source.git is None
        and (len(source.files) != 1 or source.files == ("-",) or source.selection != Selection())
    ):
        raise BadInputError(f"{tracing.git_flag} goes with one file in git")
    check_output("--html", html, [*source.inputs, *tracing.ignore_revs_files])
    warn_if_histories(source.version_files)
    with ExitStack() as resources:
        with holding_warnings():
            history, source = open_history_or_document(
                source._replace(textconv=True), None, ignores or bool(tracing.git_flag), as_git_does
            )
            title = title_of(resources.enter_context(history), source)
            if source.has_whole_files and is_binary(history.final) and (is_drawn or html is not None):
                raise BadInputError(f"{title} is a binary file; for its {what}, add --bytes --format json")
        if tracing.state is not None and source.git is not None:
            raise BadInputError(
                f"--state is not for a file in git, as {title} is, since git's history can be rewritten"
            )
        if ignores and source.git is None:
            raise BadInputError("--ignore-rev and --ignore-revs-file go with a file in git")
        yield OpenedHistory(
            history, source, title, source.rev if (file := git_file_of(history)) and file.stops else None
        )
