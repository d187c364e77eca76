"""Blame: which version first brought each character of the final one."""

import operator
from array import array
from collections.abc import Callable, Iterable, Sequence, Sized
from dataclasses import dataclass, field
from itertools import groupby
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeVar, get_args

from ...align.costs import checked_costs
from ...align.symbols import Text
from ...errors import BadInputError
from ...stream.git import git_file_of
from ...stream.history import History, Version
from ...stream.io.inputs import Path
from ..costs import READABLE_B, READABLE_S
from ..notebook_hook import in_notebook
from ..text.lines import Lines
from ..text.matches import joined_ranges
from .given_history import GivenVersions, as_versions
from .line_ranges import LineRange, check_ranges, cut_to, places_of
from .words.inheriting import Traced
from .words.origin_arrays import all_from, own_spans, with_whole_clusters
from .words.stepping import HistoryTracer

if TYPE_CHECKING:
    from .lines.last_change import LastChange
    from .lines.opening import WantedLines
    from .words.git_origins import GitOrigins

BlamedBy = Literal["most", "last"]

# The authors of versions that no character comes from are dropped once there are this many. Fewer cost more scans.
_FEW_VERSIONS = 4096


class Origin(NamedTuple):
    """A half-open range of the final version, and the number of the version that brought it."""

    start: int
    end: int
    version: int


class Credit(NamedTuple):
    """Like an `Origin`, with the edit that wrote the text. In git that may be on a branch, or in another file."""

    start: int
    end: int
    version: int
    edit: Version  # without its text
    merged_in: str | None = None  # the merge that brought it to the first-parent line


_Span = TypeVar("_Span", Origin, Credit)


@dataclass(frozen=True, repr=False)
class Blame:
    final: Text
    spans: list[Origin]  # they cover the final version in order, or the lines that were asked for
    versions: dict[int, Version]  # those that the spans name, without their texts
    count: int  # of all the versions
    credits: list[Credit] = field(default_factory=list)  # the spans, split where the edit changes
    is_from_git: bool = False
    # Only by last change, where the spans are whole lines: the ranges of each that its edit wrote.
    written: list[tuple[int, int]] | None = None
    lines_then: dict[int, int] = field(default_factory=dict)  # and by each line's number, the one that its edit gave it

    def __repr__(self) -> str:
        return f"<Blame: {len(self.spans):,} spans from {len(self.versions):,} of {self.count:,} versions>"

    def _repr_html_(self) -> str:
        return in_notebook(self)


def _joined(spans: Iterable[_Span]) -> list[_Span]:
    """Neighbours that differ only in their ranges become one."""
    joined: list[_Span] = []
    for span in spans:
        if joined and joined[-1].end == span.start and joined[-1][2:] == span[2:]:
            span = span._replace(start=joined.pop().start)
        joined.append(span)
    return joined


def _credits_in_git(
    git: "GitOrigins", lines: Lines, origins: "array[int]", places: Sequence[tuple[int, int]], last: Credit
) -> list[Credit]:
    """`last` is for the text of a working copy."""
    git.follow_moves(lines.plain, origins, {origin for *_, origin in cut_to(places, own_spans(origins, lines))})
    spans = list(cut_to(places, own_spans(with_whole_clusters(lines.plain, origins), lines)))
    steps = {origin: git.steps[origin] for *_, origin in spans if origin in git.steps}
    details = dict(zip(steps, git.file.graph.versions_of([step.edit for step in steps.values()]), strict=True))
    return [
        Credit(start, end, step.version, details[origin], step.merged_in)
        if (step := steps.get(origin))
        else last._replace(start=start, end=end)
        for start, end, origin in spans
    ]


def _checked_number(at: int | None, count: int) -> int:
    if at is not None and not -count <= at < count:
        raise BadInputError(f"there is no version {at}: the versions are 0 to {count - 1}")
    return count - 1 if at is None else at % count


def credits_of_lines(wanted: "WantedLines", changes: Sequence["LastChange"]) -> list[Credit]:
    document, final, _ = wanted
    edits, credits = list({change.edit for change in changes}), []
    details = dict(zip(edits, document.details(edits), strict=True))
    runs = groupby(enumerate(changes), lambda one: (one[1].edit, one[1].bringer, one[1].line - one[0]))
    for (edit, bringer, _), run in runs:
        lines, (version, merged_in) = [change.line for _, change in run], document.arrival(bringer)
        start, end = final.start_of(lines[0]), final.start_of(lines[-1] + 1)
        credits.append(Credit(start, end, version, details[edit], merged_in))
    return _joined(credits)


