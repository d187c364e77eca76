"""Find the repository that holds a path."""

import os
from functools import cached_property

from .command import Git
from .raw_diff import RAW_FORMAT, parse_raw_diff

_SHALLOW = "this is a shallow clone, so its history is cut (git fetch --unshallow mends that)"


def _resolved(path: str) -> str:
    """A link stays itself, since git tracks links."""
    folder, file = os.path.split(path)
    return os.path.normpath(os.path.join(os.path.realpath(folder), file))


class Repository(Git):
    """The one that holds a file or a folder. `path` is that as git knows it."""

    def __init__(self, path: str) -> None:
        # The file's folders may be gone from the working copy, and in a bare repository they never exist.
        folder = os.getcwd() if "GIT_DIR" in os.environ else _resolved(path)
        while os.path.islink(folder) or not os.path.isdir(folder):
            folder = os.path.dirname(folder)
        super().__init__(folder, path, GIT_LITERAL_PATHSPECS="1")
        questions = "--is-shallow-repository", "--is-inside-work-tree", "--show-cdup", "--absolute-git-dir"
        is_shallow, has_tree, rest = self._ask(*questions).split("\n", 2)
        self.shallow_note, self.top = _SHALLOW if is_shallow == "true" else "", None
        if has_tree == "true":
            up, self._git_folder = rest.split("\n", 1)
            self.top = os.path.normpath(os.path.join(folder, up))
        else:
            self._git_folder = self._ask("--absolute-git-dir")
        self.folder = self.top or (os.getcwd() if "GIT_DIR" in os.environ else self._git_folder)
        self.path = self.path_of(path)
        self._environment |= {"GIT_DIR": self._git_folder} | ({"GIT_WORK_TREE": self.top} if self.top else {})

    def _ask(self, *questions: str) -> str:
        return os.fsdecode(self.run("rev-parse", *questions).removesuffix(b"\n"))

    def path_of(self, path: str) -> str:
        """From the top, with forward slashes."""
        return os.path.relpath(_resolved(path), os.path.realpath(self.folder)).replace(os.sep, "/")

    @cached_property
    def names_before_staging(self) -> dict[str, str]:
        """For each file that is added to the index but not committed: the name that it has in HEAD, or else its own."""
        listing = self.run("diff-index", "--cached", *RAW_FORMAT, "--find-renames", "HEAD") if self.top else b""
        return {entry.new_path: entry.old_path for entry in parse_raw_diff(listing)[0] if entry.status[0] in "AR"}

    def merging(self) -> list[str]:
        """The other sides of a merge that is in progress."""
        try:
            with open(os.path.join(self._git_folder, "MERGE_HEAD"), encoding="ascii") as file:
                return file.read().split()
        except FileNotFoundError:
            return []
