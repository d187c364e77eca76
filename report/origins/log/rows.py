"""A row of the log."""

from collections import namedtuple
from datetime import datetime
from typing import NamedTuple

from ....stream.history import Version

_FIGURES = "length", "inserted", "restored", "deleted", "moved", "surviving", "reverts_to", "reverted_by"


class RowInGit(NamedTuple):
    merged_in: str | None = None
    reverts_to_id: str | None = None
    reverted_by_id: str | None = None
    deletes_file: bool = False


class LogRow(NamedTuple):
    """docs/log.md defines the fields."""

    version: int
    id: int | str | None
    time: datetime | None
    author: str | None
    comment: str | None
    name: str | None
    length: int
    inserted: int
    restored: int
    deleted: int
    moved: int
    surviving: int | None  # None until the last version is known
    reverts_to: int | None
    reverted_by: int | None

    @property
    def details(self) -> Version:
        return Version("", self.id, self.time, self.author, self.comment, self.name)

    @property
    def figures(self) -> dict[str, int | None]:
        """The fields that the log adds to what the source knows."""
        return {field: getattr(self, field) for field in _FIGURES}

    @property
    def in_git(self) -> RowInGit:
        return RowInGit(*self[len(LogRow._fields) :])  # type: ignore[arg-type]


class CommitRow(namedtuple("CommitRow", LogRow._fields + RowInGit._fields), LogRow):  # type: ignore[misc]
    """A row in git, where the log has those of every branch. It has the fields of `RowInGit` too."""

    __slots__ = ()
