"""The commits that change a file in git, through renames: along the first-parent line, or on every branch.

`git log --follow` would do part of this, but it obeys the user's configuration.
"""

import os
import subprocess
from collections.abc import Collection, Container, Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import cache, cached_property
from typing import NamedTuple

from ..errors import HistoryError
from .command import Git
from .raw_diff import RAW_FORMAT, RawEntry, parse_raw_diff

_FIELDS = ("%H", "%P", "%at", "%aN", "%B")  # %aN obeys .mailmap
_FILE_MODES = ("100", "120")  # plain files and symbolic links
_DIFF_TREE = ("diff-tree", "--stdin", "--always", "--root", "-r", *RAW_FORMAT, "--no-renames")
_ECHOED = b"/\n"  # diff-tree repeats a line that is no commit, and no path starts so
_RENAMES = ("--find-renames", "-l0", "--diff-filter=R")


class Commit(NamedTuple):
    id: str
    parents: list[str]
    seconds: str
    author: str
    message: str


class FileDifference(NamedTuple):
    """Of one file between a commit and one of its parents. A blob is empty where there is no such file."""

    path: str
    old_path: str
    blob: str
    old_blob: str
    is_added: bool


class CommittedFile(NamedTuple):
    commit: str
    path: str
    blob: str


class Edit(NamedTuple):
    """What a commit made of the file."""

    commit: Commit
    path: str
    blob: str  # empty where the commit deletes the file
    parents: Sequence[str] = ()  # the blobs that it was made from
    previous: CommittedFile | None = None  # in the first of its commit's parents that has the file
    is_boundary: bool = False  # it stands for all that came before a range, and may not have changed the file itself

    @property
    def file(self) -> CommittedFile:
        return CommittedFile(self.commit.id, self.path, self.blob)


def listed_fields(
    git: Git, fields: Sequence[str], flags: Sequence[str], ends: Iterable[str], paths: Sequence[str] = ()
) -> list[list[str]]:
    """Those of each commit that `git rev-list` gives."""
    layout = "--format=" + "".join(f"%x00{field}" for field in fields) + "%x00"
    if not (question := "".join(f"{end}\n" for end in ends).encode()):
        return []
    listing = git.run("rev-list", *flags, "--encoding=UTF-8", layout, "--stdin", "--", *paths, input=question)
    values = listing.decode(errors="replace").split("\0")
    return [values[at : at + len(fields)] for at in range(1, len(values), len(fields) + 1)]


def _commits(git: Git, flags: Sequence[str], ends: Iterable[str], paths: Sequence[str] = ()) -> list[Commit]:
    """Newest first."""
    rows = listed_fields(git, _FIELDS, flags, ends, paths)
    return [Commit(name, parents.split(), *others) for name, parents, *others in rows]


class CommitRange:
    """The commits that lead to `tip`, less those that lead to the `stops`, which are written as `^id`."""

    def __init__(self, git: Git, tip: str, stops: Sequence[str]) -> None:
        self.git, self.tip, self.stops = git, tip, stops
        self.boundary = cache(self._boundary)

    @cached_property
    def _parents(self) -> dict[str, list[str]]:
        rows = listed_fields(self.git, ["%H", "%P"], [], [self.tip, *self.stops] if self.stops else [])
        return {commit: parents.split() for commit, parents in rows}

    def _boundary(self, file: CommittedFile) -> Edit:
        """For a file that no commit of the range made. As in git, it goes to the first parent that has it so."""
        commit = file.commit
        while parents := self._parents.get(commit):
            if len(parents) > 1:
                blobs = self.git.objects_named([f"{parent}:{file.path}" for parent in parents], "blob")
                parents = [parent for parent, blob in zip(parents, blobs, strict=True) if blob == file.blob] or parents
            commit = parents[0]
        return Edit(_commits(self.git, ["--no-walk"], [commit])[0], file.path, file.blob, is_boundary=True)


def _difference(entry: RawEntry) -> FileDifference:
    blob = entry.new_id * entry.new_mode.startswith(_FILE_MODES)
    old_blob = entry.old_id * entry.old_mode.startswith(_FILE_MODES)
    return FileDifference(entry.new_path, entry.old_path, blob, old_blob, entry.status == "A")


