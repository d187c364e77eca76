"""Pick the edits that `log` is asked for."""

import re
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from datetime import datetime
from typing import TYPE_CHECKING, NamedTuple

from ...errors import BadInputError
from ...report.origins.given_history import checked_git_file
from ...report.origins.log.picked_edits import EditList, ListedEdit, Occurrences, VersionEdits, occurrences_in
from ...report.origins.log.rows import LogRow
from ...stream.git import git_file_of
from ...stream.history import History, Version
from ..signals import raising_on_signal
from ..terminal.progress import ProgressBar
from .ranges import tracing_lines
from .tracing import Tracing

if TYPE_CHECKING:
    from ...stream.git.edits import EditGraph


class Picking(NamedTuple):
    text: str | None = None  # only the edits that changed how often this occurs
    authors: Sequence[re.Pattern[str]] = ()  # and whose author matches one of these
    since: datetime | None = None
    until: datetime | None = None
    most: int | None = None  # and of those, only the newest so many
    no_reverted: bool = False

    def keeps(self, row: LogRow) -> bool:
        return not self.no_reverted or (row.reverts_to is None and row.reverted_by is None)

    @property
    def filters(self) -> bool:
        return bool(self.authors or self.since or self.until)

    def takes(self, author: str | None, time: datetime | None) -> bool:
        if self.authors and not (author is not None and any(pattern.search(author) for pattern in self.authors)):
            return False
        return not (self.since or self.until) or bool(time and (self.since or time) <= time <= (self.until or time))

    def places_among(self, edits: Sequence[Version], graph: "EditGraph | None") -> list[int]:
        """Of those that it takes, of some that come oldest first. The text has been searched for already.

        In git, an author has an address too, and the time is the committer's.
        """
        facts = [(edit.author, edit.time) for edit in edits]
        if graph and self.filters:
            commits = {one.id: one for one in graph.commits.described(str(edit.id) for edit in edits if edit.id)}
            own = (commits.get(str(edit.id)) for edit in edits)
            facts = [
                (f"{one.author.name} <{one.author.mail}>", one.committer.time) if one else (None, None) for one in own
            ]
        places = [k for k, fact in enumerate(facts) if self.takes(*fact)]
        return places[::-1][: self.most][::-1]


def check_known(picking: Picking, versions: Sequence[Version]) -> None:
    """A filter that can take nothing of a source is a mistake."""
    if picking.authors and all(version.author is None for version in versions):
        raise BadInputError("--author needs a source that knows its authors, and this one does not")
    if (picking.since or picking.until) and all(version.time is None for version in versions):
        raise BadInputError(
            f"--{'since' if picking.since else 'until'} needs a source with times, and this one has none"
        )


def edit_list(history: History, title: str, first_parent: bool) -> EditList:
    if not (file := git_file_of(history)) or first_parent:
        return VersionEdits(history, None if file else title)
    from ...report.origins.log.commit_edits import CommitEdits

    return CommitEdits(file, history.final_version)


def picked_numbers(
    history: History, edits: EditList, known: dict[int, Version], picking: Picking
) -> dict[int, Occurrences | None]:
    """Of the `known` edits, oldest first."""
    picked: list[tuple[int, Occurrences | None]] = [(number, None) for number in known]
    if not (file := git_file_of(history)):
        check_known(picking, list(known.values()))
    if picking.text is not None:
        with raising_on_signal(), ProgressBar("Searching"):
            picked = [(number, found) for number, found in edits.occurrences(picking.text).items() if number in known]
    places = picking.places_among([known[number] for number, _ in picked], file.graph if file else None)
    return dict(picked[k] for k in places)


def picked_edits(
    history: History,
    edits: EditList,
    tracing: Tracing,
    picking: Picking,
    oldest_first: bool,
    resources: ExitStack,
    rows: dict[int, LogRow] | None,
) -> Iterable[ListedEdit]:
    """The log's `rows` are needed only to leave out reverts."""
    checked_git_file(history, tracing.ignore_revs, tracing.ignore_revs_files)
    with raising_on_signal(), ProgressBar("Reading"):
        details = edits.details(edits.numbers) if picking.filters else [Version("")] * len(edits.numbers)
    known = {k: own for k, own in zip(edits.numbers, details, strict=True) if not rows or picking.keeps(rows[k])}
    numbers = picked_numbers(history, edits, known, picking)
    with raising_on_signal(), ProgressBar("Reading"):
        return edits.edits(sorted(numbers, reverse=not oldest_first), resources)


def edits_of_lines(history: History, title: str, tracing: Tracing, picking: Picking) -> list[ListedEdit]:
    """Those that -L picks, oldest first, each cut down to those lines."""
    from ...report.origins.log.line_log import line_log

    with tracing_lines(history, None, tracing, goes_on=True) as (tracer, wanted):
        edits = line_log(tracer, wanted, title)[::-1]
    if not (file := git_file_of(history)):
        check_known(picking, [history.final_version, *(edit.details for edit in edits)])
    if (text := picking.text) is not None:
        edits = [edit for edit in edits if len(set(occurrences_in(edit, text))) > 1]
    return [edits[k] for k in picking.places_among([edit.details for edit in edits], file.graph if file else None)]
