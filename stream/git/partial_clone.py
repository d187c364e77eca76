"""Fetch what a partial clone lacks in one request. Left to itself, git makes one for each object that is read."""

import contextlib
import os
from collections.abc import Collection

from ..errors import HistoryError
from .command import Git

# The flags with which git itself fetches such objects.
_FETCH = ("--no-tags", "--no-write-fetch-head", "--recurse-submodules=no", "--filter=blob:none", "--stdin")
_TRUE = ("true", "yes", "on", "1")


def _lines(names: Collection[str]) -> bytes:
    return "".join(f"{name}\n" for name in names).encode()


class PartialClone:
    """In a whole clone it does nothing."""

    def __init__(self, git: Git) -> None:
        self._git = git
        settings = git.settings(r"^(remote\..*\.(promisor|partialclonefilter)|extensions\.partialclone)$")
        self.remotes = [
            value if name.startswith("extensions.") else name.removeprefix("remote.").removesuffix(".promisor")
            for name, value in settings
            if name.startswith("extensions.") or (name.endswith(".promisor") and value.lower() in _TRUE)
        ]
        self._lacks_trees = any(name.endswith("filter") and "tree:" in value for name, value in settings)

    def fetch(self, objects: Collection[str]) -> None:
        """A failure shows when an object is read."""
        if os.environ.get("GIT_NO_LAZY_FETCH", "").lower() in _TRUE:
            return
        listing = ("rev-list", "--objects", "--no-object-names", "--ignore-missing", "--missing=allow-any", "--stdin")
        for remote in dict.fromkeys(self.remotes):
            with contextlib.suppress(HistoryError):
                present = self._git.run(*listing, input=_lines(objects)).decode().split()
                if missing := sorted(set(objects) - set(present)):
                    fetch = ("-c", "fetch.negotiationAlgorithm=noop", "fetch", *_FETCH, "--", remote)
                    self._git.run(*fetch, input=_lines(missing))
                return

    def fetch_trees(self, ends: Collection[str]) -> None:
        """Of a range of commits, if the clone left those out too."""
        if self._lacks_trees:
            words = self._git.run("rev-list", "--format=%T", "--stdin", input=_lines(ends)).decode().split()
            self.fetch(words[2::3])
