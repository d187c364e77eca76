"""The commits that blame looks through: those that are named, and those that a file lists."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack

from ..errors import HistoryError, warn
from ..io.encoding import Decoder
from ..io.files import whole_text
from ..io.inputs import Path, open_input
from ..options import Options
from .repository import Repository

_OPTIONAL = ":(optional)"
_LARGEST_FILE = 64 << 20


def _listed(file: str) -> Iterator[str]:
    """One full id a line, with comments after `#`."""
    options = Options(None, False, _LARGEST_FILE)
    with ExitStack() as resources:
        try:
            text = whole_text(open_input(file, resources), options, Decoder(options))
        except OSError as error:
            raise HistoryError(f"cannot read the list of commits to ignore, {file}: {error.strerror}") from None
    for number, line in enumerate(str(text).splitlines(), 1):
        if name := line.partition("#")[0].strip():
            if not re.fullmatch("[0-9a-fA-F]{40}|[0-9a-fA-F]{64}", name):
                raise HistoryError(f"{file}, line {number}: {name[:70]!r} is not the full id of a commit")
            yield name.lower()


def ignored_commits(repository: Repository, names: Sequence[str], files: Sequence[Path]) -> set[str]:
    """With those of `blame.ignoreRevsFile`. An empty file name leaves out the files before it."""
    ignored = set()
    for name, commit in zip(names, repository.commit_ids(names), strict=True):
        if commit is None:
            raise HistoryError(f"--ignore-rev {name}: there is no such commit")
        ignored.add(commit)
    configured = [file for _, file in repository.settings(r"^blame\.ignorerevsfile$", "--path")]
    lists: list[tuple[str, bool]] = []
    for number, file in enumerate([*configured, *(os.fspath(file) for file in files)]):
        lists = [*lists, (file, number < len(configured))] if file else []
    for file, is_configured in lists:
        from_top = os.path.join(repository.folder, file.removeprefix(_OPTIONAL))
        if not is_configured:
            ignored.update(_listed(from_top if os.path.exists(from_top) and not os.path.exists(file) else file))
        elif os.path.exists(from_top):
            ignored.update(_listed(from_top))
        elif not file.startswith(_OPTIONAL):  # one setting often serves all of a user's repositories
            warn(f"blame.ignoreRevsFile names {file}, which does not exist")
    return set(filter(None, repository.commit_ids(list(ignored))))  # a list may have the id of a tag
