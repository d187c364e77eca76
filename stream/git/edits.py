"""The one graph of a repository's edits: what each commit made of a file, and from what, through renames and merges.

`git log --follow` would do part of this, but it obeys the user's configuration, and follows one file in one run.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from ..errors import HistoryError
from ..history import Version
from .changed_files import ChangedFiles
from .commit_graph import CommitGraph, range_of
from .merges import changing_nodes
from .partial_clone import PartialClone
from .repository import Repository


class CommittedFile(NamedTuple):
    commit: str
    path: str
    blob: str  # empty where there is no such file


class Edit(NamedTuple):
    """What a commit made of a file."""

    commit: str
    path: str
    blob: str  # empty where the commit deletes the file
    # What it was made from: the file in each parent that has it, or else as it was before it was last deleted.
    parents: tuple[CommittedFile, ...] = ()
    previous: CommittedFile | None = None  # in the first parent that has it
    is_boundary: bool = False  # it stands for all that came before a range, and may not have changed the file itself

    @property
    def file(self) -> CommittedFile:
        return CommittedFile(self.commit, self.path, self.blob)


class LoggedEdit(NamedTuple):
    """One of all the edits of a file, on any branch."""

    edit: Edit
    sides: list[CommittedFile]  # the file in each parent, whether or not that has it
    base: CommittedFile | None  # of a merge: the file where its sides parted
    ancestors: int  # bit k is set if it comes from the logged edit number k


class EditGraph:
    def __init__(self, repository: Repository, rev: str | None, merging: Sequence[str] = ()) -> None:
        """`merging` are the commits of a merge in progress."""
        tip, stops = range_of(repository, rev)
        self.repository, self.partial_clone = repository, PartialClone(repository)
        self.partial_clone.fetch_trees([tip, *merging, *stops])
        self.commits = CommitGraph(repository, [tip, *merging], stops)
        self.changes = ChangedFiles(repository, self.commits)
        self._edits: dict[tuple[str, str], Edit] = {}  # by commit and path
        self._earlier: dict[Edit, list[Edit]] = {}  # the last edit of each parent
        self._by_blob: defaultdict[str, list[Edit]] = defaultdict(list)  # of those in `_earlier`
        self._first: dict[CommittedFile, Edit] = {}

    def close(self) -> None:
        self.changes.close()

    def versions_of(self, edits: Sequence[Edit]) -> list[Version]:
        """Without their texts."""
        commits = self.commits.described(edit.commit for edit in edits)
        return [commit.version(edit.path) for commit, edit in zip(commits, edits, strict=True)]

    def file_in(self, commit: str, path: str) -> CommittedFile:
        return CommittedFile(commit, path, self.changes.blob_in(commit, path))

    def _former_names(self, commit: str, path: str) -> Iterator[tuple[str, str]]:
        """Along first parents, each commit that renamed a file, with the name before."""
        for edit in self.first_parent_edits(commit, path):
            if edit.previous and edit.previous.path != edit.path:
                yield edit.commit, edit.previous.path

    def _in_parent(self, commit: str, parent: str, path: str) -> CommittedFile:
        """For a file that the commit has."""
        if (same := self.file_in(parent, path)).blob:
            return same
        parents, age_of = self.commits.parents[commit], self.commits.age_of
        others = [other for other in parents if self.changes.blob_in(other, path)]
        # A later parent most often just branched off before the file was added, and much lies between it and the merge.
        if (parent == parents[0] or not others) and (name := self.changes.renames(commit, parent).get(path)):
            return self.file_in(parent, name)
        # The other side may have renamed the file and then changed it past recognition.
        deleted = age_of(next(self.changes.changing(parent, path), ""))
        for other in others:
            for renaming, name in self._former_names(other, path):
                if age_of(renaming) < deleted and (renamed := self.file_in(parent, name)).blob:
                    return renamed
        return same

    def _sides(self, commit: str, path: str) -> list[CommittedFile]:
        find = self._in_parent if self.changes.blob_in(commit, path) else lambda _, *file: self.file_in(*file)
        return [find(commit, parent, path) for parent in self.commits.parents[commit]]

    def _before_deletion(self, commit: str, path: str) -> CommittedFile | None:
        """For a file that no parent of the commit has."""
        deleting = next(self.changes.changing(self.commits.first_parent(commit), path), "")
        if deleting in self.commits.ages and (change := self.changes.at(deleting, path)) and change.old_blob:
            return CommittedFile(self.commits.first_parent(deleting), path, change.old_blob)
        return None

    def edit_at(self, commit: str, path: str) -> Edit:
        if (commit, path) not in self._edits:
            parents = self.commits.parents.get(commit)
            change = self.changes.at(commit, path) if parents else None
            if parents is None:
                edit = Edit(*self.file_in(commit, path), is_boundary=True)
            elif len(parents) == 1 and change and change.old_blob:  # most are so, and need no search
                previous = CommittedFile(parents[0], path, change.old_blob)
                edit = Edit(commit, path, change.blob, (previous,), previous)
            elif sides := [side for side in self._sides(commit, path) if side.blob]:
                edit = Edit(*self.file_in(commit, path), tuple(sides), sides[0])
            else:
                edit = Edit(*self.file_in(commit, path), tuple(filter(None, [self._before_deletion(commit, path)])))
            self._edits[commit, path] = edit
        return self._edits[commit, path]

    def first_parent_edits(self, commit: str, path: str) -> Iterator[Edit]:
        """Of the commits that change a file against their first parents, newest first, and then of any boundary."""
        changing = self.changes.changing(commit, path)
        while commit := next(changing, ""):
            yield (edit := self.edit_at(commit, path))
            previous = edit.previous
            if previous and previous.path != path and previous.commit == self.commits.first_parent(commit):
                changing, path = self.changes.changing(previous.commit, previous.path), previous.path

    def _last_edit(self, file: CommittedFile) -> Edit:
        """As in git, a file that a parent has just so is followed into the first such parent alone."""
        while True:
            edit = self.edit_at(next(self.changes.changing(file.commit, file.path)), file.path)
            if not (same := [parent for parent in edit.parents if parent.blob == edit.blob]):
                return edit
            file = same[0]

    def _explore(self, edit: Edit) -> None:
        waiting = [edit]
        while waiting:
            if (edit := waiting.pop()) not in self._earlier:
                self._earlier[edit] = earlier = list(map(self._last_edit, edit.parents))
                self._by_blob[edit.blob].append(edit)
                waiting += earlier

    def _age_order(self, edit: Edit) -> tuple[int, str, str]:
        return self.commits.age_of(edit.commit), edit.commit, edit.path

    def _reached(self, edits: Iterable[Edit], earlier: Callable[[Edit], Iterable[Edit]]) -> list[Edit]:
        """Oldest first."""
        found, waiting = set[Edit](), list(edits)
        while waiting:
            if (edit := waiting.pop()) not in found:
                found.add(edit)
                waiting += earlier(edit)
        return sorted(found, key=self._age_order, reverse=True)

    def first_edit_of(self, file: CommittedFile) -> Edit:
        """Of those that lead to a file, the oldest that made its text. So a revert is none, nor is what it undid."""
        if file not in self._first:
            self._explore(edit := self._last_edit(file))
            if (oldest := max(map(self._age_order, self._by_blob[edit.blob]))) > self._age_order(edit):
                ancestors = self._reached(
                    [edit], lambda one: self._earlier[one] if self._age_order(one) < oldest else ()
                )
                edit = next(one for one in ancestors if one.blob == edit.blob)
            self._first[file] = edit
        return self._first[file]

    def leading_to(self, files: Iterable[CommittedFile], is_known: Callable[[Edit], bool]) -> list[Edit]:
        """The first edits of some files and of all that they were made from, oldest first. It ends at known ones."""
        return self._reached(
            map(self.first_edit_of, files), lambda edit: () if is_known(edit) else map(self.first_edit_of, edit.parents)
        )

    def merge_base(self, merge: str, found: str | None) -> str | None:
        """`found` is what the graph gives. It does not know which of two boundaries comes from the other."""
        if self.commits.stops and found not in self.commits.ages:
            with suppress(HistoryError):  # they have nothing in common
                return self.repository.run("merge-base", "--octopus", *self.commits.parents[merge]).decode().strip()
        return found

    def logged_edits(self, path: str) -> list[LoggedEdit]:
        """Of every commit that changed a file, even on a branch whose work was dropped, oldest first."""
        self.changes.list_chains()
        names = defaultdict(set, {tip: {path} for tip in self.commits.tips})
        nodes: dict[tuple[str, str], list[tuple[str, str]]] = {}  # a commit and the file's name in it, with its parents
        for commit, parents in self.commits.parents.items():
            for name in sorted(names.pop(commit, ())):
                is_plain = len(parents) == 1 and not self.changes.at(commit, name)
                own = [(parents[0], name)] if is_plain else [side[:2] for side in self._sides(commit, name)]
                nodes[commit, name] = own
                for parent, old_name in own:
                    names[parent].add(old_name)
        nodes |= {(boundary, name): [] for boundary, own in names.items() for name in sorted(own)}

        def differs(node: tuple[str, str], parent: tuple[str, str] | None) -> bool:
            if len(nodes[node]) == 1:  # a change of its name or its mode counts too
                return (change := self.changes.at(*node)) is not None and bool(change.blob or change.old_blob)
            return self.changes.blob_in(*node) != (self.changes.blob_in(*parent) if parent else "")

        logged = []
        for node, fork, ancestors in changing_nodes(nodes, differs):
            sides, base = [self.file_in(*side) for side in nodes[node]], None
            if len(sides) > 1 and (parted := self.merge_base(node[0], fork and fork[0])):
                files = [self.file_in(parted, one[1]) for one in filter(None, [fork, *nodes[node]])]
                base = next((file for file in files if file.blob), None)
            logged.append(LoggedEdit(self.edit_at(*node), sides, base, ancestors))
        return logged