def differences(git: Git, pairs: Sequence[Sequence[str]], *options: str) -> list[list[FileDifference]]:
    """For each commit and parent. A root commit stands alone."""
    question = "".join(" ".join(pair) + "\n" for pair in pairs).encode()
    listing = git.run(*_DIFF_TREE, *options, input=question) if pairs else b""
    return [list(map(_difference, entries)) for entries in parse_raw_diff(listing)[1:]]


class ChangedFiles:
    """As `differences`, for commits that become known one by one. One git answers for all of them."""

    def __init__(self, git: Git, resources: ExitStack) -> None:
        self._git, self._resources = git, resources

    @cached_property
    def _process(self) -> "subprocess.Popen[bytes]":
        return self._resources.enter_context(self._git.start(*_DIFF_TREE))

    def __call__(self, commit: str, parent: str) -> list[FileDifference]:
        requests, replies, listing = self._process.stdin, self._process.stdout, bytearray()
        assert requests is not None
        assert replies is not None
        os.write(requests.fileno(), f"{commit} {parent}\n".encode() + _ECHOED)
        while not listing.endswith(b"\0" + _ECHOED):
            if not (line := replies.readline()):
                raise HistoryError(f"{self._git.name}: git cannot list the files that {commit[:12]} changed")
            listing += line
        return list(map(_difference, parse_raw_diff(bytes(listing))[1]))


def _at(path: str, found: Iterable[FileDifference]) -> FileDifference | None:
    return next((difference for difference in found if difference.path == path), None)


def _renamed_from(git: Git, commit: Commit, path: str) -> str | None:
    """For a commit whose first parent has no such file."""
    if not commit.parents:
        return None
    parent, *merged = commit.parents
    if rename := _at(path, differences(git, [(commit.id, parent)], *_RENAMES)[0]):
        return rename.old_path
    # A merged branch may have renamed the file and then changed it past recognition.
    for branch in merged:
        if on_branch := list(first_parent_edits(git, branch, [f"^{parent}"], path)):
            oldest, old_name = on_branch[-1]
            if (name := old_name or oldest.path) != path:
                return name
    return None


def first_parent_edits(git: Git, tip: str, stops: Sequence[str], path: str) -> Iterator[tuple[Edit, str | None]]:
    """Newest first, without their parents. One that renames the file comes with the old name."""
    # Given a path, git would leave out a merge whose first parent lies before the range.
    commits = _commits(git, ["--first-parent"], [tip, *stops], [] if stops else [path])
    pairs = [(commit.id, *commit.parents[:1]) for commit in commits]
    for commit, found in zip(commits, differences(git, pairs, "--", path), strict=True):
        if difference := _at(path, found):
            old_name = _renamed_from(git, commit, path) if difference.is_added else None
            previous = CommittedFile(commit.parents[0], path, difference.old_blob) if difference.old_blob else None
            yield Edit(commit, path, difference.blob, (), previous), old_name
            if old_name is not None:
                yield from first_parent_edits(git, commit.parents[0], stops, old_name)
                return


def newest_edit(git: Git, tip: str, path: str) -> Edit | None:
    """On the first-parent line, without listing the others. None if the newest commit that git lists is no edit."""
    commits = _commits(git, ["--first-parent", "--max-count=1"], [tip], [path])
    found = differences(git, [(commit.id, *commit.parents[:1]) for commit in commits], "--", path)
    difference = _at(path, found[0]) if found else None
    return difference and Edit(commits[0], path, difference.blob)


def _with_each_parent(commit: Commit) -> list[tuple[str, ...]]:
    return [(commit.id, parent) for parent in commit.parents] or [(commit.id,)]


