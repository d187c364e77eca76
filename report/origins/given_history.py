"""Check what the library's `blame` and `log` are given."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, cast

from ...align.symbols import check_versions
from ...errors import BadInputError
from ...stream.detect.source import Source, is_table
from ...stream.git import git_file_of
from ...stream.history import History, Text, Version
from ...stream.io.inputs import Path

if TYPE_CHECKING:
    from ...stream.git.file_history import GitFile


GivenVersions = Any  # a History, texts or Versions, a DataFrame, or a list of dicts


def as_versions(given: GivenVersions) -> Iterable[Text | Version]:
    if is_table(given):
        from ...stream.detect.histories import read_table

        return read_table(given, Source(job="trace"))
    return cast(Iterable[Text | Version], given)


def checked_git_file(
    versions: Iterable[Text | Version], ignore_revs: Sequence[str], ignore_revs_files: Sequence[Path]
) -> "tuple[GitFile | None, set[str]]":
    """The file that the versions are of, if it is in git, and the commits to ignore."""
    check_versions(versions)
    if isinstance(ignore_revs, str) or isinstance(ignore_revs_files, str):
        raise TypeError("ignore_revs and ignore_revs_files must be lists, not one string")
    if isinstance(versions, History) and (file := git_file_of(versions)):
        from ...stream.git.ignore_revs import ignored_commits

        return file, ignored_commits(file.repository, ignore_revs, ignore_revs_files)
    if ignore_revs or ignore_revs_files:
        raise BadInputError("commits can be ignored only in a history that is read from git")
    return None, set()
