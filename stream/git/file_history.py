"""A file's history in git: along the first-parent line, oldest first, through renames."""

import os
import re
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from datetime import UTC, datetime
from functools import cache, cached_property
from typing import NamedTuple

from ..errors import HistoryError, quietly, too_few, warn
from ..history import HistorySource, Text, Version
from ..io.binary import is_binary_as_stored
from ..io.encoding import Decoder
from ..io.files import whole_text
from ..io.inputs import Input, open_input
from ..options import Options
from .attributes import DiffAttributes
from .blobs import Blobs
from .edits import BranchEdits, Commit, CommitRange, CommittedFile, Edit, differences, first_parent_edits, newest_edit
from .lfs import LargeFiles
from .partial_clone import PartialClone
from .repository import Repository

_SHALLOW = "this is a shallow clone, so its history is cut (git fetch --unshallow mends that)"


def _range(repository: Repository, rev: str) -> tuple[str, list[str]]:
    """The commit to start from, and those to stop at."""
    if not rev or rev.startswith("-"):
        raise HistoryError(f"--rev takes a commit or a range such as v1..v2, not {rev!r}")
    ends = [end for end in repository.run("rev-parse", rev, "--").decode(errors="replace").split() if end != "--"]
    tips = [end for end in ends if not end.startswith("^")]
    if len(tips) != 1:
        raise HistoryError(f"--rev {rev} must end at one commit, as v1..v2 does")
    return tips[0], [end for end in ends if end.startswith("^")]


def _time(commit: Commit) -> datetime | None:
    try:
        return datetime.fromtimestamp(int(commit.seconds), UTC)
    except (ValueError, OverflowError, OSError):  # git stores whatever it is given
        return None


def version_of(edit: Edit, text: Text = "") -> Version:
    commit = edit.commit
    return Version(text, commit.id, _time(commit), commit.author, commit.message.strip(), edit.path)


def _name_of(path: str | None, commit: object) -> str:
    return f"{path} at {str(commit)[:12]}"


class Step(NamedTuple):
    """An edit on any branch, and where it reached the first-parent line."""

    edit: Edit
    version: int
    merged_in: str | None = None
    is_version: bool = False