class BranchEdits:
    """The edits on every branch that leads to some commits. A merge is one only if it differs from all its parents."""

    def __init__(self, commits: CommitRange, names: Collection[str], listed: Container[tuple[str, str]] = ()) -> None:
        """`names` are some that the file is known to have had, which spares the search for those renames.

        It is not followed through a rename from a path and a blob whose edits are `listed` elsewhere.
        """
        self._range, self._git, self._names, self._listed = commits, commits.git, set(names), listed
        self.by_commit: dict[str, Edit] = {}
        self.by_blob: dict[str, Edit] = {}  # the oldest that made it
        self.found_in: dict[str, CommittedFile] = {}  # by blob, the files that the edits were made from
        self.deleted_before: dict[str, CommittedFile] = {}  # by the blob that a deleted file came back with

    def add(self, tips: dict[str, set[str]], known: Collection[str] = ()) -> None:
        """`tips` are commits, by the file's name in them. The edits of the `known` commits are left out."""
        while tips:
            path = next(iter(tips))
            for old_name, parent in self._add_under(path, tips.pop(path), known):
                tips.setdefault(old_name, set()).add(parent)

    def _add_under(self, path: str, tips: set[str], known: Collection[str]) -> Iterator[tuple[str, str]]:
        """Yields each other name that a parent has for the file, and that parent."""
        self._names.add(path)
        commits = _commits(self._git, ["--topo-order"], [*sorted(tips), *self._range.stops], [path])
        commits = [commit for commit in commits if commit.id not in self.by_commit and commit.id not in known]
        pairs = [pair for commit in commits for pair in _with_each_parent(commit)]
        found = dict(zip(pairs, differences(self._git, pairs, "--", *sorted(self._names)), strict=True))
        renames = self._renames(path, found)
        oldest: dict[str, Edit] = {}
        added: Edit | None = None  # by the commit that was listed last
        for commit in commits:
            own = _with_each_parent(commit)
            changes = [_at(path, found[pair]) for pair in own]
            blob = next((change.blob for change in changes if change), "")
            if not blob:
                if added and (gone := changes[0]) and gone.old_blob:
                    self.deleted_before[added.blob] = CommittedFile(commit.parents[0], path, gone.old_blob)
                added = None
                continue
            olds = []
            for pair, change in zip(own, changes, strict=True):
                if (rename := renames.get(pair)) and (rename.old_path, rename.old_blob) not in self._listed:
                    yield rename.old_path, pair[1]
                if parent := rename.old_blob if rename else change.old_blob if change else blob:
                    olds.append(CommittedFile(pair[1], rename.old_path if rename else path, parent))
            parents = [old.blob for old in olds]
            self.found_in |= zip(parents, olds, strict=True)
            self.by_commit[commit.id] = edit = Edit(commit, path, blob, parents, olds[0] if olds else None)
            added = None if parents else edit
            if blob not in parents:
                oldest[blob] = edit
        self.by_blob |= oldest

    def _renames(
        self, path: str, found: dict[tuple[str, ...], list[FileDifference]]
    ) -> dict[tuple[str, ...], FileDifference]:
        renames, unknown = {}, []
        for pair, changes in found.items():
            if len(pair) > 1 and (change := _at(path, changes)) and change.is_added:
                if gone := next((other for other in changes if other.old_blob and not other.blob), None):
                    renames[pair] = gone
                else:
                    unknown.append(pair)
        for pair, changes in zip(unknown, differences(self._git, unknown, *_RENAMES), strict=True):
            if rename := _at(path, changes):
                renames[pair] = rename
        return renames

    def take_in(self, other: "BranchEdits") -> None:
        """The edits of a file that text came from. If that text was a whole file, its edit there is the older one.

        A file that was deleted and added again counts as made from what it was before.
        """
        self.by_blob, self.found_in = self.by_blob | other.by_blob, self.found_in | other.found_in
        for blob, deleted in other.deleted_before.items():
            if not self.by_blob[blob].parents and blob != deleted.blob:
                self.by_blob[blob] = self.by_blob[blob]._replace(parents=[deleted.blob])
                self.found_in[deleted.blob] = deleted

    def leading_to(
        self, files: Iterable[CommittedFile], known: Container[str] = (), without_parents: Container[str] = ()
    ) -> Iterator[Edit]:
        """The edits that made these files from the `known` blobs, each after its parents."""
        waiting, visited = [(file, False) for file in reversed(list(files))], set()
        while waiting:
            file, has_parents = waiting.pop()
            if has_parents or (file.blob not in known and file.blob not in visited):
                edit = self.by_blob.get(file.blob) or self._range.boundary(file)
                edit = edit._replace(parents=()) if file.blob in without_parents else edit
                if has_parents:
                    yield edit
                else:
                    visited.add(file.blob)
                    waiting += [(file, True), *((self.found_in[parent], False) for parent in reversed(edit.parents))]
