"""Pick the edits that `log` is asked for."""

from collections.abc import Iterable
from contextlib import ExitStack
from typing import NamedTuple

from ...report.origins.given_history import checked_git_file
from ...report.origins.log.log_rows import first_edit
from ...report.origins.log.picked_edits import ListedEdit, Occurrences, changed_occurrences, occurrences_in, whole_edits
from ...stream.git import git_file_of
from ...stream.history import History, Version
from ..signals import raising_on_signal
from ..terminal.progress import ProgressBar
from .ranges import tracing_lines
from .tracing import Tracing


class Picking(NamedTuple):
    text: str | None  # only the edits that changed how often this occurs
    most: int | None  # and of those, only the newest so many


def _before_range(history: History) -> Version | None:
    return file.before_range() if (file := git_file_of(history)) else None


def picked_versions(history: History, count: int, picking: Picking) -> dict[int, Occurrences | None]:
    """Of so many versions, oldest first."""
    picked: list[tuple[int, Occurrences | None]] = [(number, None) for number in range(first_edit(history), count)]
    if picking.text is not None:
        with raising_on_signal(), ProgressBar("Searching"):
            base = _before_range(history)
            picked = list(changed_occurrences(history, picking.text, base.text if base else ""))
    return dict(picked[::-1][: picking.most][::-1])


def picked_edits(
    history: History, title: str, tracing: Tracing, picking: Picking, oldest_first: bool, resources: ExitStack
) -> Iterable[ListedEdit]:
    """With -L they are cut down to those lines."""
    if not tracing.lines:
        numbers = sorted(picked_versions(history, len(history), picking), reverse=not oldest_first)
        file, _ = checked_git_file(history, tracing.ignore_revs, tracing.ignore_revs_files)
        with raising_on_signal(), ProgressBar("Reading"):
            return whole_edits(history, _before_range(history), numbers, None if file else title, resources)
    from ...report.origins.log.line_log import line_log

    with tracing_lines(history, None, tracing, goes_on=True) as (tracer, wanted):
        edits = line_log(tracer, wanted, title)
    if (text := picking.text) is not None:
        edits = [edit for edit in edits if len(set(occurrences_in(edit, text))) > 1]
    return edits[: picking.most][:: -1 if oldest_first else 1]
