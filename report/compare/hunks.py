"""Make the views of several pairs of texts at once, so that text can move from one pair to another."""

from collections.abc import Iterator, Sequence
from functools import partial
from heapq import merge
from itertools import repeat
from operator import attrgetter
from typing import Literal

from ..text.lines import Lines
from ..text.matches import Extent, Match, final_range, past_range
from .comparison import Comparison, JoinedHunk, Passage
from .ignoring import placed, with_amount_of_blanks_ignored, with_blanks_ignored, with_own_case, with_own_line_ends
from .line_pairs import line_pairs, with_line_end
from .stages import compare_in_stages
from .view import ComparisonOptions, Kind, Move, MovedText, Span, View

_Numbered = tuple[Extent, MovedText]  # a move, with its extent in the joined texts


def _uncovered(start: int, end: int, covered: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """The parts of a range that no move covers. `covered` is in falling order, and loses those that lie in it."""
    while covered and covered[-1][1] <= end:
        move_start, move_end = covered.pop()
        if start < move_start:
            yield start, move_start
        start = move_end
    if start < end:
        yield start, end


def _spans(
    kind: Kind,
    matches: Sequence[Match],
    extent: Extent,
    number: int | None,
    left: list[tuple[int, int]],
    arrived: list[tuple[int, int]],
) -> list[Span]:
    """The matches, and what their gaps delete and insert, apart from the text that left and that arrived."""
    spans, place, column = [], extent.past_start, extent.final_start
    for next_place, next_column, length in [*matches, (extent.past_end, extent.final_end, 0)]:
        # What a copy leaves out is still there at its source.
        if place < next_place and kind != "copied":
            for start, end in _uncovered(place, next_place, left) if left else [(place, next_place)]:
                spans.append(Span("deleted", start, end, column, column, number))
        if column < next_column:
            for start, end in _uncovered(column, next_column, arrived) if arrived else [(column, next_column)]:
                spans.append(Span("inserted", next_place, next_place, start, end, number))
        place, column = next_place + length, next_column + length
        if length:
            spans.append(Span(kind, next_place, place, next_column, column, number))
    return spans


def _with_separators_moved(spans: list[Span], moves: Sequence[Extent], past: str, final: str) -> list[Span]:
    """The blanks that follow a passage at one end of a move often come before it at the other. That is no edit."""
    deleted: dict[int, int] = {}  # by each of its ends, a blank span's index
    inserted: dict[int, int] = {}
    for k, span in enumerate(spans):
        if span.kind == "deleted" and past[span.past_start : span.past_end].isspace():
            deleted[span.past_start] = deleted[span.past_end] = k
        elif span.kind == "inserted" and final[span.final_start : span.final_end].isspace():
            inserted[span.final_start] = inserted[span.final_end] = k
    gone = set()
    for move in moves if deleted and inserted else []:
        for out in (deleted[place] for place in past_range(move) if place in deleted):
            for into in (inserted[place] for place in final_range(move) if place in inserted):
                old, new = past_range(spans[out]), final_range(spans[into])
                if out not in gone and spans[into].kind == "inserted" and past[slice(*old)] == final[slice(*new)]:
                    spans[into] = Span("moved", *old, *new)
                    gone.add(out)
    return [span for k, span in enumerate(spans) if k not in gone]


def _shifted(spans: list[Span], past: int, final: int) -> list[Span]:
    return [
        tuple.__new__(Span, (kind, start - past, end - past, column - final, column_end - final, move, ignored))
        for kind, start, end, column, column_end, move, ignored in spans
    ]


def _own_spans(comparison: Comparison, spans: list[Span], source: JoinedHunk, target: JoinedHunk) -> list[Span]:
    """Spans of the joined texts, as spans of the texts of two hunks."""
    past, final, how = source.past, target.final, comparison.how
    if how.ignores_blanks:
        ignoring = with_blanks_ignored if how.ignore_space else with_amount_of_blanks_ignored
        spans = ignoring(spans, comparison.past.text, comparison.final.text)
    if source.extent.past_start or target.extent.final_start:
        spans = _shifted(spans, source.extent.past_start, target.extent.final_start)
    if how.ignore_case:
        spans = [own for span in spans for own in with_own_case(span, past.plain, final.plain)]
    if past.has_cr or final.has_cr:
        spans = [own for span in spans for own in with_own_line_ends(span, past, final)]
    return spans


def _own_extent(extent: Extent, source: JoinedHunk, target: JoinedHunk) -> Extent:
    old, new = source.extent.past_start, target.extent.final_start
    return placed(Extent(extent[0] - old, extent[1] - old, extent[2] - new, extent[3] - new), source.past, target.final)


def _in_final_order(outside: list[Span], inside: Sequence[list[Span]]) -> list[Span]:
    """Put the spans of each move among the others. A deletion comes before whatever starts where it stands."""
    groups = merge(zip(outside), inside, key=lambda own: own[0].final_start)
    return [span for own in groups for span in own] if inside else outside


def _moved_text(comparison: Comparison, kind: Literal["moved", "copied"], passage: Passage, number: int) -> MovedText:
    source, target = comparison.hunks_of(passage.extent)
    return MovedText(
        Move(kind, *_own_extent(passage.extent, source, target), number),
        _own_spans(comparison, _spans(kind, passage.matches, passage.extent, number, [], []), source, target),
        line_pairs(comparison, passage.pairs, source, target),
        source.past,
        target.final,
        source.file != target.file,
    )


def _view(comparison: Comparison, hunk: JoinedHunk, kept: list[Passage], moves: list[_Numbered]) -> View:
    """`moves` are those with an end in the hunk, in the order of their numbers."""
    arrived = [(extent, moved) for extent, moved in moves if moved.target is hunk.final]
    left = [(extent, moved) for extent, moved in moves if moved.source is hunk.past and moved.move.kind == "moved"]
    gone, come = sorted(past_range(extent) for extent, _ in left), [final_range(extent) for extent, _ in arrived]
    spans = _spans("kept", [match for one in kept for match in one.matches], hunk.extent, None, gone[::-1], come[::-1])
    if within := [extent for extent, moved in left if moved.target is hunk.final and hunk.file in comparison.by_words]:
        spans = _with_separators_moved(spans, within, comparison.past.text, comparison.final.text)
    spans = _in_final_order(_own_spans(comparison, spans, hunk, hunk), [moved.spans for _, moved in arrived])
    pairs = line_pairs(comparison, (pair for one in kept for pair in one.pairs), hunk, hunk)
    view = View(hunk.past, hunk.final, hunk.kind, comparison.how, spans)
    view.pairs = pairs if comparison.how.ignores_blanks else with_line_end(pairs, hunk)
    view.arrivals, view.departures = [moved for _, moved in arrived], [moved for _, moved in left]
    budget = comparison.budget if (by_words := hunk.file in comparison.by_words) else comparison.line_budget
    is_cut_short = budget.has_refused or (hunk.kind == "prose" and not by_words)
    view.over_budget = "words" if hunk.budget.has_refused else "moves" if is_cut_short else None
    return view


def compare_pairs(pairs: Sequence[tuple[Lines, Lines]], how: ComparisonOptions, first_number: int = 1) -> list[View]:
    """The moves are numbered in the order of their arrival."""
    comparison = Comparison(pairs, how)
    found, kept, moves = (
        compare_in_stages(comparison),
        [list[Passage]() for _ in pairs],
        [list[_Numbered]() for _ in pairs],
    )
    for passage in sorted(found.kept, key=attrgetter("extent")):
        kept[comparison.ends_of(passage.extent)[1]].append(passage)
    passages = sorted(
        [*zip(found.moves, repeat(False)), *zip(found.copies, repeat(True))], key=lambda one: one[0].extent.final_start
    )
    for number, (passage, is_copy) in enumerate(passages, first_number):
        moved = _moved_text(comparison, "copied" if is_copy else "moved", passage, number)
        for k in set(comparison.ends_of(passage.extent)):
            moves[k].append((passage.extent, moved))
    return list(map(partial(_view, comparison), comparison.hunks, kept, moves))
