"""The edits of a file in git, on every branch, and those of the files that its text was moved from."""

from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from functools import cached_property

from ....stream.git.blobs import Blobs
from ....stream.git.edits import BranchEdits, CommittedFile, Edit
from ....stream.git.file_history import GitFile, Step, version_of
from ....stream.history import Text, Version
from ...text.matches import Range
from ..words.moved_text import LISTINGS_AT_ONCE, MoveFinder
from .copied_lines import CopiedPassageFinder
from .line_edit import LineEdit
from .past_edits import Earlier, OtherFile, PastEdit, PastEdits

_WORKING_COPY = "working copy"


class GitEdits(PastEdits):
    file: GitFile

    def __init__(
        self,
        file: GitFile,
        last: Edit | None,
        final: Version,
        long_run: int,
        ignored: Collection[str],
        resources: ExitStack,
    ) -> None:
        """`final` is what the `last` edit made, or a working copy made from that or from nothing."""
        self.file, self.final, self._ignored = file, final, ignored
        self._moves, self._blobs = MoveFinder(file, long_run, resources), Blobs(file.repository, resources)
        self._find_copies = CopiedPassageFinder()
        # The search of other files is mostly the work of git and of kernels, which hold no lock.
        self._pool, self._searcher = ThreadPoolExecutor(LISTINGS_AT_ONCE), ThreadPoolExecutor(1)
        for pool in self._pool, self._searcher:
            resources.callback(pool.shutdown, cancel_futures=True)
        self._listings: dict[str, Future[BranchEdits]] = {}  # that are under way, by path
        self._known = BranchEdits(file.commits, [])  # of this file, and later of others too
        self._known_files: set[tuple[str, str]] = set()  # the path and the blob of each
        if last:
            self._take_in(file.branch_edits(last))
        self.edits = self._leading_to([last.file]) if last else []
        if final.id is None:
            self.edits.insert(0, PastEdit(_WORKING_COPY, [last.blob] if last else [], final._replace(text="")))

    def _listed(self, path: str, commit: str) -> BranchEdits:
        branches = BranchEdits(self.file.commits, [], self._known_files)
        branches.add({path: {commit}})
        return branches

    def _take_in(self, branches: BranchEdits) -> None:
        self._known.take_in(branches)
        self._known_files = self._known_files | {(edit.path, edit.blob) for edit in branches.by_commit.values()}

    def _leading_to(self, files: Sequence[CommittedFile]) -> list[PastEdit]:
        edits = [*self._known.leading_to(files)][::-1]
        order, found = {edit.blob: k for k, edit in enumerate(edits)}, []
        for k, edit in enumerate(edits):
            parents = [blob for blob in dict.fromkeys(edit.parents) if order[blob] > k]
            is_ignored = edit.commit.id in self._ignored and not edit.is_boundary
            found.append(PastEdit(edit.blob, parents, version_of(edit), edit, is_ignored, edit.is_boundary))
        self.file.partial_clone.fetch([edit.key for edit in found])
        self._moves.fetch_ahead(edit for edit in edits if not edit.is_boundary)
        return found

    @property
    def count(self) -> int:
        return len(self.file.line) + (self.final.id is None)

    def texts(self, edits: Sequence[PastEdit]) -> Iterator[Text]:
        stored = self.file.texts([edit.in_git for edit in edits if edit.in_git], self._blobs)
        return (next(stored) if edit.in_git else self.final.text for edit in edits)

    @cached_property
    def _steps(self) -> dict[str, Step]:
        return {step.edit.blob: step for step in reversed(self.file.steps)}

    def arrival(self, edit: PastEdit) -> tuple[int, str | None] | None:
        if edit.in_git is None:
            return len(self.file.line), None
        step = self._steps.get(edit.key)
        return step and (step.version, step.merged_in)

    def version(self, number: int) -> Version:
        return version_of(self.file.line[number]) if number < len(self.file.line) else self.edits[0].details

    def _other_files(self, edit: Edit, text: str, added: Sequence[Range]) -> list[OtherFile]:
        found = [
            OtherFile(
                Earlier(one.old_blob, one.old_path, edit.commit.parents[0]),
                old,
                moved,
                self._find_copies(old, text, added),
            )
            for one, old, moved in self._moves.sharing(edit, text, added)
        ]
        return [other for other in found if other.moved or other.copied]

    def search_other_files(self, edit: PastEdit, lines: LineEdit) -> Callable[[], Sequence[OtherFile]]:
        if not edit.in_git or edit.is_boundary or not (added := lines.insertions):
            return tuple
        return self._searcher.submit(self._other_files, edit.in_git, lines.new, added).result

    def expect(self, version: Earlier) -> None:
        if version.path and version.path not in self._listings and (version.path, version.key) not in self._known_files:
            self._listings[version.path] = self._pool.submit(self._listed, version.path, version.commit)

    def edits_before(self, versions: Sequence[Earlier]) -> list[PastEdit]:
        """The file with the longest history comes last, since text that moves out of the others may lead into it."""
        while self._listings:
            self._take_in(self._listings.popitem()[1].result())
        files = [CommittedFile(commit, path or "", key) for key, path, commit in versions]
        for commit, path, blob in files:
            if (path, blob) not in self._known_files:  # the file was listed from a commit on another branch
                self._take_in(self._listed(path, commit))
        lengths = {file: sum(1 for _ in self._known.leading_to([file])) for file in files}
        return self._leading_to(sorted(lengths, key=lengths.__getitem__, reverse=True))

    def ages(self, edits: Sequence[PastEdit]) -> Sequence[int]:
        """In the order of `git log`. The edits that one commit made to two files are of one age."""
        listing = self.file.repository.run("rev-list", "--date-order", self.file.tip, *self.file.stops, "--")
        ages = {commit: k for k, commit in enumerate(listing.decode().split())}
        return [ages[edit.in_git.commit.id] if edit.in_git else -1 for edit in edits]
