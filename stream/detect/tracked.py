"""Ask git what some words of a command line are. Outside a repository, or with no git, they are nothing to it."""

import os
from collections.abc import Sequence
from contextlib import suppress
from itertools import groupby

from ..errors import HistoryError
from ..git.command import Git
from ..git.repository import Repository


def is_commit(word: str, beside: str | None = None) -> bool:
    """Or a range. The repository is that of the file `beside`, or else of the working folder."""
    with suppress(HistoryError, OSError):
        git = Git(os.curdir, word) if beside is None else Repository(beside)
        return git.commit_named(word.rpartition("..")[2].removeprefix(".") or "HEAD") is not None
    return False


def names_blob(words: Sequence[str]) -> bool:
    """Whether one is such as HEAD~3:app.py."""
    with suppress(HistoryError):
        return any(Git(os.curdir, "").objects_named(words, "blob"))
    return False


def is_folder(path: str, rev: str | None) -> bool:
    """On disk, or else in some commit up to the one that is read."""
    if os.path.lexists(path):
        return os.path.isdir(path) and not os.path.islink(path)
    with suppress(HistoryError, OSError):
        repository, commit = Repository(path), (rev or "").rpartition("..")[2] or "HEAD"
        return bool(repository.run("rev-list", "-1", "--end-of-options", commit, "--", f"{repository.path}/"))
    return False


def is_unmerged(path: str) -> bool:
    with suppress(HistoryError, OSError):
        return bool(Git(os.curdir, path).run("--literal-pathspecs", "ls-files", "--unmerged", "--", path))
    return False


def is_any_tracked(paths: Sequence[str]) -> bool:
    """Now or once. So it may be only in git, because it was deleted or the repository is bare."""
    for _, (first, *others) in groupby(paths, lambda path: path if os.path.isdir(path) else os.path.dirname(path)):
        with suppress(HistoryError, OSError):
            repository = Repository(first)
            names = [repository.path_of(path) for path in (first, *others)]
            if repository.run("ls-files", "--", *names) or repository.run(
                "rev-list", "-1", "--first-parent", "HEAD", "--", *names
            ):
                return True
    return False
