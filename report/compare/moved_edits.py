"""Where an edit of one side of a conflict belongs, if the other side has moved the lines that it edits."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...stream.change import Change, FileChange
from ..text.lines import Lines
from ..text.three_way import Replacement
from .view import ComparisonOptions, Span, View, without_blanks
from .whole_change import compare_change

# The longest few lines of so many letters or more say which files to compare. If lower, most files of a project are.
_LEAST_SOUGHT, _MOST_SOUGHT = 16, 8
# Where a line diff sees the rest as moved and these lines as kept, it must keep so many letters in a row around them.
_LEAST_KEPT = 80


class StrandedEdit(NamedTuple):
    """An edit of lines that the other side no longer has there. They are counted from 1, in the ancestor."""

    lines: list[int]  # those with words that it changes, or for an insertion the nearest after it and before it
    sought: list[str]  # some of the lines that went with them
    in_place: set[str]  # the lines that the other side has there instead


class NewPlace(NamedTuple):
    line: int  # one of an edit's
    path: str
    number: int  # of the line there
    text: str  # which is stripped


def _has_words(line: str) -> bool:
    return any(map(str.isalnum, line))


def stranded_edits(
    ancestor: Sequence[str], edits: Sequence[Replacement], others: Sequence[Replacement]
) -> Iterator[StrandedEdit]:
    """`others` are those of the other side. Lines that both sides moved are no such edit."""
    old, added = [line.strip() for line in ancestor], {line.strip() for edit in edits for line in edit.lines}
    for start, end, _ in edits:
        for other in (other for other in others if other.start < end and start < other.end):
            worded = [k for k in range(other.start, other.end) if _has_words(old[k])]
            lines = [k for k in worded if start <= k < end and old[k] not in added]
            if not any(map(_has_words, old[start:end])):
                lines = [k for k in worded if k >= end][:1] + [k for k in worded if k < start][-1:]
                lines = lines if len(lines) == 2 else []
            in_place = set(map(str.strip, other.lines))
            long = {old[k] for k in worded if sum(map(str.isalnum, old[k])) >= _LEAST_SOUGHT} - in_place
            if lines and old[lines[0]] not in in_place:
                sought = sorted(long, key=lambda line: (-len(line), line))[:_MOST_SOUGHT]
                yield StrandedEdit([k + 1 for k in lines], sought, in_place)


def _new_number(view: View, number: int, spans: Sequence[Span], target: Lines) -> int | None:
    """Of an old line, if some spans carry two thirds of it to one place."""
    start, end, text = view.past_lines.start_of(number), view.past_lines.end_of(number), view.past_lines.text
    parts = [(max(span.past_start, start), min(span.past_end, end), span) for span in spans]
    parts = [part for part in parts if text[part[0] : max(part[:2])].strip()]
    carried = sum(len(without_blanks(text[first:after])) for first, after, _ in parts)
    if 3 * carried < 2 * len(without_blanks(text[start:end])):
        return None
    first, _, span = parts[0]
    return target.number_at(span.final_start + first - span.past_start + text[first:end].index(text[first:end].strip()))


def _new_place(view: View, edit: StrandedEdit) -> NewPlace | None:
    """Over half of its lines must have gone there."""
    long = (span for span in view.spans if span.kind == "kept" and span.past_end - span.past_start >= _LEAST_KEPT)
    ways = [(one.target, [span for span in one.spans if span.kind == "moved"]) for one in view.departures]
    is_unique = view.past_lines.texts.count(view.past_lines.texts[edit.lines[0] - 1]) == 1
    for target, spans in [*ways, (view.final_lines, list(long) if is_unique and view.kind != "generated" else [])]:
        numbers = {line: found for line in edit.lines if (found := _new_number(view, line, spans, target))}
        if 2 * len(numbers) > len(edit.lines):
            line, number = next(iter(numbers.items()))
            text = target.texts[number - target.first_number].strip()
            if target is not view.final_lines or text not in edit.in_place:
                return NewPlace(line, target.path or "", number, text)
    return None


def new_places(files: Sequence[FileChange], edits: Sequence[StrandedEdit], how: ComparisonOptions) -> list[NewPlace]:
    """For those of the edits of the first file that have one. The files go from the ancestor to the other side."""
    view = compare_change(Change(files), ComparisonOptions(how.B, how.S, patience=how.patience)).files[0].hunks[0]
    return [place for edit in edits if (place := _new_place(view, edit))]
