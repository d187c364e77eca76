"""Blame: which version first brought each character of the final one."""

import operator
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from ...align.costs import checked_costs
from ...align.symbols import Text, check_pair
from ...stream.history import History, Version, git_file_of
from ...stream.inputs import Path
from ..compare.lines import Lines, as_str, with_lf
from ..compare.pairing import READABLE_B, READABLE_S
from ..compare.words import Words
from .line_ranges import LineRange, check_ranges, cut_to, places_of
from .origin_arrays import spans_of, unify_clusters
from .tracker import OriginTracker, Traced

if TYPE_CHECKING:
    from ...stream.git import GitFile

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


def _with_following(versions: Iterable[Text | Version]) -> Iterator[tuple[Version, str, str | None]]:
    """Each version, its text as it is traced, and that of the next."""
    held: tuple[Version, str] | None = None
    for given in versions:
        version = given if isinstance(given, Version) else Version(given)
        check_pair(version.text, (held[0] if held else version).text)
        text = with_lf(as_str(version.text))
        if held:
            yield *held, text
        held = version, text
    if held:
        yield *held, None


def traced_in_order(versions: Iterable[Text | Version], tracker: OriginTracker) -> Iterator[tuple[Version, Traced]]:
    """Each is made from the one before it, and its number is its origin."""
    parents: list[Traced] = []
    for number, (version, text, following) in enumerate(_with_following(versions)):
        parents = [tracker.trace(text, number, parents, is_undone=bool(parents) and parents[0].text == following)]
        yield version, parents[0]


def _whole_clusters(origins: "array[int]", lines: Lines) -> "array[int]":
    if not lines.plain.isascii():
        unify_clusters(origins, Words(lines.plain).clusters)
    return origins


def _spans(origins: "array[int]", lines: Lines, places: Sequence[tuple[int, int]]) -> Iterator[tuple[int, int, int]]:
    spans = ((lines.place_of(start), lines.place_of(end), origin) for start, end, origin in spans_of(origins))
    return cut_to(places, spans)


def _joined(spans: Iterable[_Span]) -> list[_Span]:
    """Neighbours that differ only in their ranges become one."""
    joined: list[_Span] = []
    for span in spans:
        if joined and joined[-1].end == span.start and joined[-1]._replace(start=span.start, end=span.end) == span:
            span = span._replace(start=joined.pop().start)
        joined.append(span)
    return joined


def _blame_versions(
    versions: Iterable[Text | Version], B: int, at: int | None, ranges: Sequence[LineRange], advance: Callable[[], None]
) -> Blame:
    tracker = OriginTracker(B)
    details: dict[int, Version] = {}
    final: Text | None = None
    room, number = _FEW_VERSIONS, 0
    wanted = islice(versions, None if at is None else at + 1)
    for number, (version, traced) in enumerate(traced_in_order(wanted, tracker)):
        final, details[number] = version.text, version._replace(text="")
        if len(details) > room:
            details = {
                named: details[named] for named in tracker.possible_origins(traced, number + 1) if named in details
            }
            room = 2 * len(details) + _FEW_VERSIONS
        advance()
    if final is None:
        raise ValueError("there is no final version")
    _checked_number(at, number + 1)
    lines = Lines(final)
    spans = list(map(Origin._make, _spans(_whole_clusters(traced.origins, lines), lines, places_of(ranges, lines))))
    named = {version: details[version] for version in sorted({span.version for span in spans})}
    return Blame(final, spans, named, number + 1, [Credit(*span, named[span.version]) for span in spans])


def _blame_in_git(
    history: History,
    file: "GitFile",
    B: int,
    at: int,
    ranges: Sequence[LineRange],
    ignored: set[str],
    advance: Callable[[], None],
) -> Blame:
    from ...stream.git import version_of
    from .git_origins import GitOrigins

    final = history.final if at == len(history) - 1 else next(file.texts([file.line[at]]))
    lines, tracer = Lines(final), GitOrigins(file, B, ignored)
    places = places_of(ranges, lines)
    origins = _whole_clusters(tracer.trace(at, lines.plain if at == len(file.line) else None, advance), lines)
    tracer.follow_moves(lines.plain, origins, {origin for _, _, origin in _spans(origins, lines, places)})
    working_copy = history.final_version._replace(text="")
    credits: list[Credit] = []
    for start, end, origin in _spans(_whole_clusters(origins, lines), lines, places):
        if step := tracer.steps.get(origin):
            credits.append(Credit(start, end, step.version, version_of(step.edit), step.merged_in))
        else:
            credits.append(Credit(start, end, at, working_copy))
    spans = _joined(Origin(credit.start, credit.end, credit.version) for credit in credits)
    numbers = sorted({span.version for span in spans})
    versions = {k: version_of(file.line[k]) if k < len(file.line) else working_copy for k in numbers}
    return Blame(final, spans, versions, at + 1, _joined(credits), is_from_git=True)


def _checked_number(at: int | None, count: int) -> int:
    if at is not None and not -count <= at < count:
        raise ValueError(f"there is no version {at}: the versions are 0 to {count - 1}")
    return count - 1 if at is None else at % count


def check_arguments(versions: object, ignore_revs: Sequence[str], ignore_revs_files: Sequence[Path]) -> None:
    if isinstance(versions, str | bytes):
        raise TypeError("versions must be an iterable of versions, not one text")
    if isinstance(ignore_revs, str) or isinstance(ignore_revs_files, str):
        raise TypeError("ignore_revs and ignore_revs_files must be lists, not one string")
    if (ignore_revs or ignore_revs_files) and not (isinstance(versions, History) and git_file_of(versions)):
        raise ValueError("commits can be ignored only in a history that is read from git")


def blame(
    versions: Iterable[Text | Version],
    B: int = READABLE_B,
    S: int = READABLE_S,
    *,
    at: int | None = None,
    lines: Sequence[LineRange] = (),
    ignore_revs: Sequence[str] = (),
    ignore_revs_files: Sequence[Path] = (),
    progress: Callable[[], None] | None = None,
) -> Blame:
    """`versions` come oldest first, and are read once. A `History` from git is followed through its merges.

    `at` is the number of the version to blame, and `lines` are pairs of a first and a last line, counted from 1.
    """
    check_arguments(versions, ignore_revs, ignore_revs_files)
    B, advance = checked_costs(B, S)[0], progress or (lambda: None)
    at = None if at is None else operator.index(at)
    if isinstance(versions, History) and (file := git_file_of(versions)):
        from ...stream.ignore_revs import ignored_commits

        ignored = ignored_commits(file.repository, ignore_revs, ignore_revs_files)
        return _blame_in_git(versions, file, B, _checked_number(at, len(versions)), lines, ignored, advance)
    if at is not None and isinstance(versions, Sized):
        at = _checked_number(at, len(versions))
    elif at is not None and at < 0:
        raise ValueError("a version can be counted from the end only where the versions have a length")
    if isinstance(versions, History):
        if lines and at is None:
            check_ranges(lines, Lines(versions.final))  # before the work, and not after it
        versions = versions.versions()
    return _blame_versions(versions, B, at, lines, advance)
