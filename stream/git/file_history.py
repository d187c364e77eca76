"""A file's history in git. Its versions are those of the first-parent line, oldest first, through renames."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, suppress
from functools import cached_property
from typing import NamedTuple

from ..errors import HistoryError, too_few, warn
from ..history import HistorySource, Text, Version
from ..options import Options
from .blobs import Blobs
from .commit_graph import NOT_LANDED
from .contents import Contents, name_at
from .edits import CommittedFile, Edit, EditGraph, LoggedEdit
from .repository import Repository


class Step(NamedTuple):
    """An edit on any branch, and where it reached the first-parent line."""

    edit: Edit
    version: int
    merged_in: str | None = None
    is_version: bool = False
    is_dropped: bool = False  # no version was made from it, as when a merge undid it


class GitFile:
    """A file in a repository. `line` has the edit of each version, but none for the working copy."""

    def __init__(self, graph: EditGraph, contents: Contents, path: str) -> None:
        """`path` is the name that commits have for it."""
        self.graph, self.contents, self.path = graph, contents, path
        self.repository, self.tip, self.stops = graph.repository, graph.commits.tips[0], graph.commits.stops
        self._newest_first = [edit for edit in graph.first_parent_edits(self.tip, path) if edit.blob or edit.previous]
        self.newest_edit = next(iter(self._newest_first), None)  # it may have deleted the file
        # The file as it was before a range. If the range does not change it, that is its one version.
        self.base = next((edit for edit in self._newest_first[-1:] if edit.is_boundary), None)
        self.line = [edit for edit in reversed(self._newest_first) if edit.blob and not edit.is_boundary]
        if self.base and not self.line:
            self.line = [self.base]
        self.last_edit = next(reversed(self.line), None)

    def warn_if_deleted(self, name: str) -> None:
        if (newest := self.newest_edit) and not newest.blob:
            warn(f"{name} was deleted or renamed in {newest.commit[:12]}; its last text is the final version")

    @cached_property
    def working_parents(self) -> list[CommittedFile]:
        """What its working copy is made from: its last version, and during a merge the other side's."""
        names = dict.fromkeys([self.path, *(edit.path for edit in self._newest_first)])
        sides = ([self.graph.file_in(tip, name) for name in names] for tip in self.graph.commits.tips[1:])
        others = (next((file for file in files if file.blob), None) for files in sides)
        return list(filter(None, [self.last_edit and self.last_edit.file, *others]))

    def arrival(self, commit: str) -> tuple[int, str | None]:
        """The file's version when a commit reached the first-parent line, and the merge that brought it there."""
        commits = self.graph.commits
        if (landing := commits.landings[commit]) == NOT_LANDED:
            return len(self.line), None
        count = bisect_right(self.line, -landing, key=lambda edit: -commits.age_of(edit.commit))
        return max(count - 1, 0), commits.merged_in(commit)

    @cached_property
    def logged_edits(self) -> list[LoggedEdit]:
        return self.graph.logged_edits(self.path)

    def steps(self, with_dropped: bool) -> list[Step]:
        """The edits in the order in which they reached the first-parent line, each after those it was made from."""
        versions, made_from = set(self.line), [*(edit.file for edit in self.line), *self.working_parents]
        kept = {*self.graph.leading_to(made_from, lambda _: False), *self.line, *filter(None, [self.base])}
        edits = kept | {logged.edit for logged in self.logged_edits} if with_dropped else kept
        ordered = sorted(edits, key=lambda edit: (self.graph.commits.landing_order[edit.commit], edit.path))
        return [Step(edit, *self.arrival(edit.commit), edit in versions, edit not in kept) for edit in ordered]

    def texts(self, files: Sequence[Edit | CommittedFile]) -> Iterator[Text]:
        """git unpacks the next few while the caller works on one."""
        with ExitStack() as resources:
            (reader := Blobs(self.repository, resources)).expect(file.blob for file in files)
            yield from (self.contents.text(CommittedFile(*file[:3]), reader=reader) for file in files)

    def versions(self, edits: Sequence[Edit]) -> Iterator[Version]:
        for details, text in zip(self.graph.versions_of(edits), self.texts(edits), strict=True):
            yield details._replace(text=text)

    def before_range(self) -> Version | None:
        return self.base and next(self.versions([self.base]))

    def function_lines(self, commit: str, path: str, pattern: str, first: int) -> tuple[int, int] | None:
        """The first function from a line on whose name matches, if .gitattributes gives the file a rule for those.

        Only git knows the rules. With no commits to look at, its blame does nothing but list the lines.
        """
        if not self.contents.attributes(path).has_driver(path):
            return None
        ranges = [f"-L{first - 1},+1", f"-L:{pattern}"] if first > 1 else [f"-L:{pattern}"]
        with suppress(HistoryError):
            flags = "--incremental", "--no-ignore-revs-file", *ranges
            listing = self.repository.run("blame", *flags, f"{commit}..{commit}", "--", path)
            runs = [(int(start), int(count)) for start, count in re.findall(rb"(?m)^\w+ \d+ (\d+) (\d+)$", listing)]
            start, count = max(runs)
            return max(start, first), start + count - 1
        return None

    def name_in(self, commit: str) -> str | None:
        """What the file is called in a commit, on any branch. None if it is not there."""
        age_of, edits = self.graph.commits.age_of, [logged.edit for logged in self.logged_edits if logged.edit.blob]
        nearest = sorted(edits, key=lambda edit: (age_of(edit.commit) < age_of(commit), age_of(edit.commit)))
        names = dict.fromkeys(edit.path for edit in nearest)
        return next((name for name in names if self.graph.changes.blob_in(commit, name)), None)

    def is_changed_by(self, commit: str) -> bool:
        """On any branch, under any of its names."""
        if any(logged.edit.commit == commit for logged in self.logged_edits):
            return True
        name = self.name_in(commit)
        return name is not None and bool(self.repository.run("diff-tree", "-r", "--root", commit, "--", name))

    def commits_up_to(self, name: str) -> list[str]:
        """The commit of that name and those before it, if it lies on the first-parent line."""
        commit, line = self.repository.commit_named(name), self._first_parent_commits
        return line[line.index(commit) :] if commit in line else []

    @cached_property
    def _first_parent_commits(self) -> list[str]:
        """With those before a range."""
        return self.repository.run("rev-list", "--first-parent", self.tip, "--").decode().split()


