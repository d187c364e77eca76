"""The passes for code and data, which a reader takes in line by line."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...text.kinds import LONGEST_CODE_LINE
from ...text.matches import Extent, Match, final_range, gaps, joined, past_range
from ..pairing import Comparison, Pairing, Passage, Stretch
from ..spans import without_blanks
from ..text_pair import TextPair
from ..words import Words
from .cleanup import with_lines_closed, with_short_lines

# A new line is an edit if it kept this part of its own weight, or the second part of its old lines'. If lower, a
# bracket or a name pairs unrelated lines. If higher, a line whose long argument was replaced is shown as all new.
_LEAST_OF_NEW, _LEAST_OF_OLD = 0.4, 0.55
_LEAST_LEFT_OF_OLD = 0.25  # the first figure for an old line, whose scraps mislead less
_LEAST_OF_SPLIT = 8  # with less, a bracket of a line that was split pairs it with a new one
_SHORT_WORD = 12  # a longer name says so much that a line with another is another line
_WORD, _NAME = re.compile(r"\w"), re.compile(r"[^\W\d]{2}")


def _line_around(words: Words, place: int) -> tuple[int, int]:
    """With its line end. Of a line that is too long, it is only a part, which is too long as well."""
    text, low, high = words.text, max(place - LONGEST_CODE_LINE - 1, 0), place + LONGEST_CODE_LINE + 1
    return text.rfind("\n", low, place) + 1 or low, text.find("\n", place, high) + 1 or min(high, len(text))


def _has_new_values(pair: TextPair, edits: Sequence[Extent], start: int, end: int) -> bool:
    """Such a line is an edit, though it kept little: it has one other word, or other numbers beside some name.

    The one word is short, or starts or ends as the old one did, or is a number or a digest.
    """
    if not all(map(pair.replaces_one_word, edits)):
        return False
    words = [pair.final.text[slice(*final_range(edit))] for edit in edits]
    are_numbers = all(any(map(str.isdigit, word)) for word in words)
    if len(edits) == 1:
        old, new = pair.past.text[slice(*past_range(edits[0]))], words[0]
        return are_numbers or len(new) <= _SHORT_WORD or old[:3] == new[:3] or old[-3:] == new[-3:]
    bounds = [start, *(place for edit in edits for place in final_range(edit)), end]
    return are_numbers and any(
        _NAME.search(pair.final.text, *kept) for kept in zip(bounds[::2], bounds[1::2], strict=True)
    )


def _is_stretched(pair: TextPair, edits: Sequence[Extent], start: int, end: int) -> bool:
    """Whether it is a line of brackets with an edit that reaches into other lines."""
    has_ends = any("\n" in pair.past.text[slice(*past_range(edit))] for edit in edits)
    return has_ends and not _WORD.search(pair.final.text, start, end)


def _mostly_new_lines(
    pair: TextPair, matches: Sequence[Match], extent: Extent, least: float
) -> Iterator[tuple[int, int]]:
    edits: dict[tuple[int, int], list[Extent]] = defaultdict(list)
    for gap in gaps(matches, extent):
        inserted_text = without_blanks(pair.final.text[gap.final_start : gap.final_end])
        if inserted_text and inserted_text != without_blanks(pair.past.text[gap.past_start : gap.past_end]):
            for line in {_line_around(pair.final, place) for place in (gap.final_start, gap.final_end - 1)}:
                edits[line].append(gap)
    for (start, end), own in sorted(edits.items()):
        inserted = sum(pair.final.weight(max(start, gap.final_start), min(end, gap.final_end)) for gap in own)
        if inserted < (whole := pair.final.weight(start, end)) and end - start <= LONGEST_CODE_LINE:
            is_mostly_new = inserted > (1 - least) * whole and not _has_new_values(pair, own, start, end)
            yield from [(start, end)] * (is_mostly_new or _is_stretched(pair, own, start, end))


def _are_scraps(pair: TextPair, parts: Sequence[Match], matches: Sequence[Match]) -> bool:
    """For all that a mostly new line kept. Words of an old line that was only split, and so lost nothing, are none."""
    worded = [part for part in parts if pair.weight(part)]
    places = (place for part in worded for place in (part.source_start, part.source_end - 1))
    old_lines = {_line_around(pair.past, place) for place in places}
    weight, old_weight = sum(map(pair.weight, worded)), sum(pair.past.weight(*line) for line in old_lines)
    if not any(_WORD.search(pair.final.text, part.column, part.column_end) for part in worded):
        return True
    if weight >= _LEAST_OF_OLD * old_weight:
        return False
    return weight < _LEAST_OF_SPLIT or sum(_kept_weight(pair, matches, *line) for line in old_lines) < old_weight


def _kept_weight(pair: TextPair, matches: Sequence[Match], start: int, end: int) -> int:
    """Of a range of the past version."""
    first = bisect_left(matches, start + 1, key=lambda match: match.source_end)
    last = bisect_left(matches, end, first, key=lambda match: match.source_start)
    return sum(pair.weight(match.cut_to(start, end, in_past=True)) for match in matches[first:last])


def _without_new_scraps(pair: TextPair, matches: list[Match], extent: Extent, least: float) -> list[Match]:
    result, done, column = list[Match](), 0, 0
    for start, end in _mostly_new_lines(pair, matches, extent, least):
        first = bisect_left(matches, start + 1, done, key=lambda match: match.column_end)
        last = bisect_left(matches, end, first, key=lambda match: match.column)
        if _are_scraps(pair, [match.cut_to(start, end) for match in matches[first:last]], matches):
            result += (match.cut_to(column, start) for match in matches[done:last])
            done, column = last - 1, end
    result += (match.cut_to(column, extent.final_end) for match in matches[done:] if column)
    return joined([one for one in result if one.length > 0]) if column else matches


def _without_scraps(pair: TextPair, mirror: TextPair, matches: list[Match], extent: Extent) -> list[Match]:
    """In the old lines too, which are the new ones of the `mirror`."""
    mirrored = [Match(column, source_start, length) for source_start, column, length in matches]
    cleaned = _without_new_scraps(
        mirror, mirrored, Extent(*final_range(extent), *past_range(extent)), _LEAST_LEFT_OF_OLD
    )
    left = matches if cleaned is mirrored else [Match(column, place, length) for place, column, length in cleaned]
    if (left := _without_new_scraps(pair, left, extent, _LEAST_OF_NEW)) is matches:
        return matches
    return with_lines_closed(pair, with_short_lines(pair, left, extent), extent)


def _cleaned(comparison: Comparison, passages: Sequence[Passage]) -> Iterator[Passage]:
    """One in code gives up the outer lines that have nothing left but scraps."""
    pair, mirror = comparison.texts, comparison.texts.mirrored()
    for passage in passages:
        is_code = comparison.is_code(passage.extent)
        matches = _without_scraps(pair, mirror, passage.matches, passage.extent) if is_code else passage.matches
        if matches is passage.matches:
            yield passage
        elif 2 * sum(map(pair.weight, matches)) >= comparison.move_cost:
            worded, (old, old_end, new, new_end) = [match for match in matches if pair.weight(match)], passage.extent
            first, last = worded[0], worded[-1]
            old = max(old, _line_around(pair.past, first.source_start + _blanks_before(pair, first))[0])
            new = max(new, _line_around(pair.final, first.column + _blanks_before(pair, first))[0])
            length = len(pair.final.text[last.column : last.column_end].rstrip())
            old_end = min(old_end, _line_around(pair.past, last.source_start + length - 1)[1])
            new_end = min(new_end, _line_around(pair.final, last.column + length - 1)[1])
            parts = (match.cut_to(new, new_end).cut_to(old, old_end, in_past=True) for match in matches)
            yield Passage(Extent(old, old_end, new, new_end), [part for part in parts if part.length > 0])


def _blanks_before(pair: TextPair, match: Match) -> int:
    return match.length - len(pair.final.text[match.column : match.column_end].lstrip())


def drop_scraps(comparison: Comparison, pairing: Pairing) -> Pairing:
    """Two lines are paired only if one is an edit of the other."""
    mirror = (pair := comparison.free_text(pairing)).mirrored()
    stretches = [
        Stretch(extent, _without_scraps(pair, mirror, kept, extent) if comparison.is_code(extent) else kept)
        for extent, kept, *_ in pairing.stretches
    ]
    moves, copies = (list(_cleaned(comparison, passages)) for passages in (pairing.moves, pairing.copies))
    return pairing._replace(stretches=stretches, moves=moves, copies=copies)


def _splits_a_line(words: Words, place: int) -> bool:
    start, end = _line_around(words, place)
    return end - start <= LONGEST_CODE_LINE and bool(words.weight(start, place) and words.weight(place, end))


def _rest_of_outer_lines(pair: TextPair, extent: Extent, at_start: bool) -> Extent | None:
    place, column = (extent.past_start, extent.final_start) if at_start else (extent.past_end, extent.final_end)
    if not (_splits_a_line(pair.past, place) or _splits_a_line(pair.final, column)):
        return None
    far_place, far_column = (
        _line_around(words, at)[0] if at_start else _line_around(words, at - 1)[1]
        for words, at in ((pair.past, place), (pair.final, column))
    )
    return Extent(*sorted((place, far_place)), *sorted((column, far_column)))


def _with_whole_edge(pair: TextPair, passage: Passage, at_start: bool) -> Passage | None:
    """It takes in the rest of its outer lines if that is free, and otherwise gives them up."""
    (old, old_end, new, new_end), matches = passage
    if (rest := _rest_of_outer_lines(pair, passage.extent, at_start)) is None:
        return passage
    if pair.is_free(rest._replace(past_end=rest.past_start) if pair.may_reuse_past else rest):
        extent = (
            (rest.past_start, old_end, rest.final_start, new_end)
            if at_start
            else (old, rest.past_end, new, rest.final_end)
        )
        return Passage(Extent(*extent), pair.grown(matches, Extent(*extent)))
    for match in matches if at_start else reversed(matches):
        find = pair.final.text.find if at_start else pair.final.text.rfind
        if column := find("\n", match.column, match.column_end) + 1:
            place = column + match.source_start - match.column
            extent = (place, old_end, column, new_end) if at_start else (old, place, new, column)
            parts = (one.cut_to(*extent[2:]) for one in matches)
            return Passage(Extent(*extent), [part for part in parts if part.length > 0])
    return None


def _weight_in_outer_line(pair: TextPair, extent: Extent, at_start: bool) -> int:
    start, end = _line_around(pair.final, extent.final_start if at_start else extent.final_end - 1)
    return pair.final.weight(max(start, extent.final_start), min(end, extent.final_end))


def _in_whole_lines(comparison: Comparison, pair: TextPair, passages: Sequence[Passage]) -> list[Passage]:
    """Of two that share a line, the one with less of it gives it up first, and so the other gets it."""
    result: list[Passage | None] = list(passages)
    edges = [
        (_weight_in_outer_line(pair, passage.extent, at_start), k, at_start)
        for k, passage in enumerate(passages)
        if comparison.is_code(passage.extent)
        for at_start in (True, False)
    ]
    for _, k, at_start in sorted(edges):
        if (passage := result[k]) is not None:
            whole = _with_whole_edge(pair, passage, at_start)
            pair.mark(passage.extent, False)
            result[k] = whole if whole and 2 * sum(map(pair.weight, whole.matches)) >= comparison.move_cost else None
            if whole and result[k]:
                pair.mark(whole.extent, True)
    return [passage for passage in result if passage is not None]


def _without_kept_ends_of_moved_lines(comparison: Comparison, pairing: Pairing) -> Pairing:
    """A line that mostly moved keeps nothing in its place."""
    pair = TextPair(comparison.past, comparison.final)
    for extent in (passage.extent for passage in pairing.moves if comparison.is_code(passage.extent)):
        for at_start in (True, False):
            rest = _rest_of_outer_lines(pair, extent, at_start)
            if rest and max(pair.weights(rest)) < _weight_in_outer_line(pair, extent, at_start):
                pair.mark(rest, True)
    stretches = [
        one
        if pair.is_free(one.extent)
        else Stretch(one.extent, [part for match in one.kept for part in pair.free_parts(match)])
        for one in pairing.stretches
    ]
    return pairing._replace(stretches=stretches)


def move_whole_lines(comparison: Comparison, pairing: Pairing) -> Pairing:
    if not pairing.moves and not pairing.copies:
        return pairing
    pairing = _without_kept_ends_of_moved_lines(comparison, pairing)
    pair = comparison.free_text(pairing, pairing.kept_in_stretches)
    moves = _in_whole_lines(comparison, pair, pairing.moves)
    pair.may_reuse_past = True
    return pairing._replace(moves=moves, copies=_in_whole_lines(comparison, pair, pairing.copies))