class GitFile:
    """A file in a repository. `line` has the edit of each version, but none for the working copy."""

    def __init__(self, repository: Repository, path: str, rev: str | None, options: Options) -> None:
        """`path` is the name that commits have for it."""
        self.repository, self.options = repository, options
        self.tip, self.stops = _range(self.repository, "HEAD" if rev is None else rev)
        self.commits, self.path = CommitRange(self.repository, self.tip, self.stops), path
        self.partial_clone = PartialClone(self.repository)
        self.partial_clone.fetch_trees([self.tip, *self.stops])
        self._listing: threading.Thread | None = None
        self._listed: dict[str, BranchEdits] = {}  # by the commit that they lead to
        self.decoder, self._large_files = Decoder(options), LargeFiles(self.repository)
        self._attributes = cache(lambda path: DiffAttributes(self.repository, [path]))

    @cached_property
    def _newest_first(self) -> list[tuple[Edit, str | None]]:
        return list(first_parent_edits(self.repository, self.tip, self.stops, self.path))

    @cached_property
    def line(self) -> list[Edit]:
        """Where a range does not change the file, its one version is that of the commit before the range."""
        if (edits := [edit for edit, _ in reversed(self._newest_first) if edit.blob]) or not self.stops:
            return edits
        return list(filter(None, [self._boundary(self.tip, self.path)]))

    @cached_property
    def newest_edit(self) -> Edit | None:
        """It may have deleted the file. Tracing lines backwards needs no other, so the others are not listed for it."""
        edit = None if self.stops else newest_edit(self.repository, self.tip, self.path)
        return edit or next((edit for edit, _ in self._newest_first), None)

    @property
    def last_edit(self) -> Edit | None:
        """The last of `line`."""
        return self.newest_edit if self.newest_edit and self.newest_edit.blob else next(reversed(self.line), None)

    @cached_property
    def base(self) -> Edit | None:
        """The file as it was before the first edit, if that is in a range and did not add it."""
        if not self.stops or self.line[0].is_boundary:
            return self.line[0] if self.stops else None
        first, old_name = next(entry for entry in reversed(self._newest_first) if entry[0].blob)
        if old_name is None:
            return first.previous and self.commits.boundary(first.previous)
        return self._boundary(first.commit.parents[0], old_name)  # None if a merged branch both added and renamed it

    def _boundary(self, commit: str, path: str) -> Edit | None:
        (blob,) = self.repository.objects_named([f"{commit}:{path}"], "blob")
        return self.commits.boundary(CommittedFile(commit, path, blob)) if blob else None

    def before_range(self) -> Version | None:
        return self.base and version_of(self.base, *self.texts([self.base]))

    def branch_edits(self, last: Edit) -> BranchEdits:
        """Those that lead to an edit of the file, on every branch."""
        if self._listing:
            self._listing.join()
        return self._listed.pop(last.commit.id, None) or self._list_branches(last)

    def _list_branches(self, last: Edit) -> BranchEdits:
        branches = BranchEdits(self.commits, [])
        branches.add({last.path: {last.commit.id}})
        return branches

    def expect_branch_edits(self) -> None:
        """Have git list those of the last edit meanwhile. Any error comes again when they are asked for."""

        def list_them(last: Edit) -> None:
            with suppress(HistoryError, OSError):
                self._listed[last.commit.id] = self._list_branches(last)

        if self.last_edit:
            self._listing = threading.Thread(target=list_them, args=[self.last_edit], daemon=True)
            self._listing.start()

    @cached_property
    def steps(self) -> list[Step]:
        """Every edit that the versions were made by, each after those that made its parents."""
        merges: dict[str, set[str]] = {}
        for edit in reversed(self.line):
            if len(edit.commit.parents) > 1:
                merges.setdefault(edit.path, set()).add(edit.commit.id)
        branches = BranchEdits(self.commits, {edit.path for edit in self.line})
        branches.add(merges, known={edit.commit.id for edit in self.line if len(edit.commit.parents) < 2})
        steps = [Step(self.base, 0)] if self.base else []
        before = [step.edit.blob for step in steps]
        known = set(before)
        for version, edit in enumerate(self.line):
            parents = before
            if len(edit.commit.parents) > 1:
                merge = branches.by_commit.get(edit.commit.id)
                wanted = [branches.found_in[blob] for blob in merge.parents] if merge else [edit.file]
                for merged in branches.leading_to(wanted, known):
                    # A branch may have removed the file for a while.
                    bases = [blob for blob in merged.parents if blob in known] or ([] if merged.is_boundary else before)
                    steps.append(Step(merged._replace(parents=bases), version, edit.commit.id))
                    known.add(merged.blob)
                parents = list(dict.fromkeys([*before, *(file.blob for file in wanted)]))
            steps.append(Step(edit._replace(parents=parents), version, is_version=True))
            known.add(edit.blob)
            before = [edit.blob]
        return steps

    @cached_property
    def _has_converters(self) -> bool:
        return self.options.textconv and bool(self.repository.settings(r"^diff\..*\.textconv$"))

    def _content(self, data: bytes, path: str, blob: str | None, name: str) -> bytes:
        """What is compared of a stored file. With no `blob`, it is the working copy."""
        content = self._large_files.content(data, name, self.options.max_version_size)
        if not (self._has_converters and (attributes := self._attributes(path)).converter(path)):
            return content
        if blob is None:
            with open(self.repository.name, "rb") as file:
                content = file.read()
        elif content is data:
            content = self.repository.smudged(path, blob)
        return attributes.converted(path, content)

    def _decoded(self, content: bytes, name: str, is_final: bool) -> Text:
        """A file that was binary for a while still has a history, as it has in git."""
        options = self.options if is_final else self.options._replace(takes_binary=True)
        return whole_text(Input(name, [content]), options, self.decoder)

    def working_text(self, is_final: bool = True) -> Text:
        data, name = self.repository.working_copy(self.options.max_version_size), self.repository.name
        return self._decoded(self._content(data, self.repository.path, None, name), name, is_final)

    def mark_of(self, version: Version) -> bytes:
        return self.decoder.marks.get(_name_of(version.name, version.id) if version.id else self.repository.name, b"")

    def texts(self, edits: Sequence[Edit], reader: Blobs | None = None, is_final: bool = False) -> Iterator[Text]:
        """git unpacks the next few while the caller works on one."""
        with ExitStack() as resources:
            reader = reader or Blobs(self.repository, resources)
            reader.expect(edit.blob for edit in edits)
            for edit in edits:
                data = reader.read(
                    edit.blob, name := _name_of(edit.path, edit.commit.id), self.options.max_version_size
                )
                yield self._decoded(self._content(data, edit.path, edit.blob, name), name, is_final)

    def other_texts(self, files: Sequence[tuple[str, str]], reader: Blobs) -> Iterator[Text]:
        """Of any files, each a path and a blob. One that is absent, binary or cannot be read is empty."""
        reader.expect(blob for _, blob in files if blob)
        for path, blob in files:
            text: Text = ""
            with suppress(HistoryError), quietly():
                stored = reader.read(blob, blob, self.options.max_version_size) if blob else b""
                data = self._content(stored, path, blob, blob) if blob else b""
                if not is_binary_as_stored(data, self.options):
                    text = whole_text(Input(blob, [data]), self.options, Decoder(self.options))
            yield text

    def is_modified(self, committed: Text) -> bool:
        """Whether the working copy has another text, apart from its line ends."""
        with suppress(HistoryError, OSError), quietly(), ExitStack() as resources:
            if not os.path.islink(self.repository.name):
                options = self.options._replace(takes_binary=True)
                text = whole_text(open_input(self.repository.name, resources), options, Decoder(options))
                # Asking git for its filters takes longer, and most files have none.
                return (
                    text.splitlines() != committed.splitlines()
                    and self.working_text(is_final=False).splitlines() != committed.splitlines()
                )
        return False

    def function_lines(self, commit: str, path: str, pattern: str, first: int) -> tuple[int, int] | None:
        """The first function from a line on whose name matches, if .gitattributes gives the file a rule for those.

        Only git knows the rules. With no commits to look at, its blame does nothing but list the lines.
        """
        if not self._attributes(path).has_driver(path):
            return None
        before = [f"-L{first - 1},+1"] * (first > 1)
        with suppress(HistoryError):
            listing = self.repository.run(
                "blame",
                "--incremental",
                "--no-ignore-revs-file",
                *before,
                f"-L:{pattern}",
                f"{commit}..{commit}",
                "--",
                path,
            )
            runs = [(int(start), int(count)) for start, count in re.findall(rb"(?m)^\w+ \d+ (\d+) (\d+)$", listing)]
            start, count = max(runs)
            return max(start, first), start + count - 1
        return None

    def name_in(self, commit: str) -> str | None:
        """What the file is called in a commit, on any branch. None if it is not there."""
        own = [step.edit.path for step in self.steps if step.edit.commit.id == commit]
        names = list(dict.fromkeys([*own, *(edit.path for edit in reversed(self.line))]))
        listing = self.repository.run("ls-tree", "-z", "--name-only", "--full-tree", commit, "--", *names)
        return next((name for name in names if os.fsencode(name) in listing.split(b"\0")), None)

    def is_changed_by(self, commit: str) -> bool:
        """On any branch, under any of its names."""
        if any(step.edit.commit.id == commit for step in self.steps):
            return True
        name = self.name_in(commit)
        return name is not None and any(differences(self.repository, [(commit,)], "--", name))

    def commits_up_to(self, name: str) -> list[str]:
        """The commit of that name and those before it, if it lies on the first-parent line."""
        commit, line = self.repository.commit_named(name), self._first_parent_commits
        return line[line.index(commit) :] if commit in line else []

    @cached_property
    def _first_parent_commits(self) -> list[str]:
        return self.repository.run("rev-list", "--first-parent", self.tip, "--").decode().split()


