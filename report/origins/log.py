"""The log: what each edit of a history did, and whether it lasted."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from ...align.costs import checked_costs
from ...align.symbols import Text
from ...stream.history import Version
from ...stream.io.inputs import Path
from ..costs import READABLE_B, READABLE_S
from ..text.lines import Lines, as_str
from ..text.matches import Match
from .edit_counts import EditCounter, EditCounts
from .inheriting import NOTHING
from .origin_arrays import own_spans, with_whole_clusters
from .reverts import RevertFinder
from .stepping import HistoryTracer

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
    surviving: int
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


def edit_log(
    versions: Iterable[Text | Version],
    B: int = READABLE_B,
    ignore_revs: Sequence[str] = (),
    ignore_revs_files: Sequence[Path] = (),
    observe: Observer | None = None,
) -> EditLog:
    tracer = HistoryTracer(versions, checked_costs(B, READABLE_S)[0], ignore_revs, ignore_revs_files)
    count_edit, reverts = EditCounter(), RevertFinder()
    edits: list[tuple[Version, int, EditCounts]] = []
    owners: list[OriginOwner] = []
    inserted: Counter[str | None] = Counter()
    before, old_text = NOTHING, ""
    for number, (version, traced, authors) in enumerate(tracer.steps()):
        final, text, first = version.text, as_str(version.text), len(owners)
        owners += (OriginOwner(number, author) for author in authors)
        origins = with_whole_clusters(traced.text, traced.origins, first)
        kept = tracer.tracker.kept_between(before, traced)
        counts = count_edit(old_text, text, before, traced._replace(origins=origins), first, kept)
        edits.append((version._replace(text=""), len(text), counts))
        reverts.read(final)
        if len(set(authors)) == 1:
            inserted[authors[0]] += counts.inserted
        else:
            for start, end, origin in own_spans(origins, Lines(final)):
                inserted[owners[origin].author] += (end - start) * (origin >= first)
        if observe is not None:
            observe(number, origins, count_edit.carried)
        before, old_text = traced, text
    spans = own_spans(with_whole_clusters(before.text, before.origins), Lines(final))
    surviving: Counter[int] = Counter()
    for start, end, origin in spans:
        surviving[owners[origin].version] += end - start
    undone = reverts.undone()
    rows = [
        LogRow(
            k,
            version.id,
            version.time,
            version.author,
            version.comment,
            version.name,
            length,
            *counts,
            surviving[k],
            reverts.reverts.get(k),
            undone.get(k),
        )
        for k, (version, length, counts) in enumerate(edits)
    ]
    nameless = "Not committed" if tracer.git else "(unknown)"
    return EditLog(rows, _author_totals(rows, inserted, spans, owners), final, spans, owners, nameless)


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
    return iter(edit_log(versions, B, ignore_revs, ignore_revs_files, observe).rows)
