"""The log: what each edit of a history did, and whether it lasted."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from ....align.costs import checked_costs
from ....align.symbols import Text
from ....stream.git import git_file_of
from ....stream.history import History, Version
from ....stream.io.inputs import Path
from ...costs import READABLE_B, READABLE_S
from ...text.lines import Lines, as_str
from ...text.matches import Match
from ..blame import Credit, blame_of
from ..digests import digest_of
from ..words.inheriting import NOTHING, Traced
from ..words.origin_arrays import own_spans, with_whole_clusters
from ..words.stepping import HistoryTracer
from ..words.tracker import OriginTracker
from .edit_counts import EditCounter, EditCounts
from .reverts import RevertFinder

# It is given each version's number, its origins, and what it carried over from the version before.
Observer = Callable[[int, "array[int]", list[Match]], None]


class LogRow(NamedTuple):
    """docs/log.md defines the fields."""

    version: int
    id: int | str | None
    time: datetime | None
    author: str | None
    comment: str | None
    name: str | None
    length: int
    inserted: int
    restored: int
    deleted: int
    moved: int
    surviving: int | None  # None until the last version is known
    reverts_to: int | None
    reverted_by: int | None

    @property
    def details(self) -> Version:
        return Version("", self.id, self.time, self.author, self.comment, self.name)

    @property
    def figures(self) -> dict[str, int | None]:
        """The fields that the log adds to what the source knows."""
        return {field: value for field, value in self._asdict().items() if field not in ("version", *Version._fields)}


class AuthorTotals(NamedTuple):
    """In git, the text of a branch is that of its own author, and not of whoever merged it."""

    author: str | None
    edits: int
    reverted: int
    inserted: int
    deleted: int
    surviving: int


class OriginOwner(NamedTuple):
    version: int
    author: str | None


@dataclass(frozen=True, repr=False)
class EditLog:
    rows: list[LogRow]
    authors: list[AuthorTotals]  # the one with most surviving text first
    final: Text
    spans: list[tuple[int, int, int]]  # of the final version: the start, the end and the origin
    owners: list[OriginOwner]  # by origin
    nameless: str  # what to call an author who is not known
    blankings: list[int]


class RecordedEdit(NamedTuple):
    version: Version  # without its text
    length: int
    counts: EditCounts
    digest: int  # of its text


class EditRecorder:
    """Counts the edit of each version that a tracker has just traced, and can give the log at any time."""

    def __init__(self, tracker: OriginTracker) -> None:
        self._tracker, self._reverts, self.count_edit = tracker, RevertFinder(), EditCounter()
        self.edits: list[RecordedEdit] = []
        self._owners: list[OriginOwner] = []
        self._inserted: Counter[str | None] = Counter()
        self.final: Text = ""
        self.latest = NOTHING
        self._older = 0  # how many origins come before the first version's own

    def start_from(self, text: Text, traced: Traced, author: str | None) -> None:
        """The file before a range of commits, which the first of them is counted against."""
        self.final, self.latest, self._owners, self._older = text, traced, [OriginOwner(0, author)], 1

    def _append(self, edit: RecordedEdit, authors: Sequence[str | None]) -> None:
        self._owners += (OriginOwner(len(self.edits), author) for author in authors)
        self.edits.append(edit)
        self._reverts.add(edit.digest, edit.length)
        if len(set(authors)) == 1:
            self._inserted[authors[0]] += edit.counts.inserted

    def record(self, version: Version, traced: Traced, authors: Sequence[str | None]) -> "array[int]":
        """`authors` are those of the origins that it is the first to have. Returns its origins, as whole clusters."""
        text, first = as_str(version.text), len(self._owners)
        origins = with_whole_clusters(traced.text, traced.origins, first)
        kept = self._tracker.kept_between(self.latest, traced)
        counts = self.count_edit(as_str(self.final), text, self.latest, traced._replace(origins=origins), first, kept)
        self._append(RecordedEdit(version._replace(text=""), len(text), counts, digest_of(version.text)), authors)
        if len(set(authors)) != 1:
            for start, end, origin in own_spans(origins, Lines(version.text)):
                self._inserted[self._owners[origin].author] += (end - start) * (origin >= first)
        self.final, self.latest = version.text, traced
        return origins

    def restore(self, edits: Iterable[RecordedEdit], final: Text, latest: Traced) -> None:
        """For a history outside git."""
        for edit in edits:
            self._append(edit, [edit.version.author])
        self.final, self.latest = final, latest

    def row(self, number: int, surviving: int | None, reverted_by: int | None) -> LogRow:
        (_, *details), length, counts, _ = self.edits[number]
        figures = *counts, surviving, self._reverts.reverts.get(number), reverted_by
        return LogRow._make((number, *details, length, *figures))

    def log(self, nameless: str = "(unknown)") -> EditLog:
        spans = own_spans(with_whole_clusters(self.latest.text, self.latest.origins), Lines(self.final))
        surviving: Counter[int] = Counter()
        for start, end, origin in spans:
            surviving[self._owners[origin].version] += end - start if origin >= self._older else 0
        undone = self._reverts.undone()
        rows = [self.row(number, surviving[number], undone.get(number)) for number in range(len(self.edits))]
        authors = _author_totals(rows, self._inserted, spans, self._owners)
        return EditLog(rows, authors, self.final, spans, self._owners.copy(), nameless, self._reverts.blankings.copy())


def _recorded(tracer: HistoryTracer, observe: Observer | None) -> tuple[EditLog, Traced]:
    recorder = EditRecorder(tracer.tracker)
    for number, (version, traced, authors) in enumerate(tracer.steps()):
        if not number and tracer.git and tracer.git.base:
            recorder.start_from(*tracer.git.base, authors.pop(0))
        origins = recorder.record(version, traced, authors)
        if observe is not None:
            observe(number, origins, recorder.count_edit.carried if number else [])
    return recorder.log("Not committed") if tracer.git else recorder.log(), recorder.latest


def edit_log(
    versions: Iterable[Text | Version],
    B: int = READABLE_B,
    ignore_revs: Sequence[str] = (),
    ignore_revs_files: Sequence[Path] = (),
    observe: Observer | None = None,
) -> EditLog:
    tracer = HistoryTracer(versions, checked_costs(B, READABLE_S)[0], ignore_revs, ignore_revs_files)
    return _recorded(tracer, observe)[0]


def credited_log(tracer: HistoryTracer, observe: Observer) -> tuple[EditLog, list[Credit]]:
    """The log and the blame of a history, from one pass over it."""
    log, latest = _recorded(tracer, observe)
    details = {row.version: row.details for row in log.rows}
    return log, blame_of(log.final, latest, details, len(log.rows), (), tracer.git).credits


def _author_totals(
    rows: list[LogRow], inserted: Counter[str | None], spans: list[tuple[int, int, int]], owners: list[OriginOwner]
) -> list[AuthorTotals]:
    totals: dict[str | None, Counter[str]] = defaultdict(
        Counter, {author: Counter(inserted=count) for author, count in inserted.items()}
    )
    for row in rows:
        totals[row.author].update(edits=1, reverted=row.reverted_by is not None, deleted=row.deleted)
    for start, end, origin in spans:
        totals[owners[origin].author]["surviving"] += end - start
    authors = [
        AuthorTotals(author, own["edits"], int(own["reverted"]), own["inserted"], own["deleted"], own["surviving"])
        for author, own in totals.items()
        if any(own.values())
    ]
    return sorted(authors, key=lambda own: (-own.surviving, -own.inserted, -own.edits, own.author or ""))


def first_edit(versions: object) -> int:
    """The number of the first version that has a row. Of a range that does not change its file, version 0 has none."""
    file = git_file_of(versions) if isinstance(versions, History) else None
    return int(bool(file and file.stops and file.line[0].is_boundary))


def log(
    versions: Iterable[Text | Version],
    B: int = READABLE_B,
    *,
    ignore_revs: Sequence[str] = (),
    ignore_revs_files: Sequence[Path] = (),
    progress: Callable[[], None] | None = None,
) -> Iterator[LogRow]:
    """A row for each version, oldest first. It returns once all are read, since each row needs the last version."""
    observe: Observer | None = None if progress is None else lambda *_: progress()
    return iter(edit_log(versions, B, ignore_revs, ignore_revs_files, observe).rows[first_edit(versions) :])
