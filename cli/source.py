"""Open the history that a command's arguments name."""

import os
import sys
from argparse import Namespace

from ..stream.errors import warn
from ..stream.history import History, git_file_of
from ..stream.inputs import Input
from ..stream.options import Options, Selection
from ..stream.reader import open_source, reading_options
from .messages import UsageError
from .progress import ProgressBar
from .signals import raising_on_signal


def input_files(arguments: Namespace) -> list[str]:
    """What the source names, with `-` for standard input."""
    if arguments.git is None:
        return arguments.files or ["-"]
    if arguments.files:
        raise UsageError("--git names the source, so no other file can be given")
    return [arguments.git]


def is_file(word: str) -> bool:
    """In a bare repository, HEAD and the other references are files too, but nobody means those."""
    is_reference = word.endswith("HEAD") or word.startswith("refs/")
    return os.path.lexists(word) and not (is_reference and all(map(os.path.exists, ("HEAD", "objects", "refs"))))


def options_of(arguments: Namespace) -> Options:
    return reading_options(arguments.encoding, arguments.bytes, arguments.max_version_size)


def selection_of(arguments: Namespace) -> Selection:
    return Selection(arguments.source_format, arguments.page, arguments.field, arguments.newest_first)


def version_files(arguments: Namespace) -> list[str]:
    """Oldest first, if the source is one version a file, and otherwise none."""
    if len(arguments.files) < 2 or selection_of(arguments).names_a_history:
        return []
    return arguments.files[::-1] if arguments.newest_first else arguments.files


def is_typed() -> bool:
    """Whether standard input is a terminal."""
    return sys.stdin is not None and sys.stdin.isatty()


def open_history(arguments: Namespace, opened: Input | None = None, least_commits: int = 2) -> History:
    """`opened` is the one file that the arguments name, if that is open already."""
    files = input_files(arguments)
    typed = "-" in files and is_typed()
    if typed and not arguments.files:
        raise UsageError("no history: name a file, or pipe one in (see bdiff --help)")
    source, is_git = opened or (files if len(files) > 1 else files[0]), arguments.git is not None
    with raising_on_signal(), ProgressBar("Reading", wanted=not typed):
        selection, options = selection_of(arguments), options_of(arguments)
        return open_source(source, selection, is_git, arguments.rev, arguments.worktree, options, least_commits)


def open_history_or_document(arguments: Namespace, opened: Input | None = None, needs_git: bool = False) -> History:
    """A document that git tracks is read from there, and `arguments` then name it with --git.

    So is any one file if the command `needs_git`, or has a flag that does.
    """
    from ..stream.tracked import is_tracked_document

    files, needs_git = input_files(arguments), needs_git or arguments.rev is not None or arguments.worktree
    is_one_file = len(arguments.files) == 1 and files != ["-"]
    may_be_document = is_one_file and selection_of(arguments) == Selection()
    if not (may_be_document and (needs_git or is_tracked_document(files[0], options_of(arguments).encoding))):
        return open_history(arguments, opened, least_commits=1)
    arguments.git, arguments.files = files[0], []
    history = open_history(arguments, least_commits=1)
    file = git_file_of(history)
    if file and arguments.rev is None and not arguments.worktree and file.is_modified(history.final):
        warn(f"{arguments.git} has changes that are not committed; add --worktree to include them")
    return history
