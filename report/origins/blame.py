"""Blame: which version first brought each character of the final one."""

import operator
from array import array
from collections.abc import Callable, Iterable, Sequence, Sized
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeVar, get_args

from ...align.costs import checked_costs
from ...align.symbols import Text
from ...errors import BadInputError
from ...stream.git import git_file_of
from ...stream.history import History, Version
from ...stream.io.inputs import Path
from ..costs import READABLE_B, READABLE_S
from ..text.lines import Lines
from .line_ranges import LineRange, check_ranges, cut_to, places_of
from .words.inheriting import Traced
from .words.origin_arrays import all_from, own_spans, with_whole_clusters
from .words.stepping import HistoryTracer

if TYPE_CHECKING:
    from .lines.opening import TracedLines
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


def _joined(spans: Iterable[_Span]) -> list[_Span]:
    """Neighbours that differ only in their ranges become one."""
    joined: list[_Span] = []
    for span in spans:
        if joined and joined[-1].end == span.start and joined[-1]._replace(start=span.start, end=span.end) == span:
            span = span._replace(start=joined.pop().start)
        joined.append(span)
    return joined


def _credits_in_git(
    git: "GitOrigins", lines: Lines, origins: "array[int]", places: Sequence[tuple[int, int]], last: Credit
) -> list[Credit]:
    """`last` is for the text of a working copy."""
    from ...stream.git.file_history import version_of

    git.follow_moves(lines.plain, origins, {origin for *_, origin in cut_to(places, own_spans(origins, lines))})
    return [
        Credit(start, end, step.version, version_of(step.edit), step.merged_in)
        if (step := git.steps.get(origin))
        else last._replace(start=start, end=end)
        for start, end, origin in cut_to(places, own_spans(with_whole_clusters(lines.plain, origins), lines))
    ]


def _checked_number(at: int | None, count: int) -> int:
    if at is not None and not -count <= at < count:
        raise BadInputError(f"there is no version {at}: the versions are 0 to {count - 1}")
    return count - 1 if at is None else at % count


def _by_last_change(traced: "TracedLines", at: int | None) -> Blame:
    from .lines.last_change import last_changes

    past, tracer, final, pieces = traced
    count = _checked_number(at, past.count) + 1
    credits, is_written = [], all_from(False, len(final.plain))
    for line, edit, _, written in last_changes(tracer, final, pieces, with_letters=True):
        version, merged_in = tracer.arrival(edit, line)
        credits.append(Credit(final.start_of(line), final.start_of(line + 1), version, edit.details, merged_in))
        for start, end in written:
            is_written[start:end] = all_from(True, end - start)
    spans = _joined(Origin(credit.start, credit.end, credit.version) for credit in credits)
    named = {k: past.version(k) for k in sorted({span.version for span in spans})}
    ranges = [span[:2] for span in own_spans(with_whole_clusters(final.plain, is_written), final) if span[2]]
    return Blame(past.final.text, spans, named, count, _joined(credits), past.file is not None, ranges)


def default_blame(versions: object) -> BlamedBy:
    return "last" if isinstance(versions, History) and git_file_of(versions) else "most"


def blame(
    versions: Iterable[Text | Version],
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
        from .lines.opening import traced_lines

        with traced_lines(versions, B, at, lines, ignore_revs, ignore_revs_files, progress or (lambda: None)) as opened:
            return _by_last_change(opened, at)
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
