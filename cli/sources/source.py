"""What the words of a command line say of its input."""

import os
import sys
from typing import NamedTuple

from ...errors import BadInputError
from ...stream.io.encoding import reading_options
from ...stream.options import DEFAULT_MAX_VERSION_SIZE, Options, Selection


class Source(NamedTuple):
    files: tuple[str, ...] = ()
    selection: Selection = Selection()
    git: str | None = None
    rev: str | None = None
    worktree: bool = False
    encoding: str | None = None  # as it was typed
    as_bytes: bool = False
    max_version_size: int = DEFAULT_MAX_VERSION_SIZE
    textconv: bool = False
    keeps_binary: bool = False

    @property
    def options(self) -> Options:
        return reading_options(self.encoding, self.as_bytes, self.max_version_size)._replace(
            textconv=self.textconv, keeps_binary=self.keeps_binary
        )

    @property
    def inputs(self) -> tuple[str, ...]:
        """What it names, with `-` for standard input."""
        if self.git is not None and self.files:
            raise BadInputError("--git names the source, so no other file can be given")
        return self.files or ("-" if self.git is None else self.git,)

    @property
    def version_files(self) -> tuple[str, ...]:
        """Oldest first, if it has one version a file, and otherwise none."""
        if len(self.files) < 2 or self.selection.names_a_history:
            return ()
        return self.files[::-1] if self.selection.newest_first else self.files

    @property
    def has_whole_files(self) -> bool:
        """Whether each version is one."""
        return self.git is not None or bool(self.version_files)


def is_file(word: str) -> bool:
    """In a bare repository, HEAD and the other references are files too, but nobody means those."""
    is_reference = word.endswith("HEAD") or word.startswith("refs/")
    return os.path.lexists(word) and not (is_reference and all(map(os.path.exists, ("HEAD", "objects", "refs"))))


def is_typed() -> bool:
    """Whether standard input is a terminal."""
    return sys.stdin is not None and sys.stdin.isatty()
