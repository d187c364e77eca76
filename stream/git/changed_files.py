"""The files that each commit changed against its first parent, and from those, what any commit has at a path.

A chain of commits is listed when it is first asked about, so blame spends nothing on branches of other files.
"""

import os
import posixpath
import subprocess
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from ..errors import HistoryError
from .command import Git
from .commit_graph import CommitGraph
from .raw_diff import RAW_FORMAT, parse_raw_diff

_FILE_MODES = ("100", "120")  # plain files and symbolic links
_DIFF_TREE = ("diff-tree", "--stdin", "--always", "--root", "-r", *RAW_FORMAT, "--no-renames")
_RENAMES = ("--find-renames", "-l0", "--diff-filter=R")
_ECHOED = b"/\n"  # diff-tree repeats a line that is no commit, and no path starts so
_FEW_COMMITS = 30  # these go to a git that is kept running. Writing more to it could block
_COMMITS_FOR_A_PROCESS = 500
# In a chain that is longer than this, the first few paths are listed alone, each in about a third of the time that all
# take. If the chain is shorter, or the paths are more, listing them all is sooner done.
_LONG_CHAIN, _PATHS_LISTED_ALONE = 10_000, 3


class FileDifference(NamedTuple):
    """Between a commit and its first parent. A blob is empty where there is no such file."""

    path: str
    old_blob: str
    blob: str


def _difference(path: str, entry: str) -> FileDifference:
    old_mode, mode, old_blob, blob, _ = entry[1:].split()
    old_blob = old_blob if old_mode.startswith(_FILE_MODES) else ""
    return FileDifference(path, old_blob, blob if mode.startswith(_FILE_MODES) else "")


def files_in_tree(git: Git, commit: str, *arguments: str) -> dict[str, tuple[str, str]]:
    """The mode and the id of each, by path. The arguments are those of `git ls-tree`."""
    entries = os.fsdecode(git.run("ls-tree", "-z", "--full-tree", commit, *arguments)).split("\0")[:-1]
    rows = (entry.split("\t", 1) for entry in entries)
    return {path: (about[:6], about.rpartition(" ")[2]) for about, path in rows}


