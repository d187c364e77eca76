"""The view of two lists. Each item is compared as a line, and places count items."""

from collections.abc import Hashable, Iterator
from itertools import chain
from typing import Any

from ..text.lines import Lines
from .hunks import compare_pairs
from .view import ComparisonOptions, Move, Span, View, in_one_case, without_blanks


def _labels(items: Iterator[Hashable], how: ComparisonOptions) -> dict[Hashable, str]:
    """A line for each kind of item. Two have the same line only if they differ in what is ignored."""
    labels, owners = dict[Hashable, str](), dict[str, Hashable]()
    for item in dict.fromkeys(items):
        key = without_blanks(item) if how.ignore_space and isinstance(item, str) else item
        key = in_one_case(key) if how.ignore_case and isinstance(key, str) else key
        text = key.removesuffix("\n") if isinstance(key, str) else repr(key)
        label = text if text.replace("\t", "").isprintable() and text.strip() else repr(text)
        while (owner := owners.setdefault(label, key)) is not key and owner != key:
            label = f"{label} #{len(labels)}"
        labels[item] = label
    return labels


def _whole_lines(span: Span, past: Lines, final: Lines) -> Span | None:
    """Of shared text, the lines that lie whole in it, as numbers from 0."""
    first, end = final.number_at(span.final_start), final.number_at(span.final_end)
    shift = past.number_at(span.past_start) - first
    first += not (final.starts_line(span.final_start) and past.starts_line(span.past_start))
    end += final.ends_line(span.final_end) and past.ends_line(span.past_end) and not final.starts_line(span.final_end)
    return Span(span.kind, first + shift - 1, end + shift - 1, first - 1, end - 1, span.move) if first < end else None


def _spans(shared: list[Span], past_length: int, final_length: int) -> Iterator[Span]:
    """With the items between them as deleted and inserted."""
    is_used, place, column = bytearray(past_length), 0, 0
    for span in (span for span in shared if span.kind != "copied"):
        is_used[span.past_start : span.past_end] = b"\1" * (span.past_end - span.past_start)
    for span in *shared, Span("kept", past_length, past_length, final_length, final_length):
        while span.kind == "kept" and (start := is_used.find(0, place, span.past_start)) >= 0:
            place = end if (end := is_used.find(1, start, span.past_start)) >= 0 else span.past_start
            yield Span("deleted", start, place, column, column)
        if column < span.final_start:
            yield Span("inserted", place, place, column, span.final_start)
        if span.final_start < span.final_end:
            yield span
        place, column = span.past_end if span.kind == "kept" else place, span.final_end


class ItemView(View):
    """It has what the docs give a `View`. `lines` is the view that is drawn."""

    def __init__(self, past: Any, final: Any, how: ComparisonOptions) -> None:
        labels = _labels(chain(past, final), how)
        old, new = (Lines("".join([f"{labels[item]}\n" for item in side])) for side in (past, final))
        (self.lines,) = compare_pairs([(old, new)], ComparisonOptions(how.B, how.S, kind="code"))
        own = (_whole_lines(span, old, new) for span in self.lines.spans if span.kind not in ("inserted", "deleted"))
        super().__init__(old, new, "code", self.lines.how, list(_spans(list(filter(None, own)), len(past), len(final))))
        self.past, self.final, self.over_budget, self.moves = past, final, self.lines.over_budget, []
        for kind, start, end, column, column_end, number in self.lines.moves:
            numbers = old.number_at(start), old.number_at(end), new.number_at(column), new.number_at(column_end)
            self.moves.append(Move._make((kind, *(line - 1 for line in numbers), number)))
