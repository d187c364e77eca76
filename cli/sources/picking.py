"""Find the two versions that `--at` and `--to` name."""

import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from ...errors import BadInputError
from ...stream.detect.source import Source
from ...stream.git import git_file_of
from ...stream.history import History, Version, source_of
from .opening import open_history

if TYPE_CHECKING:
    from datetime import datetime


class NumberedVersion(NamedTuple):
    number: int | None  # None if it is not on the first-parent line
    version: Version
    mark: bytes = b""  # the byte-order mark of its file


class _Name:
    """A flag's value. It is a version's number if there is such a version, and otherwise an id, a commit or a date."""

    def __init__(self, flag: str, value: str, history: History) -> None:
        self._said, count = f"{flag} {value}", len(history)
        self._choices = f"the versions are 0 to {count - 1}"
        self.number = int(value) % count if _is_number(value, history) else None
        self.ids: set[int | str] = set()
        if self.number is None and (file := git_file_of(history)):
            self.ids = {*file.commits_up_to(value)}
            self._choices += ", or a commit that has the file" + " and is in the range" * bool(file.stops)
        elif (
            self.number is None and isinstance(history.final_version.id, int) and re.fullmatch(r"r?[0-9]{1,18}", value)
        ):
            self.ids = {int(value.removeprefix("r"))}
            self._choices += ", or the id of one of these revisions"
        elif self.number is None and isinstance(history.final_version.id, str):
            self.ids = {
                version.id for version in history.versions() if version.id and str(version.id).startswith(value)
            }
            self._choices += ", or the id of one of these records"
            if len(self.ids) > 1:
                self.ids &= {value}
        if self.number is None and not self.ids and (date := _date_in(value)):
            self.number = _last_by(date, self._said, history)
        self.found: NumberedVersion | None = None
        self.before = NumberedVersion(-1, Version(history.final[:0]))

    def offer(self, picked: NumberedVersion, before: NumberedVersion) -> None:
        if picked.number == self.number or picked.version.id in self.ids:
            self.found, self.before = picked, before

    def result(self) -> NumberedVersion:
        if self.found is None:
            raise BadInputError(f"{self._said} names no version: {self._choices}")
        return self.found


def _date_in(value: str) -> "datetime | None":
    """A number or a hash is none."""
    from .dates import parse_date

    with suppress(BadInputError):
        return None if re.fullmatch(r"-?r?[0-9a-f]+", value) else parse_date(value, is_end=True)
    return None


def _last_by(date: "datetime", said: str, history: History) -> int:
    """The number of the last version up to then. In git, the time is the committer's."""
    if file := git_file_of(history):
        times = [commit.committer.time for commit in file.graph.commits.described(edit.commit for edit in file.line)]
    else:
        times = [version.time for version in history.versions()]
    if not any(times):
        raise BadInputError(f"{said} is a date, but this source has no times")
    if not (numbers := [number for number, time in enumerate(times) if time and time <= date]):
        raise BadInputError(f"{said} is before the first version, of {min(filter(None, times)):%Y-%m-%d %H:%M} UTC")
    return numbers[-1]


def _is_number(value: str, history: History) -> bool:
    return bool(re.fullmatch(r"0|-?[1-9][0-9]{0,17}", value)) and -len(history) <= int(value) < len(history)


def branch_history(value: str, history: History, source: Source) -> History | None:
    """The file's history up to a commit that is not on its first-parent line, if the value names such a one."""
    file = git_file_of(history)
    if not file or _is_number(value, history) or file.commits_up_to(value):
        return None
    commit = file.repository.commit_named(value)
    if commit is None or (name := file.name_in(commit)) is None:
        return None
    path = os.path.join(file.repository.folder, name)
    return open_history(source._replace(git=path, rev=commit, worktree=False))


def commit_for_other_files(value: str, history: History) -> str | None:
    """Blame prints such an id for text that was written in another file.

    On the first-parent line it stands for the file's last version before it, if there is one, as any commit does.
    """
    file = git_file_of(history)
    if not file or _is_number(value, history) or not (commit := file.repository.commit_named(value)):
        return None
    if not commit.startswith(value.lower()) or file.is_changed_by(commit):
        return None
    return commit if {edit.commit for edit in file.line}.isdisjoint(file.commits_up_to(commit)) else None


def _find(names: Sequence[_Name], history: History, advance: Callable[[], None]) -> None:
    for name in names:
        if name.number is None and not name.ids:
            name.result()
    before, mark_of = names[0].before, source_of(history).mark_of
    if (file := git_file_of(history)) and (base := file.before_range()):
        before = NumberedVersion(None, base, mark_of(base))
    for picked in (NumberedVersion(number, one, mark_of(one)) for number, one in enumerate(history.versions())):
        for name in names:
            name.offer(picked, before)
        if all(name.found and not name.ids for name in names):
            break
        before = picked
        advance()


def number_of(value: str, history: History) -> int:
    """Of the version that `--at` names."""
    name = _Name("--at", value, history)
    if name.number is not None:
        return name.number
    _find([name], history, lambda: None)
    return name.result().number or 0


def pick(
    history: History, source: Source, at: str | None, to: str | None, advance: Callable[[], None]
) -> tuple[NumberedVersion, NumberedVersion]:
    """The old side and the new one. Before version 0 is the file before a range, or an empty text numbered -1."""
    values = {"--at": at, "--to": "-1" if to is None else to}
    names, on_line = [], []
    for flag, value in values.items():
        if value is not None and (branch := branch_history(value, history, source)) is not None:
            with branch:
                names.append(name := _Name(flag, "-1", branch))
                _find([name], branch, lambda: None)
            name.found, name.before = (_unnumbered(side) for side in (name.result(), name.before))
        elif value is not None:
            names.append(_Name(flag, value, history))
            on_line.append(names[-1])
    if on_line:
        _find(on_line, history, advance)
    new = names[-1].result()
    return names[0].result() if len(names) > 1 else names[-1].before, new


def _unnumbered(side: NumberedVersion) -> NumberedVersion:
    return side if side.number == -1 else side._replace(number=None)
