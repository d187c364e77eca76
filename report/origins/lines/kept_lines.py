"""The lines that an edit keeps in order, with the edges of what it adds and removes where a person would put them."""

from ....align.symbols import symbols_of
from ...text.characters import classes_for
from ...text.exact_copies import matches_in
from ...text.matches import Extent, Match, between, with_sentinels
from ..words.kept_text import KeptTextFinder
from .plain_lines import line_at, stripped

_LONGEST_SLIDE = 64  # in lines, which keeps the work linear


def _edge_cost(text: str, place: int) -> int:
    """Of ending a run of lines before a line. A blank line is the best place, and then the least indented one."""
    if place in (0, len(text)):
        return 0
    line = text[slice(*line_at(text, place))]
    if line.isspace() or not stripped(text, line_at(text, place - 1)):
        return 0
    return 1 + len(line) - len(line.lstrip())


def _slides(text: str, start: int, end: int, room: int, step: int) -> list[int]:
    """The shifts down, or with a step of -1 up, that the lines beside them allow lines which were added or removed."""
    slides, shift = list[int](), 0
    while abs(shift) < room and len(slides) < _LONGEST_SLIDE:
        first, last = (text[slice(*line_at(text, edge + shift - (step < 0)))] for edge in (start, end))
        if first != last:
            break
        slides.append(shift := shift + step * len(first))
    return slides


def _best_slide(text: str, start: int, end: int, before: Match, after: Match) -> int:
    """Of equally good ones it is the furthest down."""
    slides = [*_slides(text, start, end, after.length, 1)[::-1], 0, *_slides(text, start, end, before.length, -1)]
    return min(slides, key=lambda by: _edge_cost(text, start + by) + _edge_cost(text, end + by)) if slides[1:] else 0


def _grown(before: Match, after: Match, old: str, new: str) -> tuple[Match, Match]:
    """They take the equal lines at the ends of the gap between them, which a line diff may have cut into."""
    past_start, past_end, start, end = between(before, after)
    while past_start < past_end and start < end:
        if (last := new[slice(*line_at(new, end - 1))]) == old[slice(*line_at(old, past_end - 1))]:
            past_end, end = past_end - len(last), end - len(last)
        elif (first := new[slice(*line_at(new, start))]) == old[slice(*line_at(old, past_start))]:
            past_start, start = past_start + len(first), start + len(first)
        else:
            break
    return before.resized(0, start - before.column_end), after.resized(after.column - end, 0)


def with_best_edges(kept: list[Match], old: str, new: str) -> list[Match]:
    """A line diff keeps the `/**` that starts a new comment, and adds that of the next one. This mends that."""
    kept = with_sentinels(kept, Extent(0, len(old), 0, len(new)))
    for k in range(1, len(kept)):
        kept[k - 1], kept[k] = _grown(kept[k - 1], kept[k], old, new)
        past_start, past_end, start, end = between(kept[k - 1], kept[k])
        if (past_start == past_end) != (start == end):
            side = (new, start, end) if start < end else (old, past_start, past_end)
            if by := _best_slide(*side, kept[k - 1], kept[k]):
                kept[k - 1], kept[k] = kept[k - 1].resized(0, by), kept[k].resized(-by, 0)
    return [match for match in kept if match.length]


class EditComparer:
    def __init__(self, long_run: int) -> None:
        self._finder = KeptTextFinder(long_run)
        self._latest = "", symbols_of("")  # the old text of one edit is most often the new one of the next

    def kept_lines(self, old: str, new: str) -> list[Match]:
        symbols = self._latest[1] if self._latest[0] is new else symbols_of(new)
        self._latest = old, symbols_of(old)
        return with_best_edges(matches_in(self._finder.whole_lines(self._latest[1], symbols)), old, new)

    def kept_words(self, old: str, new: str) -> tuple[list[Match], list[Match]]:
        """As blame has them, and the lines that each text has once."""
        old_symbols, symbols = symbols_of(old), symbols_of(new)
        if not (old.isascii() and new.isascii()):
            classes_for(old_symbols), classes_for(symbols)  # the word lists share its table
        words, unique_lines = self._finder(old_symbols, symbols)
        return matches_in(words), matches_in(unique_lines)
