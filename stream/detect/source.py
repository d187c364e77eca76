"""What a call says of its input, and how that is to be read."""

import os
import stat
from collections.abc import Mapping
from typing import Literal, NamedTuple

from ..errors import HistoryError
from ..io.encoding import reading_options
from ..io.inputs import Input, Location
from ..options import DEFAULT_MAX_VERSION_SIZE, Options, Selection
from .recognition import OpenedInput


class Source(NamedTuple):
    files: tuple[str, ...] = ()
    selection: Selection = Selection()
    git: str | None = None
    rev: str | None = None
    worktree: bool = False
    encoding: str | None = None  # as it was typed
    as_bytes: bool = False
    max_version_size: int = DEFAULT_MAX_VERSION_SIZE
    before_dashes: int | None = None  # how many of the files stood before `--`, if that was given
    job: Literal["main", "show", "trace"] = "main"  # the last is that of blame and log
    textconv: bool = False
    keeps_binary: bool = False
    with_changes: bool = False  # a file in git ends with its working copy, if that differs and no commit is named
    edited: bytes | None = None  # content that stands for that working copy
    # What it does with a folder in git, or with several files there. A search needs no path at all.
    over_folders: Literal["blame", "search"] | None = None
    git_flag: str | None = None  # one that was given, and that only a file in git can have
    growing_flag: str | None = None  # --final, --live or --state, which no file in git needs
    picks_versions: bool = False  # by --at or --to, so that show is asked for a history and not for a change
    staged: bool = False
    called_as: Literal["external diff", "pager"] | None = None  # by git
    comparing_flag: str | None = None  # one that was given, and that cannot be met by passing the input on

    @property
    def options(self) -> Options:
        least_versions = 2 if self.job == "main" and not self.growing_flag else 1
        options = reading_options(self.encoding, self.as_bytes, self.max_version_size)
        return Options(*options[:3], least_versions, self.keeps_binary, self.textconv, takes_binary=self.job == "show")

    @property
    def inputs(self) -> tuple[str, ...]:
        """What it names, with `-` for standard input."""
        if self.git is not None and self.files:
            raise HistoryError("--git names the source, so no other file can be given")
        return self.files or ("-" if self.git is None else self.git,)

    @property
    def version_files(self) -> tuple[str, ...]:
        """Those of a `Reading`, oldest first, if it has one version a file."""
        return self.inputs if self.selection.format == "files" else ()

    @property
    def has_whole_files(self) -> bool:
        """Whether each version of a `Reading` is one."""
        return self.git is not None or bool(self.version_files)


class Reading(NamedTuple):
    """The first three kinds are histories. Then come many files of a repository, changes, and text to pass on."""

    kind: Literal[
        "git",
        "files",
        "history",
        "paths in git",
        "external diff",
        "commits",
        "named files",
        "folders",
        "patch",
        "conflicts",
        "text",
    ]
    source: Source  # with its files in order, and with the flags that would have named a file in git or whole files
    format: str = ""  # of a history
    opened: OpenedInput | None = None  # the one input
    locations: tuple[Location | Input, ...] = ()  # or several


def is_file(word: str) -> bool:
    """In a bare repository, HEAD and the other references are files too, but nobody means those."""
    is_reference = word.endswith("HEAD") or word.startswith("refs/")
    return word == "-" or (
        os.path.lexists(word) and not (is_reference and all(map(os.path.exists, ("HEAD", "objects", "refs"))))
    )


def has_standard_input() -> bool:
    """Only a pipe or a file is input. A terminal is none, and nor is the /dev/null that cron and CI give."""
    try:
        return not stat.S_ISCHR(os.fstat(0).st_mode)
    except OSError:
        return False


def is_table(given: object) -> bool:
    """A DataFrame, which is known without importing pandas, or a list of dicts."""
    has_dicts = isinstance(given, list | tuple) and any(isinstance(row, Mapping) for row in given[:1])
    return has_dicts or (hasattr(given, "columns") and hasattr(given, "iloc"))
