"""The lines that were really edited, in their place or inside a move. Those that only moved are not among them."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ...compare.view import LinePair, MovedText, Span, View
from ...text.lines import Lines
from ...text.matches import final_range, past_range


class EditedLines(NamedTuple):
    """Some old lines and the new ones in their place, by their numbers. Either may be none."""

    before: int  # the new line that they stand before, or start at
    source: Lines
    old: list[int]
    new: list[int]
    moved: MovedText | None = None  # that they lie in


def _touched(spans: Iterable[Span], lines: Lines, is_new: bool, with_blanks: bool) -> set[int]:
    """Without `with_blanks`, an edit of blanks counts only if it is a whole line."""
    touched = set[int]()
    for span in (span for span in spans if span.kind == ("inserted" if is_new else "deleted") and not span.ignored):
        start, end = final_range(span) if is_new else past_range(span)
        is_line = lines.starts_line(start) and lines.starts_line(end)
        if with_blanks or is_line or not lines.text[start:end].isspace():
            touched.update(lines.numbers_in(start, end))
    return touched


def _in_order(
    old: set[int], new: set[int], pairs: Sequence[LinePair], source: Lines, first: int
) -> Iterator[EditedLines]:
    """Of the lines that have an edit, with their partners. `first` is the new line that they start from."""
    olds, news = sorted(old, reverse=True), sorted(new, reverse=True)

    def below(numbers: list[int], end: float) -> list[int]:
        taken = []
        while numbers and numbers[-1] < end:
            taken.append(numbers.pop())
        return taken

    for pair in pairs:
        yield EditedLines(first, source, below(olds, pair.past_start), below(news, pair.final_start))
        own = below(olds, pair.past_end), below(news, pair.final_end)
        if any(own) and pair.kind != "reordered":
            own = [*range(*pair[1:3])], [*range(*pair[3:])]
        yield EditedLines(pair.final_start, source, *own)
        first = pair.final_end
    yield EditedLines(first, source, olds[::-1], news[::-1])


def edited_lines(view: View) -> list[EditedLines]:
    """In the order of the new version. A copy is new text. The edits of a move are given where it arrives."""
    past, final, own = view.past_lines, view.final_lines, [span for span in view.spans if span.move is None]
    copies = [one.move for one in view.arrivals if one.move.kind == "copied"]
    own += (Span("inserted", 0, 0, *final_range(copy)) for copy in copies)
    has_sentences = view.kind == "prose" and bool(view.arrivals or view.departures)  # blanks change around those
    old, new = (
        _touched(own, lines, is_new, not has_sentences) - view.only_moved[is_new]
        for lines, is_new in ((past, False), (final, True))
    )
    edits = list(_in_order(old, new, view.pairs, past, final.first_number))
    for moved in (one for one in view.arrivals if one.move.kind == "moved" and one.move.number not in view.left_out):
        old, new = _touched(moved.spans, moved.source, False, False), _touched(moved.spans, final, True, False)
        inside = _in_order(old, new, moved.pairs, moved.source, final.number_at(moved.move.final_start))
        edits += (edit._replace(moved=moved) for edit in inside)
    edits = [edit._replace(before=edit.new[0]) if edit.new else edit for edit in edits if edit.old or edit.new]
    return sorted(edits, key=lambda edit: edit.before)
