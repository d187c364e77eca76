"""The log: what each edit of a history did, and whether it lasted."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from ...align.costs import checked_costs
from ...align.symbols import Text
from ...stream.history import History, Version, git_file_of
from ...stream.inputs import Path
from ..compare.lines import Lines, as_str
from ..compare.matches import Match
from ..compare.pairing import READABLE_B, READABLE_S
from .blame import check_arguments, traced_in_order
from .edit_counts import EditCounter, EditCounts, with_whole_clusters
from .origin_arrays import spans_of
from .reverts import RevertFinder
from .tracker import NOTHING, OriginTracker, Traced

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


def _steps(
    versions: Iterable[Text | Version],
    tracker: OriginTracker,
    B: int,
    ignore_revs: Sequence[str],
    files: Sequence[Path],
) -> Iterator[tuple[Version, Traced, list[str | None]]]:
    """Each version, with the author of each origin that it is the first to have."""
    if isinstance(versions, History) and (file := git_file_of(versions)):
        from ...stream.ignore_revs import ignored_commits
        from .git_origins import GitOrigins

        tracer = GitOrigins(file, B, ignored_commits(file.repository, ignore_revs, files))
        traces, count = tracer.trace_versions(len(file.line) - 1, tracker), 0
        for version in versions.versions():
            if (step := next(traces, None)) is not None:
                traced, end = step
                yield version, traced, [tracer.steps[origin].edit.commit.author for origin in range(count, end)]
                count = end
            else:  # the working copy
                yield version, tracker.trace(Lines(version.text).plain, count, [traced]), [None]
    else:
        given = versions.versions() if isinstance(versions, History) else versions
        yield from ((version, traced, [version.author]) for version, traced in traced_in_order(given, tracker))


def edit_log(
    versions: Iterable[Text | Version],
    B: int = READABLE_B,
    ignore_revs: Sequence[str] = (),
    ignore_revs_files: Sequence[Path] = (),
    observe: Observer | None = None,
) -> EditLog:
    check_arguments(versions, ignore_revs, ignore_revs_files)
    B = checked_costs(B, READABLE_S)[0]
    tracker, count_edit, reverts = OriginTracker(B), EditCounter(), RevertFinder()
    edits: list[tuple[Version, int, EditCounts]] = []
    owners: list[OriginOwner] = []
    inserted: Counter[str | None] = Counter()
    final, before, old_text, origins = None, NOTHING, "", NOTHING.origins
    for number, (version, traced, authors) in enumerate(_steps(versions, tracker, B, ignore_revs, ignore_revs_files)):
        final, text, first = version.text, as_str(version.text), len(owners)
        owners += (OriginOwner(number, author) for author in authors)
        origins = with_whole_clusters(traced, first)
        kept = tracker.kept_between(before, traced)
        counts = count_edit(old_text, text, before, traced._replace(origins=origins), first, kept)
        edits.append((version._replace(text=""), len(text), counts))
        reverts.read(final)
        if len(set(authors)) == 1:
            inserted[authors[0]] += counts.inserted
        else:
            for start, end, origin in _own_spans(origins, Lines(final)):
                inserted[owners[origin].author] += (end - start) * (origin >= first)
        if observe is not None:
            observe(number, origins, count_edit.carried)
        before, old_text = traced, text
    if final is None:
        raise ValueError("there is no final version")
    spans = _own_spans(with_whole_clusters(before, 0), Lines(final))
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
    nameless = "Not committed" if isinstance(versions, History) and git_file_of(versions) else "(unknown)"
    return EditLog(rows, _author_totals(rows, inserted, spans, owners), final, spans, owners, nameless)


def _own_spans(origins: "array[int]", lines: Lines) -> list[tuple[int, int, int]]:
    return [(lines.place_of(start), lines.place_of(end), origin) for start, end, origin in spans_of(origins)]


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
