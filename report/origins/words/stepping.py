"""Step through a history, oldest first, with the origins of each version. Blame and the log both do that here."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from ....align.symbols import Text, check_pair
from ....errors import BadInputError
from ....stream.history import History, Version
from ....stream.io.inputs import Path
from ...text.lines import as_str, with_lf
from ..given_history import checked_git_file
from .inheriting import Traced
from .tracker import OriginTracker

TracedVersion = tuple[Version, Traced, list[str | None]]  # with the author of each origin that it is the first to have


class HistoryTracer:
    """Outside git, a version's number is its origin. In git an origin is an edit, which may be on a branch."""

    def __init__(
        self, versions: Iterable[Text | Version], B: int, ignore_revs: Sequence[str], ignore_revs_files: Sequence[Path]
    ) -> None:
        file, ignored = checked_git_file(versions, ignore_revs, ignore_revs_files)
        self._versions, self.tracker, self.git = versions, OriginTracker(B), None
        if file and isinstance(versions, History):
            from .git_origins import GitOrigins

            self.git = GitOrigins(file, versions.final_version, B, ignored)

    def steps(self, last: int | None = None) -> Iterator[TracedVersion]:
        """Up to the version with this number. Raises BadInputError if there is no version."""
        versions, parents = self._versions, list[Traced]()
        if self.git and isinstance(versions, History):
            last = len(versions) - 1 if last is None else last
            yield from self.git.trace_versions(last, self.tracker)
            return
        versions = versions.versions() if isinstance(versions, History) else versions
        first: Text | None = None
        for origin, given in enumerate(islice(versions, None if last is None else last + 1)):
            version = given if isinstance(given, Version) else Version(given)
            check_pair(version.text, version.text if first is None else first)
            first = version.text[:0]
            parents = [self.tracker.trace_next(with_lf(as_str(version.text)), origin, parents[0] if parents else None)]
            yield version, parents[0], [version.author]
        if not parents:
            raise BadInputError("there is no final version")
