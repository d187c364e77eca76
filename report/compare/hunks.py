"""Compare several pairs of texts at once, so that text can move from one pair to another."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby
from operator import itemgetter
from typing import Literal

from ..text.kinds import kind_of
from ..text.lines import Lines
from ..text.matches import Extent, Match, extent_of, final_range, past_range
from .ignoring import placed, with_amount_of_blanks_ignored, with_blanks_ignored, with_own_case, with_own_line_ends
from .pairing import Comparison, ComparisonOptions, Pairing, Passage
from .prose.passes import pair_up
from .spans import Departure, HunkView, Kind, Move, OverBudget, Span, in_one_case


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


def _with_separators_moved(spans: list[Span], moves: Sequence[Move], past: str, final: str) -> list[Span]:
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
        for out in (deleted[place] for place in past_range(move) if place in deleted and move.kind == "moved"):
            for into in (inserted[place] for place in final_range(move) if place in inserted):
                old, new = past_range(spans[out]), final_range(spans[into])
                if out not in gone and spans[into].kind == "inserted" and past[slice(*old)] == final[slice(*new)]:
                    spans[into] = Span("moved", *old, *new)
                    gone.add(out)
    return [span for k, span in enumerate(spans) if k not in gone]


def _shifted(spans: list[Span], past: int, final: int) -> list[Span]:
    return [
        Span(kind, past_start - past, past_end - past, final_start - final, final_end - final, move, ignored)
        for kind, past_start, past_end, final_start, final_end, move, ignored in spans
    ]


class _Joined:
    """The pairs as one pair of texts, with a line end between two. They are compared with LF for every line end."""

    def __init__(self, pairs: Sequence[tuple[Lines, Lines]], how: ComparisonOptions) -> None:
        self._pairs, self._how = pairs, how
        plain = ["\n".join(lines.plain for lines in side) for side in zip(*pairs, strict=True)]
        self.past, self.final = map(in_one_case, plain) if how.ignore_case else plain
        old, new = ([0, *accumulate(len(lines.plain) + 1 for lines in side)] for side in zip(*pairs, strict=True))
        self.extents = [Extent(old[k], old[k + 1] - 1, new[k], new[k + 1] - 1) for k in range(len(pairs))]

    def source_of(self, move: Move) -> int:
        return bisect_right(self.extents, move.past_start, key=lambda extent: extent.past_start) - 1

    def target_of(self, move: Move) -> int:
        return bisect_right(self.extents, move.final_start, key=lambda extent: extent.final_start) - 1

    def own_spans(self, spans: list[Span], source: int, target: int) -> list[Span]:
        """As spans of the texts of two of the pairs."""
        past, final = self._pairs[source][0], self._pairs[target][1]
        if self._how.ignore_space:
            spans = with_blanks_ignored(spans, self.past, self.final)
        elif self._how.ignore_space_change:
            spans = with_amount_of_blanks_ignored(spans, self.past, self.final)
        if source or target:
            spans = _shifted(spans, self.extents[source].past_start, self.extents[target].final_start)
        if self._how.ignore_case:
            spans = [own for span in spans for own in with_own_case(span, past.plain, final.plain)]
        if past.has_cr or final.has_cr:
            spans = [own for span in spans for own in with_own_line_ends(span, past, final)]
        return spans

    def own_move(self, move: Move, source: int, target: int) -> Move:
        past, final = self._pairs[source][0], self._pairs[target][1]
        if source or target:
            old, new = self.extents[source].past_start, self.extents[target].final_start
            move = Move(
                move.kind,
                move.past_start - old,
                move.past_end - old,
                move.final_start - new,
                move.final_end - new,
                move.number,
            )
        return Move(move.kind, *placed(move, past, final), move.number) if past.has_cr or final.has_cr else move


def _numbered(pairing: Pairing, first: int) -> list[tuple[Move, Passage]]:
    passages: list[tuple[int, Literal["moved", "copied"], Passage]] = [
        (passage.extent.final_start, "moved", passage) for passage in pairing.moves
    ]
    passages += [(passage.extent.final_start, "copied", passage) for passage in pairing.copies]
    passages.sort(key=itemgetter(0))
    return [(Move(kind, *passage.extent, number), passage) for number, (_, kind, passage) in enumerate(passages, first)]


def _in_final_order(outside: list[Span], inside: Sequence[list[Span]]) -> list[Span]:
    """Put the spans of each move among the others. A deletion comes before whatever starts where it stands."""
    spans: list[Span] = []
    done = 0
    for own in inside:
        start = done
        while done < len(outside) and outside[done].final_start <= own[0].final_start:
            done += 1
        spans += outside[start:done] + own
    return spans + outside[done:]


def _comparison(pairs: Sequence[tuple[Lines, Lines]], joined: _Joined, how: ComparisonOptions) -> Comparison:
    files = [list(hunks) for _, hunks in groupby(range(len(pairs)), lambda k: (pairs[k][0].path, pairs[k][1].path))]
    kinds = [how.kind or kind_of([side for k in file for side in pairs[k][::-1]]) for file in files]
    return Comparison(joined.past, joined.final, [[joined.extents[k] for k in file] for file in files], kinds, how)


def _over_budget(comparison: Comparison, k: int) -> OverBudget | None:
    return "words" if comparison.word_budgets[k].has_refused else "moves" if comparison.budget.has_refused else None


def compare_pairs(
    pairs: Sequence[tuple[Lines, Lines]], how: ComparisonOptions, first_number: int = 1
) -> list[HunkView]:
    """The moves are numbered in the order of their arrival."""
    joined = _Joined(pairs, how)
    pairing = pair_up(comparison := _comparison(pairs, joined, how))
    views = [HunkView(*pair, [], [], {}, [], [], how.ignore_space, how.ignore_case) for pair in pairs]
    for k, view in enumerate(views):
        view.kind, view.over_budget = comparison.kind_of(joined.extents[k]), _over_budget(comparison, k)
        view.ignore_space_change = how.ignore_space_change
    left: list[list[tuple[int, int]]] = [[] for _ in pairs]
    arrived: list[list[tuple[Move, list[Span]]]] = [[] for _ in pairs]
    for move, passage in _numbered(pairing, first_number):
        source, target = (joined.source_of(move), joined.target_of(move)) if len(pairs) > 1 else (0, 0)
        spans = joined.own_spans(
            _spans(move.kind, passage.matches, passage.extent, move.number, [], []), source, target
        )
        views[target].moves.append(own := joined.own_move(move, source, target))
        arrived[target].append((move, spans))
        if source != target:
            views[target].sources[move.number] = views[source].past
        if move.kind == "moved":
            left[source].append(past_range(move))
            if source != target:
                views[source].departures.append(Departure(own, spans, views[target].final))
    for k, (view, extent) in enumerate(zip(views, joined.extents, strict=True)):
        first, last = (
            bisect_left(pairing.settled, place, key=lambda match: match.column) for place in final_range(extent)
        )
        moves = [move for move, _ in arrived[k]]
        outside = _spans(
            "kept",
            pairing.settled[first:last],
            extent,
            None,
            sorted(left[k], reverse=True),
            list(map(final_range, moves[::-1])),
        )
        if own_moves := [move for move in moves if move.number not in view.sources]:
            outside = _with_separators_moved(outside, own_moves, joined.past, joined.final)
        view.spans.extend(_in_final_order(joined.own_spans(outside, k, k), [spans for _, spans in arrived[k]]))
    for lines in pairing.reordered:
        k = joined.target_of(whole := Move("moved", *lines.extent, 0))
        views[k].reordered.append(extent_of(joined.own_move(whole, k, k)))
    return views
