"""Blame and the log of a history that grows, which can be saved and taken up again."""

import json
import os
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any, Self

from ...align.costs import checked_costs
from ...align.symbols import Text, check_pair
from ...errors import BadInputError
from ...stream.history import Version
from ...stream.io.inputs import Path
from ...stream.io.replacing import PRIVATE, naming, replacing
from ..costs import READABLE_B, READABLE_S
from ..text.lines import as_str, with_lf
from .blame import Blame, blame_of
from .line_ranges import LineRange
from .log.edit_counts import EditCounts
from .log.log_rows import EditLog, EditRecorder, RecordedEdit
from .log.rows import LogRow
from .state import saved_tracker
from .state.state_file import StateError, damaged, file_of, header_of, read_file, sections_in
from .words.tracker import OriginTracker


class StateConflictError(StateError):
    """Another run has saved versions that this one does not have."""


def _is_new(name: str) -> bool:
    """An empty file is as `mktemp` leaves it."""
    return not os.path.exists(name) or not os.path.getsize(name)


def _as_row(edit: RecordedEdit) -> list[object]:
    _, id, time, *names = edit.version
    return [id, time and time.isoformat(), *names, edit.length, *edit.counts, f"{edit.digest:016x}"]


def _from_row(row: list[Any]) -> RecordedEdit:
    id, time, author, comment, name, length, *counts, digest = row
    version = Version("", id, time and datetime.fromisoformat(time), author, comment, name)
    return RecordedEdit(version, int(length), EditCounts(*map(int, counts)), int(digest, 16))


class Authorship:
    """Its results are those of `blame` and `log` on all the versions that it has been given."""

    def __init__(self, B: int = READABLE_B) -> None:
        self.B = checked_costs(B, READABLE_S)[0]
        self._tracker = OriginTracker(self.B)
        self._recorder = EditRecorder(self._tracker)
        # The files that it came from or was saved to, each with the header that it then had, if it was there.
        self._headers: dict[str, bytes] = {}

    def __len__(self) -> int:
        return len(self.edits)

    @property
    def edits(self) -> Sequence[RecordedEdit]:
        return self._recorder.edits

    @property
    def final(self) -> Text:
        return self._recorder.final

    @property
    def is_bytes(self) -> bool:
        return isinstance(self._recorder.final, bytes)

    def add(self, version: Text | Version) -> LogRow:
        """Its row has None for `surviving` and `reverted_by`, which later versions decide."""
        version = version if isinstance(version, Version) else Version(version)
        check_pair(version.text, self._recorder.final if self.edits else version.text)
        parent = self._recorder.latest if self.edits else None
        traced = self._tracker.trace_next(with_lf(as_str(version.text)), len(self), parent)
        self._recorder.record(version, traced, [version.author])
        return self.row(len(self) - 1)

    def row(self, number: int) -> LogRow:
        """As `add` gave it."""
        return self._recorder.row(number, None, None)

    def _check_not_empty(self) -> None:
        if not self.edits:
            raise BadInputError("there is no final version")

    def blame(self, *, lines: Sequence[LineRange] = ()) -> Blame:
        self._check_not_empty()
        details = {number: edit.version for number, edit in enumerate(self.edits)}
        return blame_of(self._recorder.final, self._recorder.latest, details, len(self), lines)

    def edit_log(self) -> EditLog:
        self._check_not_empty()
        return self._recorder.log()

    def log(self) -> Iterator[LogRow]:
        return iter(self.edit_log().rows if self.edits else ())

    def _saved(self) -> bytes:
        about = {"B": self.B, "bytes": self.is_bytes, "rows": list(map(_as_row, self.edits))}
        final = self._recorder.final
        text = final if isinstance(final, bytes) else saved_tracker.text_section(final)
        tracing = saved_tracker.sections_of(self._tracker, self._recorder.latest)
        return file_of([json.dumps(about, separators=(",", ":")).encode(), text, *tracing])

    def _is_behind(self, name: str) -> bool:
        """Whether the file has these versions and more, as it may once another run has saved it."""
        known = self._headers.get(os.path.realpath(name))
        if known is None or _is_new(name) or header_of(data := read_file(name)) == known:
            return False
        ours, about = list(map(_as_row, self.edits)), json.loads(bytes(next(sections_in(data, name))))
        shared = min(len(ours), len(theirs := about["rows"]))
        if about["B"] != self.B or theirs[:shared] != ours[:shared]:
            raise StateConflictError(f"{name} was given other versions by another run, so it is left as it is")
        return len(theirs) > len(ours)

    def save(self, path: Path, *, timeout: float = -1) -> None:
        """A file that this was loaded from or saved to never loses versions that another run has added since.

        While another run saves it, this waits, and after `timeout` seconds raises TimeoutError.
        """
        from ...stream.io.locking import taking_turns

        name, data = os.fspath(path), self._saved()
        with taking_turns(name, timeout):
            if not self._is_behind(name):
                with replacing(name, PRIVATE) as file, naming(name):
                    file.write(data)
        self._headers[os.path.realpath(name)] = header_of(data)

    @classmethod
    def _from_sections(cls, sections: Iterator[memoryview]) -> Self:
        about, text = json.loads(bytes(next(sections))), next(sections)
        final = bytes(text) if about["bytes"] else saved_tracker.text_in(text)
        loaded, edits = cls(about["B"]), list(map(_from_row, about["rows"]))
        latest = saved_tracker.restore(loaded._tracker, sections, len(edits))
        if latest.text != with_lf(as_str(final)):
            raise ValueError
        loaded._recorder.restore(edits, final, latest)
        return loaded

    @classmethod
    def load(cls, path: Path, *, B: int | None = None) -> Self:
        """With `B`, a missing or empty file is an empty history, and one that was made with another B is refused."""
        name, data = os.fspath(path), b""
        if B is not None and _is_new(name):
            loaded = cls(B)
        else:
            sections = iter(list(sections_in(data := read_file(name), name)))
            try:
                loaded = cls._from_sections(sections)
            except (ValueError, TypeError, LookupError, StopIteration):
                raise damaged(name) from None
        if B not in (None, loaded.B):
            raise StateError(f"{name} was made with --B {loaded.B}, and cannot go on with --B {B}")
        loaded._headers[os.path.realpath(name)] = header_of(data)
        return loaded
