"""The words around a report: what a version is called, and what a view amounts to. All are safe to draw."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from ....stream.history import Version
from ...compare.spans import HunkView
from ...text.lines import ENDING_NAMES, Lines
from ...text.matches import final_range, past_range
from .display_text import one_line
from .reading_order import labelled_moves

if TYPE_CHECKING:
    from ....pipeline.score import Totals
    from ...origins.log.log_rows import EditLog
    from ...origins.log.overview import Overview

_COMMIT_DIGITS = 8
_MOST_LISTED = 8
_OVER_BUDGET = {
    "words": "comparing words would take too long, so this is a line diff",
    "moves": "the search for moves was cut short, so a line diff shows the rest",
}


class Heading(NamedTuple):
    title: str
    details: Sequence[str] = ()


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def log_summary(log: "EditLog") -> str:
    known = sum(own.author is not None for own in log.authors)
    reverts = sum(row.reverts_to is not None for row in log.rows)
    size = counted(len(log.final), "byte" if isinstance(log.final, bytes) else "character")
    versions = counted(len(log.rows), "version") + f" by {counted(known, 'author')}" * bool(known)
    return f"{versions}, {counted(reverts, 'revert')}, {size} in the end"


def listed(items: Sequence[object], most: int = _MOST_LISTED) -> str:
    more = f" and {len(items) - most:,} more" * (len(items) > most)
    return ", ".join(map(str, items[:most])) + more


def short_id(version: Version) -> str:
    if isinstance(version.id, int):
        return f"r{version.id}"
    return one_line((version.id or "")[:_COMMIT_DIGITS])


def day_of(version: Version) -> str:
    return "" if version.time is None else version.time.date().isoformat()


def author_of(version: Version) -> str:
    return one_line(version.author or "")


def subject_of(version: Version) -> str:
    """The first line of its comment, or for a version that is a file of its own, the file's name."""
    if version.id is None and version.time is None and version.comment is None and version.name is not None:
        return one_line(version.name)
    return one_line((version.comment or "").partition("\n")[0])


def described(number: int | None, version: Version) -> str:
    known = (
        f"version {number}" * (number is not None),
        short_id(version),
        day_of(version),
        author_of(version),
        subject_of(version),
    )
    return " · ".join(filter(None, known))


def _number_ranges(numbers: Iterable[int]) -> list[str]:
    ranges: list[list[int]] = []
    for number in numbers:
        if ranges and ranges[-1][1] == number - 1:
            ranges[-1][1] = number
        else:
            ranges.append([number, number])
    return [str(first) if first == last else f"{first}-{last}" for first, last in ranges]


def place_in(lines: Lines, place: int, with_path: bool) -> str:
    return f"{one_line(lines.path or '')}:{lines.number_at(place)}" if with_path else f"line {lines.number_at(place)}"


def _line_end_notes(hunks: Sequence[HunkView]) -> list[str]:
    places = defaultdict(list)
    for view in (
        view
        for view in hunks
        if (view.past.has_cr or view.final.has_cr) and not view.ignore_space and not view.ignore_space_change
    ):
        for old, new in pairwise(span for span in view.spans if span.ignored and span.move not in view.sources):
            endings = view.past.text[slice(*past_range(old))], view.final.text[slice(*final_range(new))]
            if old.kind == "deleted" and {*endings} <= ENDING_NAMES.keys():
                places[endings].append(view.final.number_at(new.final_start))
    notes, final = [], "".join(view.final.text for view in hunks) if places else ""
    for (old_ending, new_ending), numbers in places.items():
        left = final.count(old_ending) - (final.count("\r\n") if old_ending != "\r\n" else 0)
        where = f" on line{'s' * (len(numbers) > 1)} {listed(_number_ranges(numbers))}" if left else ""
        notes.append(f"line ends changed from {ENDING_NAMES[old_ending]} to {ENDING_NAMES[new_ending]}{where}")
    return notes


def has_marks(view: HunkView) -> bool:
    """Whether there is anything to draw below the summary."""
    return (
        view.departures != [] or any(span.kind != "kept" and not span.ignored for span in view.spans)
    ) and view.differs


def tally(hunks: Sequence[HunkView]) -> str:
    """What the views of one file amount to. It is empty if nothing is marked."""
    counts: Counter[str] = Counter()
    for view in filter(has_marks, hunks):
        marked = [span for span in view.spans if not span.ignored]
        counts["inserted"] += sum(span.final_end - span.final_start for span in marked if span.kind == "inserted")
        if view.past.text:  # a new file deletes nothing, whatever the text that moved into it has lost
            counts["deleted"] += sum(span.past_end - span.past_start for span in marked if span.kind == "deleted")
        counts["reordered"] += sum(view.final.count(*final_range(lines)) for lines in view.reordered)
        for move in labelled_moves(view):
            counts[
                "in"
                if move.kind == "moved" and view.sources.get(move.number, view.past).path != view.past.path
                else move.kind
            ] += 1
        counts["out"] += sum(departure.target.path != view.final.path for departure in view.departures)
    inserted, deleted, unit = counts["inserted"], counts["deleted"], hunks[0].final.unit if hunks else ""
    parts = {
        "inserted": f"{counted(inserted, unit)} inserted",
        "deleted": f"{f'{deleted:,}' if inserted else counted(deleted, unit)} deleted",
        "moved": counted(counts["moved"], "move"),
        "in": f"{counted(counts['in'], 'move')} in",
        "out": f"{counted(counts['out'], 'move')} out",
        "copied": counted(counts["copied"], "copy", "copies"),
        "reordered": f"{counted(counts['reordered'], 'line')} reordered",
    }
    return ", ".join(part for name, part in parts.items() if counts[name])


def budget_notes(hunks: Sequence[HunkView]) -> list[str]:
    return [_OVER_BUDGET[work] for work in _OVER_BUDGET if any(view.over_budget == work for view in hunks)][:1]


def summary_notes(hunks: Sequence[HunkView]) -> list[str]:
    """A line that counts the changes, and one for each way in which line ends changed."""
    if any(view.differs for view in hunks):
        return [*filter(None, [tally(hunks)]), *_line_end_notes(hunks), *budget_notes(hunks)]
    if all(view.past.text == view.final.text for view in hunks):
        return ["no changes"]
    ignored = ["white space"] * (hunks[0].ignore_space or hunks[0].ignore_space_change)
    return [f"only {' or '.join(ignored + ['letter case'] * hunks[0].ignore_case)} changed"]


def labelled_totals(totals: "Totals") -> list[tuple[str, str]]:
    return [
        ("versions", f"{totals.pasts + 1:,}"),
        ("characters", f"{totals.characters:,}"),
        ("cost", f"{totals.cost:,}"),
        ("baseline", f"{totals.baseline:,}"),
        ("score (improvement)", f"{max(totals.improvement, 0):.4f}"),
    ]


def reverts_and_blankings(overview: "Overview", most: int) -> list[str]:
    """A sentence on the reverts and one on the blankings, each naming the latest few."""
    reverts = [f"{number} (to {earlier})" for number, earlier in reversed(overview.reverts)]
    return [
        f"{counted(len(items), noun)}: {listed(items, shown)}" if items else f"No {noun}s"
        for items, noun, shown in ((reverts, "revert", most), (overview.blankings[::-1], "blanking", 2 * most))
    ]
