"""Open the history that a source names."""

from ...errors import BadInputError
from ...stream.detect.histories import open_source
from ...stream.errors import warn
from ...stream.git import git_file_of
from ...stream.history import History
from ...stream.io.inputs import Input
from ...stream.options import Selection
from ..signals import raising_on_signal
from ..terminal.progress import ProgressBar
from .source import Source, is_typed


def check_has_input(source: Source) -> None:
    if not source.files and "-" in source.inputs and is_typed():
        raise BadInputError("no history: name a file, or pipe one in (see bdiff --help)")


def open_history(source: Source, opened: Input | None = None, least_versions: int = 2) -> History:
    """`opened` is the one file that the source names, if that is open already."""
    check_has_input(source)
    files = source.inputs
    typed = "-" in files and is_typed()
    location, is_git = opened or (files if len(files) > 1 else files[0]), source.git is not None
    with raising_on_signal(), ProgressBar("Reading", wanted=not typed):
        return open_source(
            location,
            source.selection,
            is_git,
            source.rev,
            source.worktree,
            source.options._replace(least_versions=least_versions),
        )


def open_history_or_document(
    source: Source, opened: Input | None = None, needs_git: bool = False, with_changes: bool = False
) -> tuple[History, Source]:
    """A document that git tracks is read from there, and the source that is returned then names it with --git.

    So is any one file if the command `needs_git`, or has a flag that does. `with_changes` stands for --worktree where
    the working copy has some.
    """
    from ...report.text.kinds import is_named_as_document
    from ...stream.detect.tracked import is_tracked_document

    path, needs_git = source.inputs[0], needs_git or source.rev is not None or source.worktree
    may_be_document = len(source.files) == 1 and path != "-" and source.selection == Selection()
    is_document = may_be_document and (
        needs_git or is_tracked_document(path, source.options.encoding, is_named_as_document(path))
    )
    history = open_history(
        source := source._replace(files=(), git=path) if is_document else source, None if is_document else opened, 1
    )
    file = git_file_of(history) if is_document or with_changes else None
    if file and source.rev is None and not source.worktree and file.is_modified(history.final):
        if with_changes:
            history.close()
            return open_history(source := source._replace(worktree=True), least_versions=1), source
        warn(f"{path} has changes that are not committed; add --worktree to include them")
    return history, source
