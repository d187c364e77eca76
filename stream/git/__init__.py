"""Running git, and what a repository holds: histories, commits, attributes and LFS."""

from typing import TYPE_CHECKING, cast

from ..history import History, source_of

if TYPE_CHECKING:
    from .file_history import GitFile


def git_file_of(history: History) -> "GitFile | None":
    """The file in git that an open history was read from, if it was. Asking loads none of the readers."""
    return cast("GitFile | None", source_of(history).git_file)