def read_git(path: str, rev: str | None, worktree: bool, with_changes: bool, options: Options) -> HistorySource:
    """`with_changes` stands for `worktree` where no commit is named, and the working copy has some."""
    if os.path.isdir(path):
        raise HistoryError(f"{path} is a folder, and --git takes one file")
    repository, with_changes = Repository(path), with_changes and rev is None
    file = GitFile(repository, repository.path, rev, options)
    is_absent = not (file.newest_edit and file.newest_edit.blob)
    if is_absent and (worktree or with_changes) and (old_name := repository.name_before_staging()):
        file, worktree = GitFile(repository, old_name, rev, options), True
    last, cut = file.last_edit, _SHALLOW if repository.is_shallow else ""
    if not (last or worktree) or (last and last.is_boundary and options.least_versions > 1):
        cause = f"no commit in {rev or 'HEAD'} adds or changes a file of that name"
        raise HistoryError(f"{path}: {cause}{cut and '; '}{cut}")
    if options.least_versions > 1 and len(file.line) + worktree < options.least_versions:
        raise too_few(f"{path} in git", len(file.line) + worktree, cut)
    if file.partial_clone.remotes:  # with the versions on branches, which blame would need a second request for
        file.partial_clone.fetch([step.edit.blob for step in file.steps])
    if last and not worktree:
        final = version_of(last, *file.texts([last], is_final=True))
        worktree = with_changes and file.is_modified(final.text)
    if worktree:
        final = Version(file.working_text(), name=repository.path)
    elif (newest := file.newest_edit) and not newest.blob:
        warn(f"{path} was deleted or renamed in {newest.commit.id[:12]}; its last text is the final version")
    if cut:
        warn(f"{path}: {cut}")

    def pasts() -> Iterator[Version]:
        edits = file.line if worktree else file.line[:-1]
        return map(version_of, edits, file.texts(edits))

    return HistorySource(final, pasts, lambda: len(file.line) + worktree, git_file=file, mark_of=file.mark_of)
