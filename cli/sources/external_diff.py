"""The arguments that git adds to an external diff command.

They are the path, then a file, a hash and a mode for each side. A rename or a copy adds the new path, and most
often git's header lines too. For an unmerged path there is only the path.
"""

import os
import re
from collections.abc import Sequence
from typing import NamedTuple

from ...stream.change import UNMERGED

_SIDE = re.compile(r"[0-9a-f]{7,64} [0-7]{6}|\. \.")
_ABSENT = "."
_KINDS = {"120000": "symbolic link", "160000": "submodule"}
# How git names the temporary file for a version: in a folder of its own, or before 2.37 with a prefix.
_TEMPORARY = r".*/(?:git-blob-[A-Za-z0-9]{6}/|[A-Za-z0-9]{6}_)([^/]+)"


class GitCall(NamedTuple):
    old_path: str
    new_path: str
    files: tuple[str, ...] = ()  # none if the path is unmerged
    modes: tuple[str, ...] = ()
    header: str = ""

    @property
    def title(self) -> str:
        return self.new_path if self.old_path == self.new_path else f"{self.old_path} → {self.new_path}"

    @property
    def known_modes(self) -> list[str | None]:
        return [None if mode == _ABSENT else mode for mode in self.modes]

    @property
    def notes(self) -> list[str]:
        if not self.files:
            return [UNMERGED]
        old, new = self.modes
        kinds = [kind for mode, kind in _KINDS.items() if mode in self.modes]
        if _ABSENT in self.modes:
            return ["new file" if old == _ABSENT else "deleted file", *kinds]
        how = [note for word, note in (("copy", "copied"), ("rename", "renamed")) if f"\n{word} from " in self.header]
        return how + [f"mode {old} → {new}"] * (old != new) + kinds


def with_two_sides(arguments: Sequence[str]) -> tuple[list[str], GitCall] | None:
    """The arguments before git's, and git's. They are known by their shape, since a path may look like a flag."""
    for count in (7, 8, 9):
        if len(added := arguments[-count:]) == count and all(
            _SIDE.fullmatch(" ".join(added[k : k + 2])) for k in (2, 5)
        ):
            path, old, _, old_mode, new, _, new_mode, *renamed = added
            files = tuple(os.path.join(os.curdir, file) if file == "-" else file for file in (old, new))
            return list(arguments[:-count]), GitCall(
                path, (*renamed, path)[0], files, (old_mode, new_mode), *renamed[1:]
            )
    return None


def is_run_by_git() -> bool:
    return "GIT_DIFF_PATH_COUNTER" in os.environ


def real_paths(call: GitCall | None, files: Sequence[str]) -> dict[str, str]:
    """The path that each of git's temporary files stands for. A difftool is told it only in BASE, if at all."""
    if call:
        return {
            file: path
            for file, path in zip(call.files, (call.old_path, call.new_path), strict=False)
            if file != os.devnull
        }
    if not is_run_by_git():
        return {}
    names = {file: found[1] for file in files if os.path.isabs(file) and (found := re.fullmatch(_TEMPORARY, file))}
    known = [path for path in (os.environ.get("BASE", ""), *files) if path not in names]
    return {
        file: next((path for path in known if os.path.basename(path) == name), name) for file, name in names.items()
    }


def with_real_paths(message: str, paths: dict[str, str]) -> str:
    for file, path in paths.items():
        message = message.replace(file, path) if os.path.isabs(file) else message
    return message


def is_one_of_several() -> bool:
    return os.environ.get("GIT_DIFF_PATH_TOTAL", "1") != "1"
