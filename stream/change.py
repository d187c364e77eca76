"""A change to a set of files, wherever it was read from."""

from collections.abc import Sequence
from typing import NamedTuple

from .history import Text
from .short_repr import short_repr

# git's modes.
PLAIN, EXECUTABLE, LINK, SUBMODULE = "100644", "100755", "120000", "160000"
# Notes on a file. With one of the last two, it is what that side of a conflict changed, against their ancestor.
UNMERGED, OURS, THEIRS = "unmerged", "ours", "theirs"


class Hunk(NamedTuple):
    """The two versions of a whole file, or of the part of it that a patch shows."""

    past: Text
    final: Text
    past_line: int = 1  # the number of its first
    final_line: int = 1
    heading: str = ""  # what a patch says that it stands under

    def __repr__(self) -> str:
        return short_repr(self)


class FileChange(NamedTuple):
    old: str | None  # its path, or None if it is new
    new: str | None
    hunks: Sequence[Hunk] = ()  # none if it is no text, or if a patch has none for it
    old_mode: str | None = None
    new_mode: str | None = None
    is_copy: bool = False
    is_binary: bool = False  # and its content differs
    notes: Sequence[str] = ()  # what else there is to say, such as `unmerged`
    error: str | None = None  # why it could not be read
    ids: tuple[str, str] | None = None  # git's, of its two versions
    stored: tuple[bytes, bytes] | None = None  # the bytes of its two versions, if those are text or `keeps_binary`
    patch: bytes | None = None  # the part of a patch that it was read from

    def __repr__(self) -> str:
        return short_repr(self)


class Change(NamedTuple):
    files: Sequence[FileChange]
    message: str = ""  # the text above the files, such as a commit's author and message
    commit: str | None = None

    def __repr__(self) -> str:
        return short_repr(self)


def side_of(file: FileChange) -> str | None:
    return next((note for note in file.notes if note in (OURS, THEIRS)), None)


def not_compared(file: FileChange, cause: object) -> FileChange:
    """One file that cannot be read does not hide the others."""
    return file._replace(error=str(cause))


def split_by_file_type(file: FileChange) -> list[FileChange]:
    """A file that became a link or a submodule, or the reverse, is one that went and one that came."""
    if not (file.old_mode and file.new_mode) or file.old_mode[:2] == file.new_mode[:2]:
        return [file]
    return [file._replace(new=None, new_mode=None), file._replace(old=None, old_mode=None)]