def open_graph(repository: Repository, rev: str | None, with_working_copy: bool, resources: ExitStack) -> EditGraph:
    merging = repository.merging() if with_working_copy and rev is None else []
    return resources.enter_context(closing(EditGraph(repository, rev, merging)))


def file_with_final(
    graph: EditGraph, contents: Contents, path: str, name: str, worktree: bool, with_changes: bool
) -> tuple[GitFile, Text | None, bool]:
    """With its final text, if it has one, and whether that is the working copy's. `name` is what errors call it.

    `with_changes` stands for `worktree` if the working copy has some.
    """
    file = GitFile(graph, contents, path)
    is_absent = not (file.newest_edit and file.newest_edit.blob)
    if is_absent and (worktree or with_changes) and (old_name := graph.repository.names_before_staging.get(path)):
        file, worktree = GitFile(graph, contents, old_name), True
    if not worktree:
        text = contents.text(file.last_edit.file, is_final=True) if file.last_edit else None
        if text is None or not (with_changes and contents.is_modified(path, text)):
            return file, text, False
    return file, contents.working_text(path, name), True


def history_source(file: GitFile, text: Text, is_working: bool, path: str, name: str) -> HistorySource:
    """From what `file_with_final` gives, and was given."""
    final = Version("", name=path) if is_working else file.graph.versions_of(file.line[-1:])[0]
    return HistorySource(
        final._replace(text=text),
        lambda: file.versions(file.line if is_working else file.line[:-1]),
        lambda: len(file.line) + is_working,
        git_file=file,
        mark_of=lambda one: file.contents.decoder.marks.get(name_at(one.name, one.id) if one.id else name, b""),
    )


def _name_before(repository: Repository, commit: str, contents: Contents) -> str | None:
    """What the file that has the repository's path now was called in a commit."""
    with suppress(HistoryError), closing(EditGraph(repository, None)) as graph:
        return GitFile(graph, contents, repository.path).name_in(commit)
    return None


def read_git(
    name: str,
    rev: str | None,
    worktree: bool,
    with_changes: bool,
    options: Options,
    resources: ExitStack,
    edited: bytes | None = None,
) -> HistorySource:
    """`with_changes` holds only where no commit is named. `edited` is content that stands for the working copy."""
    repository, with_changes = Repository(name), with_changes and rev is None and edited is None
    graph = open_graph(repository, rev, worktree or with_changes or edited is not None, resources)
    contents, path = Contents(repository, options, resources), repository.path
    if rev is not None and not GitFile(graph, contents, path).line:
        path = _name_before(repository, graph.commits.tips[0], contents) or path
    if graph.partial_clone.remotes:  # with the versions on branches, which blame would need a second request for
        graph.partial_clone.fetch({logged.edit.blob for logged in graph.logged_edits(path)} - {""})
    if edited is None:
        file, text, worktree = file_with_final(graph, contents, path, name, worktree, with_changes)
    else:
        staged = (
            path if graph.changes.blob_in(graph.commits.tips[0], path) else repository.names_before_staging.get(path)
        )
        file, text, worktree = GitFile(graph, contents, staged or path), contents.edited_text(path, edited, name), True
        text = text if staged else None
    last, cut = file.last_edit, repository.shallow_note
    if text is None or (last and last.is_boundary and options.least_versions > 1):
        cause = f"no commit in {rev or 'HEAD'} adds or changes a file of that name"
        raise HistoryError(f"{name}: {cause}{cut and '; '}{cut}")
    if len(file.line) + worktree < options.least_versions:
        raise too_few(f"{name} in git", len(file.line) + worktree, cut)
    if not worktree:
        file.warn_if_deleted(name)
    if cut:
        warn(f"{name}: {cut}")
    return history_source(file, text, worktree, repository.path, name)