def blame_by_last_change(wanted: "WantedLines", changes: Sequence["LastChange"], at: int | None = None) -> Blame:
    document, final, _ = wanted
    count, credits = _checked_number(at, document.count) + 1, credits_of_lines(wanted, changes)
    spans = _joined(Origin(credit.start, credit.end, credit.version) for credit in credits)
    numbers = sorted({span.version for span in spans})
    is_written = all_from(False, len(final.plain))
    for start, end in joined_ranges(written for change in changes for written in change.written):
        is_written[start:end] = all_from(True, end - start)
    ranges = [span[:2] for span in own_spans(with_whole_clusters(final.plain, is_written), final) if span[2]]
    named = dict(zip(numbers, document.versions(numbers), strict=True))
    lines_then = {change.line: change.line_then for change in changes}
    return Blame(document.final.text, spans, named, count, credits, document.file is not None, ranges, lines_then)


def default_blame(versions: object) -> BlamedBy:
    return "last" if isinstance(versions, History) and git_file_of(versions) else "most"


def blame(
    versions: GivenVersions,
    B: int = READABLE_B,
    *,
    at: int | None = None,
    lines: Sequence[LineRange] = (),
    ignore_revs: Sequence[str] = (),
    ignore_revs_files: Sequence[Path] = (),
    progress: Callable[[], None] | None = None,
    by: BlamedBy | None = None,
) -> Blame:
    """`versions` come oldest first, and are read once. A `History` from git is followed through its merges.

    `at` is the number of the version to blame, and `lines` are pairs of a first and a last line, counted from 1.
    `by` is "most" for the origin of each span, or "last" for the last edit that changed each line. The
    default is "last" in git, and "most" elsewhere.
    """
    versions = as_versions(versions)
    by = default_blame(versions) if by is None else by
    if by not in get_args(BlamedBy):
        raise BadInputError(f'by must be "most" or "last", not {by!r}')
    B = checked_costs(B, READABLE_S)[0]
    at = None if at is None else operator.index(at)
    if at is not None and isinstance(versions, Sized):
        at = _checked_number(at, len(versions))
    elif at is not None and at < 0:
        raise BadInputError("a version can be counted from the end only where the versions have a length")
    if isinstance(versions, History) and lines and at is None:
        check_ranges(lines, Lines(versions.final))  # before the work, and not after it
    if by == "last":
        from .lines.last_change import last_changes
        from .lines.opening import traced_lines

        advance = progress or (lambda: None)
        with traced_lines(versions, B, at, lines, ignore_revs, ignore_revs_files, advance) as (line_tracer, wanted):
            return blame_by_last_change(wanted, last_changes(line_tracer, [wanted], with_letters=True)[0], at)
    tracer = HistoryTracer(versions, B, ignore_revs, ignore_revs_files)
    details: dict[int, Version] = {}
    room = _FEW_VERSIONS
    for number, (version, traced, _) in enumerate(tracer.steps(at)):
        details[number] = version._replace(text="")
        if len(details) > room and not tracer.git:
            details = {k: details[k] for k in tracer.tracker.possible_origins(traced, number + 1) if k in details}
            room = 2 * len(details) + _FEW_VERSIONS
        if progress is not None:
            progress()
    _checked_number(at, number + 1)
    return blame_of(version.text, traced, details, number + 1, lines, tracer.git)


def blame_of(
    text: Text,
    traced: Traced,
    details: dict[int, Version],
    count: int,
    lines: Sequence[LineRange],
    git: "GitOrigins | None" = None,
) -> Blame:
    """Of the last of so many versions, once it has been traced."""
    final, origins = Lines(text), with_whole_clusters(traced.text, traced.origins)
    places = places_of(lines, final)
    if git:
        credits = _joined(_credits_in_git(git, final, origins, places, Credit(0, 0, count - 1, details[count - 1])))
    else:
        credits = [Credit(*span, details[span[2]]) for span in cut_to(places, own_spans(origins, final))]
    spans = _joined(Origin(credit.start, credit.end, credit.version) for credit in credits)
    named = {k: details[k] for k in sorted({span.version for span in spans})}
    return Blame(text, spans, named, count, credits, is_from_git=git is not None)
