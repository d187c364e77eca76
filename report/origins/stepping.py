"""Step through a history, oldest first, with the origins of each version. Blame and the log both do that here."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from ...align.symbols import Text, check_pair
from ...errors import BadInputError
from ...stream.git import git_file_of
from ...stream.history import History, Version
from ...stream.io.inputs import Path
from ..text.lines import as_str, with_lf
from .inheriting import Traced
from .tracker import OriginTracker

if TYPE_CHECKING:
    from ...stream.git.file_history import GitFile

TracedVersion = tuple[Version, Traced, list[str | None]]  # with the author of each origin that it is the first to have


def checked_git_file(
    versions: Iterable[Text | Version], ignore_revs: Sequence[str], ignore_revs_files: Sequence[Path]
) -> "tuple[GitFile | None, set[str]]":
    """The file that the versions are of, if it is in git, and the commits to ignore."""
    if isinstance(versions, str | bytes):
        raise TypeError("versions must be an iterable of versions, not one text")
    if isinstance(ignore_revs, str) or isinstance(ignore_revs_files, str):
        raise TypeError("ignore_revs and ignore_revs_files must be lists, not one string")
    if isinstance(versions, History) and (file := git_file_of(versions)):
        from ...stream.git.ignore_revs import ignored_commits

        return file, ignored_commits(file.repository, ignore_revs, ignore_revs_files)
    if ignore_revs or ignore_revs_files:
        raise BadInputError("commits can be ignored only in a history that is read from git")
    return None, set()


class HistoryTracer:
    """Outside git, a version's number is its origin. In git an origin is an edit, which may be on a branch."""

    def __init__(
        self, versions: Iterable[Text | Version], B: int, ignore_revs: Sequence[str], ignore_revs_files: Sequence[Path]
    ) -> None:
        file, ignored = checked_git_file(versions, ignore_revs, ignore_revs_files)
        self._versions, self.tracker, self.git = versions, OriginTracker(B), None
        if file:
            from .git_origins import GitOrigins

            self.git = GitOrigins(file, B, ignored)

    def steps(self, last: int | None = None) -> Iterator[TracedVersion]:
        """Up to the version with this number. Raises BadInputError if there is no version."""
        versions, count, parents = self._versions, 0, list[Traced]()
        if self.git and isinstance(versions, History):
            last = len(versions) - 1 if last is None else last
            for version, traced, authors in self.git.trace_versions(last, self.tracker):
                count, parents = count + 1, [traced]
                yield version, traced, authors
            versions, count = [versions.final_version] * (count <= last), len(self.git.steps)  # the working copy
        elif isinstance(versions, History):
            versions = versions.versions()
        first: Text | None = None
        for origin, given in enumerate(islice(versions, None if last is None else last + 1), count):
            version = given if isinstance(given, Version) else Version(given)
            check_pair(version.text, version.text if first is None else first)
            first = version.text[:0]
            parents = [self.tracker.trace_next(with_lf(as_str(version.text)), origin, parents[0] if parents else None)]
            yield version, parents[0], [version.author]
        if not parents:
            raise BadInputError("there is no final version")
