"""The log: what each edit of a history did, and whether it lasted."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from ....align.costs import checked_costs
from ....align.symbols import Text
from ....stream.history import Version
from ....stream.io.inputs import Path
from ...costs import READABLE_B, READABLE_S
from ...text.lines import Lines, as_str
from ...text.matches import Match
from ..blame import Credit, blame_of
from ..digests import digest_of
from ..given_history import GivenVersions, as_versions
from ..words.inheriting import NOTHING, Traced
from ..words.origin_arrays import own_spans, with_whole_clusters
from ..words.stepping import HistoryTracer
from ..words.tracker import OriginTracker
from .edit_counts import EditCounter, EditCounts
from .picked_edits import first_edit
from .reverts import RevertFinder
from .rows import LogRow

if TYPE_CHECKING:
    from .commit_rows import CommitRecorder

# It is given each version's number, its origins, and what it carried over from the version before.
Observer = Callable[[int, "array[int]", list[Match]], None]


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
    rows: list[LogRow]  # of the versions
    authors: list[AuthorTotals]  # the one with most surviving text first
    final: Text
    spans: list[tuple[int, int, int]]  # of the final version: the start, the end and the origin
    owners: list[OriginOwner]  # by origin
    nameless: str  # what to call an author who is not known
    blankings: list[int]
    commit_rows: dict[int, LogRow] | None = None  # in git, those of every branch, by the numbers of their edits

    @property
    def listed(self) -> dict[int, LogRow]:
        return dict(enumerate(self.rows)) if self.commit_rows is None else self.commit_rows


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
        version, length, counts, _ = self.edits[number]
        figures = *counts, surviving, self._reverts.reverts.get(number), reverted_by
        return LogRow._make((number, *version[1:], length, *figures))

    def log(self, nameless: str = "(unknown)") -> EditLog:
        spans = own_spans(with_whole_clusters(self.latest.text, self.latest.origins), Lines(self.final))
        surviving: Counter[int] = Counter()
        for start, end, origin in spans:
            surviving[self._owners[origin].version] += end - start if origin >= self._older else 0
        undone = self._reverts.undone()
        rows = [self.row(number, surviving[number], undone.get(number)) for number in range(len(self.edits))]
        authors = _author_totals(rows, self._inserted, spans, self._owners)
        return EditLog(rows, authors, self.final, spans, self._owners.copy(), nameless, self._reverts.blankings.copy())


def _with_commit_rows(log: EditLog, commits: "CommitRecorder") -> EditLog:
    surviving, inserted = Counter[int](), Counter[str | None]()
    for start, end, origin in log.spans:
        surviving[origin] += end - start
    rows = commits.rows(surviving)
    for row in rows.values():
        inserted[row.author] += row.inserted
    return replace(log, commit_rows=rows, authors=_author_totals(rows.values(), inserted, log.spans, log.owners))


def _recorded(tracer: HistoryTracer, first_parent: bool, observe: Observer | None) -> tuple[EditLog, Traced]:
    """With the final version as it was traced."""
    recorder, commits = EditRecorder(tracer.tracker), None
    if tracer.git and not first_parent:
        from .commit_rows import CommitRecorder

        tracer.git.observe = commits = CommitRecorder(tracer.git, tracer.tracker)
    for number, (version, traced, authors) in enumerate(tracer.steps()):
        if not number and tracer.git and tracer.git.base:
            recorder.start_from(*tracer.git.base, authors.pop(0))
        origins = recorder.record(version, traced, authors)
        if observe is not None:
            observe(number, origins, recorder.count_edit.carried if number else [])
    log = recorder.log("Not committed") if tracer.git else recorder.log()
    return _with_commit_rows(log, commits) if commits else log, recorder.latest


def edit_log(
    versions: Iterable[Text | Version],
    B: int = READABLE_B,
    ignore_revs: Sequence[str] = (),
    ignore_revs_files: Sequence[Path] = (),
    observe: Observer | None = None,
    first_parent: bool = False,
) -> EditLog:
    tracer = HistoryTracer(versions, checked_costs(B, READABLE_S)[0], ignore_revs, ignore_revs_files)
    return _recorded(tracer, first_parent, observe)[0]


def credited_log(tracer: HistoryTracer, first_parent: bool, observe: Observer) -> tuple[EditLog, list[Credit]]:
    """The log and the blame of a history, from one pass over it."""
    log, latest = _recorded(tracer, first_parent, observe)
    details = {row.version: row.details for row in log.rows}
    return log, blame_of(log.final, latest, details, len(log.rows), (), tracer.git).credits


def _author_totals(
    rows: Iterable[LogRow], inserted: Counter[str | None], spans: list[tuple[int, int, int]], owners: list[OriginOwner]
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


def log(
    versions: GivenVersions,
    B: int = READABLE_B,
    *,
    ignore_revs: Sequence[str] = (),
    ignore_revs_files: Sequence[Path] = (),
    progress: Callable[[], None] | None = None,
    first_parent: bool = False,
) -> Iterator[LogRow]:
    """A row for each version, oldest first. It returns once all are read, since each row needs the last version.

    A `History` from git has a row for each edit on any branch, unless `first_parent` asks for its versions.
    """
    observe: Observer | None = None if progress is None else lambda *_: progress()
    found = edit_log(versions := as_versions(versions), B, ignore_revs, ignore_revs_files, observe, first_parent)
    return iter(found.rows[first_edit(versions) :] if found.commit_rows is None else found.commit_rows.values())