class ChangedFiles:
    def __init__(self, git: Git, commits: CommitGraph) -> None:
        self._git, self._commits = git, commits
        self._entries: dict[str, dict[str, str]] = {}  # by commit and path, as git wrote them. Few are ever parsed
        self._ages: dict[int, dict[str, list[int]]] = {}  # of the commits that change a path, by chain and path
        self._alone: dict[tuple[int, str], list[int]] = {}  # the same, for paths that were listed alone
        self._folders: dict[tuple[str, str], dict[str, tuple[str, str]]] = {}  # of boundaries
        self._renames: dict[tuple[str, str], dict[str, str]] = {}
        self._running: dict[tuple[str, ...], subprocess.Popen[bytes]] = {}  # by their flags

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_running": {}}

    def close(self) -> None:
        while self._running:
            with self._running.popitem()[1] as process:
                process.kill()

    def _ask(self, question: bytes, flags: tuple[str, ...]) -> bytes:
        if flags not in self._running:
            self._running[flags] = self._git.start(*_DIFF_TREE, *flags)
        requests, replies, listing = self._running[flags].stdin, self._running[flags].stdout, bytearray()
        assert requests is not None
        assert replies is not None
        os.write(requests.fileno(), question + _ECHOED)
        while not listing.endswith(b"\0" + _ECHOED):
            if not (line := replies.readline()):
                raise HistoryError(f"{self._git.name}: git cannot list the files that {question[:12].decode()} changed")
            listing += line
        return bytes(listing[: -len(_ECHOED)])

    def _listings(self, commits: Sequence[str], paths: Sequence[str]) -> Iterable[bytes]:
        pairs = [f"{commit} {self._commits.first_parent(commit)}".rstrip() + "\n" for commit in commits]
        if len(pairs) <= _FEW_COMMITS and not paths:
            return [self._ask("".join(pairs).encode(), ())]
        count = min(os.cpu_count() or 1, len(pairs) // _COMMITS_FOR_A_PROCESS + 1)
        shares = (pairs[k * len(pairs) // count : (k + 1) * len(pairs) // count] for k in range(count))
        return self._git.run_each([*_DIFF_TREE, "--", *paths], ["".join(share).encode() for share in shares])

    def _list(self, commits: Sequence[str], *paths: str) -> None:
        for listing in self._listings(commits, paths) if commits else ():
            words, entries = iter(os.fsdecode(listing).split("\0")[:-1]), {}
            for word in words:
                if word[0] == ":":
                    entries[next(words)] = word
                else:
                    entries = self._entries.setdefault(word, {})

    def list_chains(self, numbers: Iterable[int] | None = None) -> None:
        """By default all of them. That is quicker than having each listed as it is needed."""
        chains, ages = self._commits.chains, self._commits.ages
        wanted = [k for k in (range(len(chains)) if numbers is None else numbers) if k not in self._ages]
        self._list(list(chain.from_iterable(chains[k] for k in wanted)))
        for k in wanted:
            self._ages[k] = by_path = defaultdict[str, list[int]](list)
            for commit in chains[k]:
                for path in self._entries[commit]:
                    by_path[path].append(ages[commit])

    def _ages_in(self, number: int, path: str) -> Sequence[int]:
        if number not in self._ages:
            commits, key = self._commits.chains[number], (number, path)
            if len(commits) > _LONG_CHAIN and key not in self._alone and len(self._alone) < _PATHS_LISTED_ALONE:
                self._list(commits, path)
                self._alone[key] = [self._commits.ages[commit] for commit in commits if path in self._entries[commit]]
            if key in self._alone:
                return self._alone[key]
            self.list_chains([number])
        return self._ages[number].get(path, ())

    def paths(self) -> set[str]:
        """Those that the listed chains change."""
        return set(chain.from_iterable(self._ages.values()))

    def of(self, commit: str) -> list[FileDifference]:
        if self._commits.chain_of[commit] not in self._ages:
            self._list([commit])
        return [_difference(path, entry) for path, entry in self._entries[commit].items()]

    def at(self, commit: str, path: str) -> FileDifference | None:
        self._ages_in(self._commits.chain_of[commit], path)
        return _difference(path, entry) if (entry := self._entries[commit].get(path)) else None

    def changing(self, commit: str, path: str) -> Iterator[str]:
        """Of a commit and its first parents, those that change a path, newest first, and then any boundary."""
        commits = self._commits
        while commit in commits.ages:
            ages = self._ages_in(number := commits.chain_of[commit], path)
            for k in range(bisect_left(ages, commits.ages[commit]), len(ages)):
                yield commits.ids[ages[k]]
            commit = commits.first_parent(commits.chains[number][-1])
        if commit:
            yield commit

    def blob_in(self, commit: str, path: str) -> str:
        """It is empty where there is no such file. The commit may lie outside the range."""
        latest = next(self.changing(commit, path), "")
        if latest in self._commits.ages:
            return _difference(path, self._entries[latest][path]).blob
        if latest and (key := (latest, posixpath.dirname(path))) not in self._folders:
            self._folders[key] = files_in_tree(self._git, latest, "--", f"{key[1] or '.'}/")
        mode, blob = self._folders[key].get(path, ("", "")) if latest else ("", "")
        return blob if mode.startswith(_FILE_MODES) else ""

    def renames(self, commit: str, parent: str) -> dict[str, str]:
        """Each old path by the new one, as git finds them."""
        if (commit, parent) not in self._renames:
            entries = parse_raw_diff(self._ask(f"{commit} {parent}\n".encode(), _RENAMES))[1]
            self._renames[commit, parent] = {entry.new_path: entry.old_path for entry in entries}
        return self._renames[commit, parent]
