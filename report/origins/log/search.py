"""Find the commits of a repository that wrote, removed or only moved a text."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from operator import attrgetter
from typing import Literal, NamedTuple

from ....pipeline.scheduler import cores
from ....stream.errors import HistoryError, quietly
from ....stream.git.blobs import Blobs
from ....stream.git.contents import Contents, name_at
from ....stream.git.edits import CommittedFile, EditGraph
from ....stream.git.merges import changing_nodes, merged_count
from ....stream.git.tracked_files import covering
from ....stream.io.encoding import mark_in
from .picked_edits import Occurrences, count_in

_BLOBS_FOR_A_READER = 500  # each is a git and a thread of its own

_Changes = dict[str, list[tuple[CommittedFile, CommittedFile]]]  # by commit, each file after it and before


class FoundFile(NamedTuple):
    """One in which a commit changed how often the text occurs."""

    file: CommittedFile
    sides: Sequence[CommittedFile]  # in each parent that counts
    base: CommittedFile | None  # of a merge
    occurrences: Occurrences


class FoundCommit(NamedTuple):
    id: str
    files: Sequence[FoundFile]
    elsewhere: Sequence[FoundFile] = ()  # outside the paths that were searched

    @property
    def occurrences(self) -> Occurrences:
        return Occurrences(*map(sum, zip(*(found.occurrences for found in self.files), strict=True)))

    @property
    def change(self) -> Literal["wrote", "removed", "moved"]:
        gain = self.occurrences.after - self.occurrences.before
        in_all = gain + sum(after - before for *_, (before, after) in self.elsewhere)
        return "wrote" if min(gain, in_all) > 0 else "removed" if max(gain, in_all) < 0 else "moved"


class _OccurrenceCounter:
    """Reads each blob once."""

    def __init__(self, graph: EditGraph, contents: Contents, wanted: str) -> None:
        self._graph, self._contents, self._wanted = graph, contents, wanted
        self._counts, self._stored = {"": 0}, wanted.encode(errors="surrogateescape")

    def _count(self, file: CommittedFile, reader: Blobs) -> int:
        """Most files can be searched as they are stored, which is much quicker. As in git, binary ones are too."""
        name, options = name_at(file.path, file.commit), self._contents.options
        data = reader.read(file.blob, name, options.max_version_size)
        with suppress(HistoryError):
            data = self._contents.content(data, file.path, file.blob, name)
            if options.encoding or mark_in(data[:4]) or "\n" in self._wanted:
                with quietly():
                    return count_in(self._contents.decoded(data, name), self._wanted)
        return data.count(self._stored)

    def read(self, files: Iterable[CommittedFile]) -> None:
        """git keeps one version of a file as a change to the next, so those of one path are read in a row."""
        unread = sorted(
            {file.blob: file for file in files if file.blob not in self._counts}.values(), key=attrgetter("path")
        )
        self._graph.partial_clone.fetch([file.blob for file in unread])
        count = min(cores(), len(unread) // _BLOBS_FOR_A_READER + 1)
        turns = [unread[at : at + _BLOBS_FOR_A_READER] for at in range(0, len(unread), _BLOBS_FOR_A_READER)][::-1]

        def read_turns(reader: Blobs) -> None:
            with suppress(IndexError):
                while turn := turns.pop():
                    reader.expect(file.blob for file in turn)
                    self._counts.update([(file.blob, self._count(file, reader)) for file in turn])

        with ExitStack() as resources, ThreadPoolExecutor(count) as pool:
            try:
                list(pool.map(read_turns, [Blobs(self._graph.repository, resources) for _ in range(count)]))
            finally:
                turns.clear()

    def __call__(self, file: CommittedFile | None) -> int:
        if file and file.blob not in self._counts:
            self._counts[file.blob] = self._count(file, self._contents.blobs)
        return self._counts[file.blob] if file else 0

    def found(
        self, file: CommittedFile, sides: Sequence[CommittedFile], base: CommittedFile | None = None
    ) -> Iterator[FoundFile]:
        if (before := merged_count(self(base), list(map(self, sides)), self(file))) != self(file):
            yield FoundFile(file, sides, base, Occurrences(before, self(file)))


def _own_changes_of_merges(
    graph: EditGraph, count: _OccurrenceCounter, found: dict[str, list[FoundFile]]
) -> Iterator[FoundCommit]:
    """`found` is against first parents. The sum over all files decides, since a branch may have moved the text."""
    commits, paths = graph.commits, sorted({own.file.path for files in found.values() for own in files})
    totals: dict[str, int] = {"": 0}

    def total(commit: str) -> int:
        if commit not in totals:
            totals[commit] = sum(count(graph.file_in(commit, path)) for path in paths)
        return totals[commit]

    for commit in reversed(commits.ids):
        gain = sum(after - before for *_, (before, after) in found.get(commit, ()))
        totals[commit] = total(commits.first_parent(commit)) + gain
    boundaries = {
        parent: list[str]() for own in commits.parents.values() for parent in own if parent not in commits.ages
    }
    for commit, fork, _ in changing_nodes(
        commits.parents | boundaries, lambda one, other: total(one) != total(other or "")
    ):
        if len(parents := commits.parents.get(commit, ())) > 1:
            base = graph.merge_base(commit, fork) or ""
            if merged_count(total(base), list(map(total, parents)), total(commit)) != total(commit):
                every = ([graph.file_in(one, path) for one in (commit, base, *parents)] for path in paths)
                if files := [own for file, at_base, *sides in every for own in count.found(file, sides, at_base)]:
                    yield FoundCommit(commit, files)


def search(
    graph: EditGraph, contents: Contents, paths: Collection[str], wanted: str, first_parent: bool
) -> list[FoundCommit]:
    """Newest first. With no `paths`, every file is searched."""
    commits, count = graph.commits, _OccurrenceCounter(graph, contents, wanted)
    searched: _Changes = defaultdict(list)
    others: _Changes = defaultdict(list)
    for commit in commits.chains[0] if first_parent else commits.ids:
        parent = commits.first_parent(commit)
        for path, old_blob, blob in graph.changes.of(commit):
            own = searched if not paths or any(covering(path, paths)) else others
            own[commit].append((CommittedFile(commit, path, blob), CommittedFile(parent, path, old_blob)))

    def found_in(changes: _Changes) -> dict[str, list[FoundFile]]:
        count.read(file for own in changes.values() for sides in own for file in sides)
        every = {
            commit: [one for new, old in own if count(new) != count(old) for one in count.found(new, [old])]
            for commit, own in changes.items()
        }
        return {commit: files for commit, files in every.items() if files}

    found = found_in(searched)
    plain = [commit for commit in found if first_parent or len(commits.parents[commit]) < 2]
    elsewhere = found_in({commit: others[commit] for commit in plain})
    listed = [FoundCommit(commit, found[commit], elsewhere.get(commit, ())) for commit in plain]
    listed += () if first_parent else _own_changes_of_merges(graph, count, found)
    return sorted(listed, key=lambda commit: commits.ages[commit.id])


def without_reverted(commits: Sequence[FoundCommit]) -> list[FoundCommit]:
    """Of some that come oldest first. A revert gives each of its files the content that an earlier one found there."""
    before, left_out = dict[tuple[str, str], int](), set[int]()
    for k, commit in enumerate(commits):
        firsts = [before.get((found.file.path, found.file.blob), -1) for found in commit.files]
        if min(firsts) >= 0 and any(found.file.blob for found in commit.files):
            paths, first = {found.file.path for found in commit.files}, min(firsts)
            left_out.update(
                at for at in range(first, k + 1) if paths.issuperset(one.file.path for one in commits[at].files)
            )
        before |= {(found.file.path, side.blob): k for found in commit.files for side in found.sides[:1]}
    return [commit for k, commit in enumerate(commits) if k not in left_out]
