"""The words around a report: what a version is called, and what a view amounts to. All are safe to draw."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from ....stream.history import Version
from ...compare.view import Kind, LinePair, MovedText, PairKind, Span, View
from ...text.lines import ENDING_NAMES, Lines
from ...text.matches import final_range, joined_ranges, past_range
from .blanks import pairs_of_single_lines, retabbing
from .display_text import one_line

if TYPE_CHECKING:
    from ....pipeline.score import Totals
    from ...origins.log.log_rows import EditLog
    from ...origins.log.overview import Overview

COMMIT_DIGITS = 8
ONLY_MOVED = "only moved"  # and never "the same", since the order of lines can matter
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
    reverts = sum(row.reverts_to is not None for row in log.listed.values())
    size = counted(len(log.final), "byte" if isinstance(log.final, bytes) else "character")
    versions = counted(len(log.rows), "version")
    versions = versions if len(log.listed) == len(log.rows) else f"{counted(len(log.listed), 'edit')} in {versions}"
    versions += f" by {counted(known, 'author')}" * bool(known)
    return f"{versions}, {counted(reverts, 'revert')}, {size} in the end"


def listed(items: Sequence[object], most: int = _MOST_LISTED) -> str:
    more = f" and {len(items) - most:,} more" * (len(items) > most)
    return ", ".join(map(str, items[:most])) + more


def short_id(version: Version) -> str:
    if isinstance(version.id, int):
        return f"r{version.id}"
    return one_line((version.id or "")[:COMMIT_DIGITS])


def day_of(version: Version) -> str:
    return "" if version.time is None else version.time.date().isoformat()


def author_of(version: Version) -> str:
    return one_line(version.author or "")


def author_in_git(edit: Version) -> str:
    return "Not committed" if edit.id is None else author_of(edit)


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
    ranges = joined_ranges((number, number + 1) for number in numbers)
    return [str(first) if end == first + 1 else f"{first}-{end - 1}" for first, end in ranges]


def place_in(lines: Lines, place: int, with_path: bool) -> str:
    return f"{one_line(lines.path or '')}:{lines.number_at(place)}" if with_path else f"line {lines.number_at(place)}"


def _line_end_notes(hunks: Sequence[View]) -> list[str]:
    places = defaultdict(list)
    for view in (
        view for view in hunks if (view.past_lines.has_cr or view.final_lines.has_cr) and not view.how.ignores_blanks
    ):
        for old, new in pairwise(span for span in view.spans if span.ignored and span.move not in view.sources):
            endings = view.past_lines.text[slice(*past_range(old))], view.final_lines.text[slice(*final_range(new))]
            if old.kind == "deleted" and {*endings} <= ENDING_NAMES.keys():
                places[endings].append(view.final_lines.number_at(new.final_start))
    notes, final = [], "".join(view.final_lines.text for view in hunks) if places else ""
    for (old_ending, new_ending), numbers in places.items():
        left = final.count(old_ending) - (final.count("\r\n") if old_ending != "\r\n" else 0)
        where = f" on line{'s' * (len(numbers) > 1)} {listed(_number_ranges(numbers))}" if left else ""
        notes.append(f"line ends changed from {ENDING_NAMES[old_ending]} to {ENDING_NAMES[new_ending]}{where}")
    return notes


def _retabbing_notes(hunks: Sequence[View]) -> Iterator[str]:
    places = defaultdict(list)
    for _, number, old, new in (pair for view in hunks for pair in pairs_of_single_lines(view)):
        if change := retabbing(old, new):
            places[change].append(number)
    for change, numbers in places.items():
        yield f"{change} on line{'s' * (len(numbers) > 1)} {listed(_number_ranges(numbers))}"


def has_marks(view: View) -> bool:
    """Whether there is anything to draw below the summary."""
    return (
        view.departures != [] or any(span.kind != "kept" and not span.ignored for span in view.spans)
    ) and view.differs


def _moves_of(hunks: Sequence[View]) -> list[tuple[str, MovedText]]:
    """Those with labels, each once, with the way that it went."""
    arrived = [
        ("in" if one.crosses_files and one.move.kind == "moved" else one.move.kind, one)
        for view in hunks
        for one in view.labelled(view.arrivals)
    ]
    return arrived + [("out", one) for view in hunks for one in view.labelled(view.departures) if one.crosses_files]


def _size_of(spans: Iterable[Span], kind: Kind) -> int:
    return sum(
        span.past_end - span.past_start + span.final_end - span.final_start
        for span in spans
        if span.kind == kind and not span.ignored
    )


def _character_counts(hunks: Sequence[View]) -> Iterator[str]:
    """What a move lost counts where it left."""
    ways, unit = Counter(way for way, _ in _moves_of(hunks)), hunks[0].final_lines.unit
    lost = [span for view in hunks for one in view.departures for span in one.spans]
    inserted = _size_of((span for view in hunks for span in view.spans), "inserted")
    deleted = _size_of((*lost, *(span for view in hunks for span in view.spans if span.move is None)), "deleted")
    parts = [
        (inserted, f"{counted(inserted, unit)} inserted"),
        (deleted, f"{f'{deleted:,}' if inserted else counted(deleted, unit)} deleted"),
        (ways["moved"], counted(ways["moved"], "move")),
        *((ways[way], f"{counted(ways[way], 'move')} {way}") for way in ("in", "out")),
        (ways["copied"], counted(ways["copied"], "copy", "copies")),
        (
            lines := _lines_in((pair for view in hunks for pair in view.pairs), "reordered"),
            f"{counted(lines, 'line')} reordered",
        ),
    ]
    return (part for count, part in parts if count)


def _lines_in(pairs: Iterable[LinePair], *kinds: PairKind) -> int:
    return sum(pair.final_end - pair.final_start for pair in pairs if not kinds or pair.kind in kinds)


def _edits_of_reordered_lines(view: View) -> Iterator[str]:
    """What became of each line that has one."""
    bounds, edited = (view.reordered_bounds(False), view.reordered_bounds(True)), set[int]()
    for span in (span for span in view.spans if bounds[0] and span.kind in ("inserted", "deleted")):
        is_new = span.kind == "inserted"
        lines, (start, end) = (view.final_lines, final_range(span)) if is_new else (view.past_lines, past_range(span))
        if bisect_right(bounds[is_new], start) % 2 and not span.ignored:
            if lines.starts_line(start) and (lines.starts_line(end) or end == len(lines.text)):
                yield from ["added" if is_new else "removed"] * lines.count(start, end)
            else:
                edited.add(view.final_lines.number_at(span.final_start))
    yield from ["edited"] * len(edited)


def _line_counts(hunks: Sequence[View]) -> Iterator[str]:
    """A moved line that was also edited counts as both."""
    counts, moves, pairs = Counter[str](), _moves_of(hunks), [pair for view in hunks for pair in view.pairs]
    arrived = [*pairs, *(pair for way, one in moves if way != "out" for pair in one.pairs)]
    left = [*pairs, *(pair for way, one in moves if way in ("moved", "out") for pair in one.pairs)]
    counts["added"] = sum(len(view.final_lines.texts) - len(view.only_moved[1]) for view in hunks) - _lines_in(arrived)
    counts["removed"] = sum(len(view.past_lines.texts) - len(view.only_moved[0]) for view in hunks) - sum(
        pair.past_end - pair.past_start for pair in left
    )
    counts["edited"] = _lines_in(arrived, "edited", "unended")
    for kind in ("rewrapped", "reindented", "reordered"):
        counts[kind] = _lines_in(pairs, kind)
    counts.update(way for view in hunks for way in _edits_of_reordered_lines(view))
    for way, one in moves:
        counts[f"moved {way}" if way in ("in", "out") else way] += _lines_in(one.pairs)
    listed = [(count, way) for way, count in counts.items() if count]
    return (f"{f'{count:,}' if k else counted(count, 'line')} {way}" for k, (count, way) in enumerate(listed))


def tally(hunks: Sequence[View]) -> str:
    """What the views of one file amount to: in lines, or for prose in characters. It is empty if nothing is marked."""
    hunks = list(filter(has_marks, hunks))
    return ", ".join((_character_counts if hunks[0].kind == "prose" else _line_counts)(hunks)) if hunks else ""


def budget_notes(hunks: Sequence[View]) -> list[str]:
    return [_OVER_BUDGET[work] for work in _OVER_BUDGET if any(view.over_budget == work for view in hunks)][:1]


def summary_notes(hunks: Sequence[View]) -> list[str]:
    """A line that counts the changes, and one for each way in which line ends changed."""
    if any(view.differs for view in hunks):
        return [*filter(None, [tally(hunks)]), *_line_end_notes(hunks), *_retabbing_notes(hunks), *budget_notes(hunks)]
    if any(view.has_only_moved for view in hunks):
        return [ONLY_MOVED]
    if all(view.past_lines.text == view.final_lines.text for view in hunks):
        return ["no changes"]
    ignored = ["white space"] * hunks[0].how.ignores_blanks
    return [f"only {' or '.join(ignored + ['letter case'] * hunks[0].how.ignore_case)} changed"]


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
