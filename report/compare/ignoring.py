"""Edits that are not marked: of the form of line ends, and on request of white space and of letter case."""

from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise

from ..text.characters import cluster_ends
from ..text.lines import Lines
from ..text.matches import Extent, HasExtent, final_range, past_range
from .view import Span, without_blanks


def with_blanks_ignored(spans: list[Span], past: str, final: str) -> list[Span]:
    for k, span in enumerate(spans):
        if span.kind in ("inserted", "deleted"):
            text = without_blanks(past[span.past_start : span.past_end] + final[span.final_start : span.final_end])
            before = spans[k - 1]
            if (
                k
                and (before.kind, span.kind) == ("deleted", "inserted")
                and without_blanks(past[before.past_start : before.past_end]) == text
            ):
                spans[k - 1], spans[k] = before._replace(ignored=True), span._replace(ignored=True)
            elif not text:
                spans[k] = span._replace(ignored=True)
    return spans


def _is_at_blanks(text: str, start: int, end: int) -> bool:
    return any(letter in " \t" for letter in text[max(start - 1, 0) : end + 1])


def with_amount_of_blanks_ignored(spans: list[Span], past: str, final: str) -> list[Span]:
    """As git's -b: blanks may go from the end of a line, or give way to others. Line ends count."""
    result = []
    for is_edit, group in groupby(spans, lambda span: span.kind in ("inserted", "deleted")):
        run = list(group)
        start, end, column, column_end = run[0].past_start, run[-1].past_end, run[0].final_start, run[-1].final_end
        if is_edit and not without_blanks(text := past[start:end] + final[column:column_end]):
            ends_line = past[end : end + 1] in "\n" and final[column_end : column_end + 1] in "\n"
            both_have_blanks = _is_at_blanks(past, start, end) and _is_at_blanks(final, column, column_end)
            if "\n" not in text and (ends_line or both_have_blanks):
                run = [span._replace(ignored=True) for span in run]
        result += run
    return result


def placed(plain: HasExtent, past: Lines, final: Lines) -> Extent:
    return Extent(
        past.place_of(plain.past_start),
        past.place_of(plain.past_end),
        final.place_of(plain.final_start),
        final.place_of(plain.final_end),
    )


def _with_ignored_edits(span: Span, edits: Iterable[Extent]) -> Iterator[Span]:
    """Cut a span of shared text where its two versions are not the same after all."""
    rest = Extent(*span[1:5])
    for old, old_end, new, new_end in edits:
        if rest.final_start < new:
            yield Span(span.kind, rest.past_start, old, rest.final_start, new, span.move)
        if span.kind != "copied":
            yield Span("deleted", old, old_end, new, new, span.move, ignored=True)
        yield Span("inserted", old_end, old_end, new, new_end, span.move, ignored=True)
        rest = rest._replace(past_start=old_end, final_start=new_end)
    if rest.final_start < rest.final_end:
        yield Span(span.kind, *rest, span.move)


def _needs_no_cut(span: Span, past: str, final: str) -> bool:
    return span.kind in ("inserted", "deleted") or past[slice(*past_range(span))] == final[slice(*final_range(span))]


def with_own_case(span: Span, past: str, final: str) -> Iterable[Span]:
    """A span of the texts in one letter case, as spans of the texts themselves."""
    if _needs_no_cut(span, past, final):
        return [span]
    start, shift, edits = span.final_start, span.past_start - span.final_start, []
    clusters = pairwise([start, *(start + end for end in cluster_ends(final[start : span.final_end]))])
    for differs, run in groupby(clusters, lambda one: final[one[0] : one[1]] != past[one[0] + shift : one[1] + shift]):
        if differs:
            places = [place for cluster in run for place in cluster]
            edits.append(Extent(places[0] + shift, places[-1] + shift, places[0], places[-1]))
    return _with_ignored_edits(span, edits)


def with_own_line_ends(span: Span, past: Lines, final: Lines) -> Iterable[Span]:
    """A span of the texts in which every line ends in LF, as spans of the texts themselves."""
    whole = Span(span.kind, *placed(span, past, final), span.move, span.ignored)
    if _needs_no_cut(whole, past.text, final.text):
        return [whole]
    shift = span.past_start - span.final_start
    ends = (
        placed(Extent(end + shift, end + shift + 1, end, end + 1), past, final)
        for end in final.plain_ends(*final_range(span))
    )
    return _with_ignored_edits(
        whole, (end for end in ends if past.text[slice(*past_range(end))] != final.text[slice(*final_range(end))])
    )
