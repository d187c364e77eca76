"""What git knows of the files that a merge, a rebase, a cherry-pick or a revert has left unmerged."""

import os
from collections.abc import Collection, Sequence
from contextlib import ExitStack, suppress
from functools import cached_property

from ..change import FileChange
from ..errors import HistoryError
from ..options import Options
from .blobs import Blobs
from .commits import read_git_change
from .repository import Repository

_MOST_FILES = 50  # that moved lines are looked for in. A line that more files have says nothing


class UnmergedFiles:
    def __init__(self, repository: Repository, options: Options) -> None:
        self.repository, self._options = repository, options
        self._stages: dict[str, dict[str, str]] = {}  # the blobs of each path
        for entry in os.fsdecode(repository.run("ls-files", "-z", "--unmerged")).split("\0")[:-1]:
            about, _, path = entry.partition("\t")
            mode, blob, stage = about.split()
            if mode.startswith("100"):
                self._stages.setdefault(path, {})[stage] = blob

    def __contains__(self, path: str) -> bool:
        return path in self._stages

    def versions(self, path: str) -> list[bytes | None]:
        """The ancestor, ours and theirs. None is for one that lacks the file."""
        with ExitStack() as resources:
            blobs, stages = Blobs(self.repository, resources), map(self._stages.get(path, {}).get, "123")
            return [blobs.read(blob, path, self._options.max_version_size) if blob else None for blob in stages]

    @cached_property
    def _commits(self) -> tuple[str | None, str | None]:
        """That of the ancestor, and theirs. Nothing names them while a stash is applied."""
        names = (
            "MERGE_HEAD",
            "CHERRY_PICK_HEAD^",
            "CHERRY_PICK_HEAD",
            "REVERT_HEAD",
            "REVERT_HEAD^",
            "REBASE_HEAD^",
            "REBASE_HEAD",
        )
        merged, *others = self.repository.commit_ids(names)
        with suppress(HistoryError):
            if merged:
                return self.repository.run("merge-base", "HEAD", merged).decode().strip(), merged
        return next((pair for pair in zip(others[::2], others[1::2], strict=True) if all(pair)), (None, None))

    def _holding(self, lines: Collection[str], *commit: str) -> list[str]:
        """The paths of the files that have any of them, in a commit or else in the working tree."""
        patterns = "".join(f"{line}\n" for line in lines).encode(errors="surrogateescape")
        with suppress(HistoryError):  # none has
            flags = "-z", "-l", "-I", "-F", "--no-color", "--full-name", "-f", "-"
            names = os.fsdecode(self.repository.run("grep", *flags, *commit, "--", input=patterns)).split("\0")[:-1]
            return [name.partition(":")[2] if commit else name for name in names]
        return []

    def has(self, is_theirs: int, path: str, line: str) -> bool:
        """Whether a side has a line in a file of that name. The other side may have moved that to another folder."""
        paths = self._holding([line], (self._commits[1] if is_theirs else None) or "HEAD")
        return os.path.basename(path) in map(os.path.basename, paths)

    def changes_holding(self, lines: Collection[str]) -> Sequence[FileChange]:
        """From the ancestor to the working tree, of the files that have any of some lines in either."""
        if not (lines and (ancestor := self._commits[0])):
            return []
        paths = {*self._holding(lines), *self._holding(lines, ancestor)}
        changed = self.repository.run("diff-index", "-z", "--name-only", ancestor, "--")
        if not 0 < len(paths := paths.intersection(os.fsdecode(changed).split("\0"))) <= _MOST_FILES:
            return []
        names = [f":(literal){path}" for path in sorted(paths)]
        return read_git_change([ancestor], False, True, names, self.repository.folder, self._options).files
