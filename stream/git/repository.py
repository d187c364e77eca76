"""Find the repository that holds a path."""

import os
from contextlib import ExitStack

from ..errors import HistoryError
from .blobs import WorkingCopies
from .command import Git
from .raw_diff import RAW_FORMAT, parse_raw_diff


class Repository(Git):
    """The one that holds a path. `path` is that as git knows it: from the top, with forward slashes."""

    def __init__(self, path: str) -> None:
        folder, file = os.path.split(path)
        full = os.path.join(os.path.realpath(folder), file)
        # The file's folders may be gone from the working copy, and in a bare repository they never exist.
        folder = os.getcwd() if "GIT_DIR" in os.environ else os.path.dirname(full)
        while not os.path.isdir(folder):
            folder = os.path.dirname(folder)
        super().__init__(folder, path, GIT_LITERAL_PATHSPECS="1")
        git_folder = self._ask("--absolute-git-dir")
        is_shallow, has_tree = self.run("rev-parse", "--is-shallow-repository", "--is-inside-work-tree").split()
        self.is_shallow = is_shallow == b"true"
        self.top = self._ask("--show-toplevel") if has_tree == b"true" else None
        self.folder = self.top or (os.getcwd() if "GIT_DIR" in os.environ else git_folder)
        self.path = os.path.relpath(full, os.path.realpath(self.folder)).replace(os.sep, "/")
        self._environment |= {"GIT_DIR": git_folder} | ({"GIT_WORK_TREE": self.top} if self.top else {})

    def _ask(self, question: str) -> str:
        return os.fsdecode(self.run("rev-parse", question).removesuffix(b"\n"))

    def name_before_staging(self) -> str | None:
        """For a file that is added to the index but not committed: the name that it has in HEAD, or else its own."""
        listing = self.run("diff-index", "--cached", *RAW_FORMAT, "--find-renames", "HEAD") if self.top else b""
        return next(
            (one.old_path for one in parse_raw_diff(listing)[0] if one.new_path == self.path and one.status[0] in "AR"),
            None,
        )

    def working_copy(self, limit: int) -> bytes:
        if self.top is None:
            raise HistoryError(f"{self.name}: --worktree needs a working copy, and a bare repository has none")
        with ExitStack() as resources:
            return WorkingCopies(self, [self.path], limit, resources).read(self.path, self.name)
