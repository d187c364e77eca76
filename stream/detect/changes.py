"""Choose the reader for a change. These are the library's functions."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack

from ..change import Change
from ..changes.patch_text import with_messages
from ..errors import HistoryError
from ..io.encoding import reading_options, to_utf8
from ..io.inputs import Location, Path, open_input
from ..options import DEFAULT_MAX_VERSION_SIZE


def read_commit(
    commit: str | None = None,
    paths: Sequence[str] = (),
    *,
    staged: bool = False,
    worktree: bool = False,
    repository: Path = ".",
    encoding: str | None = None,
    as_bytes: bool = False,
    max_version_size: int = DEFAULT_MAX_VERSION_SIZE,
) -> Change:
    """What a commit changed, or a range such as `v1..v2`, or with neither what is not yet staged.

    With `staged` or `worktree`, the index or the working tree is compared with the commit.
    """
    from ..git.commits import read_git_change

    if isinstance(paths, str):
        raise TypeError("paths must be a list of paths, not one string")
    options = reading_options(encoding, as_bytes, max_version_size)
    return read_git_change([] if commit is None else [commit], staged, worktree, paths, os.fspath(repository), options)


def read_folders(
    old: Path,
    new: Path,
    *,
    encoding: str | None = None,
    as_bytes: bool = False,
    max_version_size: int = DEFAULT_MAX_VERSION_SIZE,
) -> Change:
    """The files that differ between two folders, at any depth."""
    from ..changes.folders import compare_folders

    return compare_folders(os.fspath(old), os.fspath(new), reading_options(encoding, as_bytes, max_version_size))


def read_patch(
    source: Location,
    *,
    encoding: str | None = None,
    as_bytes: bool = False,
    max_version_size: int = DEFAULT_MAX_VERSION_SIZE,
) -> Iterator[Change]:
    """A change for each commit of a unified diff, as it is read. `source` is a path, `-` or a binary file."""
    from ..changes.patch import PatchParts
    from .patches import is_patch, may_be_patch
    from .recognition import OpenedInput

    options = reading_options(encoding, as_bytes, max_version_size)
    with ExitStack() as resources:
        opened = OpenedInput(open_input(source, resources, promptly=True), options.encoding, resources)
        if not (is_patch(opened) or may_be_patch(opened)):
            raise HistoryError(f"{opened.name} is not a unified diff")
        yield from with_messages(parts := PatchParts(to_utf8(opened.source, options.encoding), options))
        parts.check()
