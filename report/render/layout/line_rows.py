"""Turn the pairs of a view into rows. Each row is a line of one version, or in the layout `words` of both."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, zip_longest

from ...compare.view import LinePair, MovedText, Span, View
from ...text.lines import Lines
from ...text.matches import final_range, past_range
from .blanks import pairs_of_single_lines, retabbing
from .captions import counted
from .display_text import TAB_STOP
from .marked_lines import EDITS, LINE_END, Line, MarkedText, Role, Row, label_line, move_label
from .marked_side import CLOSING, DEPARTED, OPENING, Mark, MarkedSide
from .options import Layout

# This many lines in a row that were only reindented get one row each. For fewer, the old rows show how far they went.
_LEAST_REINDENTED = 4
# A longer line is a paragraph, which reads better once, with its edits in place, even if it was split or joined.
_LONGEST_SHORT_LINE = 120
_AROUND_DROPPED: tuple[Role, ...] = "left", "deleted", "left"


def _edits(spans: Iterable[Span], is_new: bool) -> Iterator[Mark]:
    for kind, start, end, column, column_end, move, ignored in spans:
        if kind == EDITS[is_new] and not ignored:
            yield (column, column_end, kind, "new", move) if is_new else (start, end, kind, "old", move)
        elif kind == "moved" and move is None:  # the blanks beside a move
            yield (column, column_end, "moved", "moved", None) if is_new else (start, end, "left", "left", None)


def _arriving(moved: MovedText) -> Iterator[Mark]:
    for span in (span for span in moved.spans if span.kind != "deleted"):
        role = "inserted" if span.kind == "inserted" and not span.ignored else moved.move.kind
        yield *final_range(span), role, moved.move.kind, span.move


def _leaving(moved: MovedText, layout: Layout) -> Iterator[Mark]:
    """In one column its edits are shown where it arrives, and here only a line that it dropped is deleted."""
    paired = {number for pair in moved.pairs for number in range(pair.past_start, pair.past_end)}
    for span in (span for span in moved.spans if span.kind != "inserted"):
        (start, end), source = past_range(span), moved.source
        bounds = [start, end, end, end]  # what lies between the middle two is deleted
        if span.kind == "deleted" and not span.ignored:
            lines = range(source.number_at(start), source.number_at(end - 1) + 1)
            if dropped := [number for number in lines if layout.side_by_side or number not in paired]:
                bounds[1:3] = max(start, source.start_of(dropped[0])), min(end, source.start_of(dropped[-1] + 1))
        parts = zip(pairwise(bounds), _AROUND_DROPPED, strict=True)
        yield from ((start, end, role, "left", span.move) for (start, end), role in parts if start < end)


def _texts(lines: Lines, start: int, end: int) -> list[str]:
    return lines.texts[start - lines.first_number : end - lines.first_number]


def _reindenting(pair: LinePair, view: View) -> str:
    """Its label, which says how far the lines went if that is the same for all."""
    lines = zip(_texts(view.past_lines, *pair[1:3]), _texts(view.final_lines, *pair[3:]), strict=True)
    shifts = [len(new.expandtabs(TAB_STOP)) - len(old.expandtabs(TAB_STOP)) for old, new in lines if old != new]
    how_far = f", {abs(shifts[0])} to the {'right' if shifts[0] > 0 else 'left'}"
    return f"{counted(len(shifts), 'line')} reindented" + (how_far if len(set(shifts)) == 1 and shifts[0] else "")


class _RowMaker:
    def __init__(self, view: View, layout: Layout) -> None:
        self._view, self._layout, own = view, layout, [span for span in view.spans if span.move is None]
        old = [*_edits(own, False), *(mark for moved in view.departures for mark in _leaving(moved, layout))]
        new = [*_edits(own, True), *(mark for moved in view.arrivals for mark in _arriving(moved))]
        self._old, self._new = (
            MarkedSide(lines, is_new, marks, [*(pair for moved in moves for pair in moved.pairs), *view.pairs], layout)
            for lines, is_new, marks, moves in (
                (view.past_lines, False, old, view.departures),
                (view.final_lines, True, new, view.arrivals),
            )
        )
        for i, j, old_text, new_text in pairs_of_single_lines(view):
            has_same_words = old_text.strip() == new_text.strip()  # if not, the eye should go to the old row's words
            if retabbing(old_text, new_text):
                self._new.retabbed.add(j)
                self._old.retabbed.update([i] if has_same_words else [])
            if has_same_words:
                self._old.trimmed.add(i)
        # For each side by line, the rows that go before it. A line that is a key is never folded.
        self._before: tuple[dict[int, list[Line]], ...] = defaultdict(list), defaultdict(list)
        self.merged: dict[int, int | None] = {}  # by a new line that has both versions, the old number to show
        for is_new, moves in (False, view.departures), (True, view.arrivals):
            for moved in view.labelled(moves):
                self._add_label(moved, is_new)
        for moved in (moved for moved in view.arrivals if not layout.side_by_side and moved.is_edited):
            self._add_old_rows(moved)
        self._merge(self._old, view.pairs, [span for span in own if span.kind == "kept"])

    def _add_label(self, moved: MovedText, is_new: bool) -> None:
        """A move within a line of prose has it there, and so has one that left from among the lines of a pair."""
        side, (start, end) = (self._new, final_range(moved.move)) if is_new else (self._old, past_range(moved.move))
        lines, label, number = side.lines, move_label(moved, is_new), moved.move.number
        is_whole = lines.starts_line(start) and (lines.starts_line(end) or lines.ends_line(end))
        is_paired = not is_new and side.pairs.get(lines.number_at(start)) not in (None, *moved.pairs[:1])
        if self._layout.edits == "lines" or (is_whole and not is_paired):
            self._before[is_new][lines.number_at(start)].append(label_line(label, number))
            self._before[is_new].setdefault(lines.number_at(end - 1), [])
        else:
            side.put(start, OPENING, MarkedText(f"⟦{label}:", "label", number))
            side.put(min(end, lines.end_of(lines.number_at(end - 1))), CLOSING, MarkedText("⟧", "label", number))

    def _merge(self, old: MarkedSide, pairs: Sequence[LinePair], kept: Sequence[Span]) -> set[int]:
        """In the layout `words`, put what the old lines of a pair lost into its new ones. Returns those old lines."""
        new, merged, ends = self._new.lines, set[int](), [span.past_end for span in kept]
        for pair in pairs if self._layout.edits == "words" and not self._layout.side_by_side else ():
            texts = _texts(old.lines, *pair[1:3]) if pair.kind in ("edited", "rewrapped", "reindented") else []
            is_simple = pair.size == 2 or pair.kind == "reindented"
            has_merged_move = not self.merged.keys().isdisjoint(range(*pair[3:]) if texts else ())
            if texts and (is_simple or has_merged_move or max(map(len, texts)) > _LONGEST_SHORT_LINE):
                olds, first, last = range(*pair[1:3]), new.start_of(pair.final_start), new.end_of(pair.final_end - 1)
                self.merged |= zip_longest(
                    range(*pair[3:]), olds[: pair.final_end - pair.final_start] if old is self._old else ()
                )
                merged.update(olds)
                for number, (at, _, piece, _, has_end) in ((k, one) for k in olds for one in old.placed_in(k)):
                    k = bisect_right(ends, old.lines.start_of(number) + at)
                    text = piece.text + LINE_END * (has_end and number < olds[-1])
                    self._new.put(
                        min(max(kept[k - 1].final_end if k else 0, first), last), DEPARTED, piece._replace(text=text)
                    )
        return merged

    def _add_old_rows(self, moved: MovedText) -> None:
        """Those that lost more than their indentation go before the run of edited lines that they became."""
        source, final, before = moved.source, moved.target, self._before[True]
        marks = list(_edits(moved.spans, False))
        side, kept = (
            MarkedSide(source, False, marks, moved.pairs, self._layout),
            [span for span in moved.spans if span.kind == moved.move.kind],
        )
        start = reached = final.number_at(moved.move.final_start)
        for number in sorted(side.placed.keys() - self._merge(side, moved.pairs, kept)):
            k, pair = (
                bisect_right(kept, source.start_of(number), key=lambda span: span.past_end),
                side.pairs.get(number),
            )
            target = (
                pair.final_start
                if pair
                else final.number_at(
                    min([span.final_start for span in kept[k : k + 1]], default=moved.move.final_end - 1)
                )
            )
            for line in range(reached, target):
                is_edited = (line in before and line > start) or any(
                    one.piece.role == "inserted" for one in self._new.placed[line]
                )
                start = start if is_edited and line not in self.merged else line + 1
            row, reached = side.changed(number), max(reached, target)
            before.setdefault(target, [])
            if pair is None or (pair.kind != "reindented" and any(piece.role == "deleted" for piece in row.pieces)):
                row.is_displaced = True
                before[start].append(row)

    def _rows(self, is_new: bool, start: int, end: int) -> list[Line]:
        side, before, rows = self._new if is_new else self._old, self._before[is_new], list[Line]()
        how = self._view.how
        for number in range(start, end):
            is_unmarked = how.ignores_blanks and number not in side.placed and number not in side.pairs
            if is_unmarked or number in self._view.only_moved[is_new]:
                rows += [side.unchanged(number)] if is_new or self._layout.side_by_side else []
                continue
            row = side.changed(number, is_merged := is_new and number in self.merged)
            row.past_number, row.notable = (
                self.merged[number] if is_merged else row.past_number,
                row.notable or number in before,
            )
            rows += before.get(number, ())
            if not (how.ignore_moves and row.sign == "<") or any(piece.role == "deleted" for piece in row.pieces):
                rows.append(row)
        return rows

    def changed(self, lines: Sequence[int], is_old_unended: bool | None = None) -> Iterable[Row]:
        old, new = self._rows(False, *lines[:2]), self._rows(True, *lines[2:])
        if is_old_unended is not None:
            (old if is_old_unended else new).append(label_line("no line end", None))
        return zip_longest(old, new) if self._layout.side_by_side else zip(old + new)

    def rows_of(self, pair: LinePair) -> Iterable[Row]:
        if pair.kind in ("same", "reordered"):
            return self._same(pair) if pair.kind == "same" else self._reordered(pair)
        if self._layout.side_by_side:
            rows = list(self.changed(pair[1:]))
            for line in (line for row in rows for line in row if line and line.sign in "-+"):
                line.sign = "~"
            return rows
        if pair.final_start in self.merged:
            return zip(self._rows(True, *pair[3:]))
        self.merged |= zip(range(*pair[3:]), range(*pair[1:3]), strict=True)
        return zip([label_line(_reindenting(pair, self._view), None), *self._rows(True, *pair[3:])])

    def _same(self, pair: LinePair) -> Iterator[Row]:
        """Where blanks are ignored, one side may have more lines."""
        (_, start, end, column, column_end), has_two = pair, self._layout.side_by_side
        hidden = self._layout.hidden_of(end - start if end - start == column_end - column else 0)
        count = max(end - start, column_end - column) if has_two else column_end - column
        for k in (*range(min(hidden.start, count)), *range(hidden.stop, count)):
            if new := self._new.unchanged(column + k) if column + k < column_end else None:
                new.past_number, new.count = (
                    start + k if start + k < end else None,
                    1 + len(hidden) * (k == hidden.stop),
                )
            yield (self._old.unchanged(start + k) if start + k < end else None, new) if has_two else (new,)

    def _reordered(self, pair: LinePair) -> Iterable[Row]:
        """Only the lines with edits stand out. In one column, the others are shown only in their new order."""
        old, new = self._rows(False, *pair[1:3]), self._rows(True, *pair[3:])
        for row in (row for row in (*old, *new) if not row.is_displaced and not row.is_all_edited):
            is_edited = any(piece.role in EDITS for piece in row.pieces)
            row.sign, row.move = row.sign if is_edited else ">" if row.final_number else "<", None
            row.notable = is_edited or row.final_number in self._before[True]
            row.pieces = [piece._replace(move=None) for piece in row.pieces]
        label = label_line(f"{counted(pair.final_end - pair.final_start, 'line')} reordered", None)
        if self._layout.side_by_side:
            return [(label, label), *zip_longest(old, new)]
        return zip([label, *(row for row in old if row.notable), *new])


def line_rows(view: View, layout: Layout) -> list[Row]:
    """In one column, the old rows of a run of changed lines come before its new rows."""
    maker, past, final, rows = _RowMaker(view, layout), view.past_lines, view.final_lines, list[Row]()
    i, j, rewrapped = past.first_number, final.first_number, 0
    for pair in (*view.pairs, LinePair("same", past.end_number, past.end_number, final.end_number, final.end_number)):
        is_long = pair.kind == "reindented" and pair.final_end - pair.final_start >= _LEAST_REINDENTED
        if not (
            layout.side_by_side
            or is_long
            or pair.final_start in maker.merged
            or pair.kind in ("same", "reordered", "unended")
        ):
            rewrapped += pair.size if pair.kind == "rewrapped" else 0
            continue
        if 0 < rewrapped == pair.past_start - i + pair.final_start - j:
            rows.append((label_line("only line breaks changed", None),))
        if pair.kind == "unended":
            rows += maker.changed((i, pair.past_end, j, pair.final_end), final.plain.endswith("\n"))
        else:
            rows += *maker.changed((i, pair.past_start, j, pair.final_start)), *maker.rows_of(pair)
        i, j, rewrapped = pair.past_end, pair.final_end, 0
    return rows
