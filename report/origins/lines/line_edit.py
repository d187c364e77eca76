"""What an edit did to the lines of one version. Words are compared only if somebody asks."""

import re
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain

from ....align.symbols import symbols_of
from ....chunking.copies import first_at_least
from ....chunking.prefixes import common_length
from ....native import I32, entry_point
from ...text.characters import classes_for
from ...text.copies import matches_in
from ...text.matches import Extent, Match, between, final_range, gaps, past_range, with_sentinels
from ...text.subsequence import align
from ..kept_text import KeptTextFinder
from .plain_lines import Range, line_at, line_beside, lines_in, stripped, whole_lines
from .shared_text import SharedText

PIECE_ROW = 3  # a table of pieces has the line, the start and the end of each in turn
_WORD, _NONBLANK = re.compile(r"\w"), re.compile(r"\S")
# Equal lines of so many characters have moved, whatever their words. If lower, `return 0;` and `}` seem to move.
_LEAST_MOVED = 24
MOST_PLACES = 8  # of one line that are tried. More only cost time, since other lines of a run find it too
_LONGEST_SLIDE = 64  # in lines, which keeps the work linear


@entry_point
def carry_pieces(pieces: I32, columns: I32, places: I32, lengths: I32, carried: I32) -> int:
    """Put those that lie in kept text into `carried`, with their old places, and the others first in `pieces`.

    Returns how many numbers were carried.
    """
    count = 0
    for at in range(0, len(pieces), PIECE_ROW):
        line, start, end = pieces[at], pieces[at + 1], pieces[at + 2]
        k = first_at_least(columns, 0, len(columns), start + 1) - 1
        if k >= 0 and end <= columns[k] + lengths[k]:
            shift = places[k] - columns[k]
            carried[count], carried[count + 1], carried[count + 2] = line, start + shift, end + shift
            count += PIECE_ROW
        else:
            pieces[at - count], pieces[at - count + 1], pieces[at - count + 2] = line, start, end
    return count


def _edge_cost(text: str, place: int) -> int:
    """Of ending a run of lines before a line. A blank line is the best place, and then the least indented one."""
    if place in (0, len(text)):
        return 0
    line = text[slice(*line_at(text, place))]
    if line.isspace() or not stripped(text, line_at(text, place - 1)):
        return 0
    return 1 + len(line) - len(line.lstrip())


def _best_slide(text: str, start: int, end: int, room: int) -> int:
    """How far up to take lines that were only added or only removed, where the lines before them leave a choice."""
    slides = [0]
    while slides[-1] < room and len(slides) < _LONGEST_SLIDE:
        first, last = (text[slice(*line_at(text, edge - slides[-1] - 1))] for edge in (start, end))
        if first != last:
            break
        slides.append(slides[-1] + len(first))
    return min(slides, key=lambda by: _edge_cost(text, start - by) + _edge_cost(text, end - by)) if slides[1:] else 0


def _equal_lines_from(old: str, new: str, gap: Extent, step: int) -> int:
    """The length of the lines that both sides of a gap start with, or with a step of -1, end with."""
    limit = min(gap.past_end - gap.past_start, gap.final_end - gap.final_start)
    place, column = past_range(gap)[step < 0], final_range(gap)[step < 0]
    length = common_length(old, place, new, column, limit, forward=step > 0)
    if step > 0:
        return max(new.rfind("\n", column, column + length) + 1 - column, 0)
    starts_line = all(at == 0 or text[at - 1] == "\n" for text, at in ((old, place - length), (new, column - length)))
    return length if starts_line else column - (new.find("\n", column - length, column) + 1 or column)


def _slid(kept: list[Match], old: str, new: str) -> list[Match]:
    """A line diff keeps the `/**` that starts a new comment, and adds that of the next one. This mends that."""
    kept = with_sentinels(kept, Extent(0, len(old), 0, len(new)))
    for k in range(1, len(kept)):
        kept[k - 1] = kept[k - 1].resized(0, _equal_lines_from(old, new, between(kept[k - 1], kept[k]), 1))
        kept[k] = kept[k].resized(_equal_lines_from(old, new, between(kept[k - 1], kept[k]), -1), 0)
        past_start, past_end, start, end = between(kept[k - 1], kept[k])
        if (past_start == past_end) != (start == end):
            side = (new, start, end) if start < end else (old, past_start, past_end)
            if by := _best_slide(*side, kept[k - 1].length):
                kept[k - 1], kept[k] = kept[k - 1].resized(0, -by), kept[k].resized(by, 0)
    return [match for match in kept if match.length]


def _by_text(text: str, ranges: Iterable[Range]) -> dict[str, list[Range]]:
    found: dict[str, list[Range]] = {}
    for start, end in ranges:
        for line in lines_in(text, start, end):
            found.setdefault(stripped(text, line), []).append(line)
    return found


def equal_lines(old: str, old_line: Range, new: str, line: Range) -> Match:
    """The match of two lines that differ at most in their blanks at both ends. Of blank ones, it is their ends."""
    own, other = new[line[0] : line[1]], old[old_line[0] : old_line[1]]
    if own.isspace():
        return Match(old_line[1] - 1, line[1] - 1, 1)
    return Match(old_line[1] - len(other.lstrip()), line[1] - len(own.lstrip()), len(own.strip()))


class LineEdit:
    """The texts have LF for every line end. `gaps` are where their lines differ."""

    def __init__(self, old: str, new: str, finder: KeptTextFinder) -> None:
        self.old, self.new, self._finder = old, new, finder
        self.kept = _slid(matches_in(finder.whole_lines(symbols_of(old), symbols_of(new))), old, new)
        self.gaps = [
            gap
            for gap in gaps(self.kept, Extent(0, len(old), 0, len(new)))
            if gap.past_start < gap.past_end or gap.final_start < gap.final_end
        ]

    @cached_property
    def removed(self) -> dict[str, list[Range]]:
        """The lines, by their stripped text."""
        return _by_text(self.old, map(past_range, self.gaps))

    @cached_property
    def added(self) -> dict[str, list[Range]]:
        return _by_text(self.new, map(final_range, self.gaps))

    @cached_property
    def lost(self) -> set[str]:
        """The stripped text of each removed line with a word, unless it was added again."""
        return set(filter(_WORD.search, self.removed.keys() - self.added.keys()))

    def gap_at(self, column: int) -> Extent | None:
        k = bisect_right(self.gaps, column, key=lambda gap: gap.final_start) - 1
        return self.gaps[k] if k >= 0 and column < self.gaps[k].final_end else None

    def carry(self, pieces: "array[int]") -> tuple["array[int]", "array[int]"]:
        """Those in kept lines, with their old places, and the others."""
        places, columns, lengths = (array("i", [match[field] for match in self.kept]) for field in range(3))
        carried, others = array("i", pieces), array("i", pieces)
        count = carry_pieces(others, columns, places, lengths, carried)
        return carried[:count], others[: len(others) - count]

    @cached_property
    def _compared(self) -> tuple[SharedText, list[Match]]:
        old, new = symbols_of(self.old), symbols_of(self.new)
        if not (self.old.isascii() and self.new.isascii()):
            classes_for(old), classes_for(new)  # the word lists share its table
        words, unique_lines = map(matches_in, self._finder(old, new))
        return SharedText(self.old, self.new, words), unique_lines

    @property
    def words(self) -> SharedText:
        """What it keeps, as blame has it."""
        return self._compared[0] if self.removed else SharedText(self.old, self.new, self.kept)

    def _equal_lines_in(self, gap: Extent) -> Iterator[Match]:
        old, new = list(lines_in(self.old, *past_range(gap))), list(lines_in(self.new, *final_range(gap)))
        numbers: dict[str, int] = {}
        old_keys, keys = (
            array("i", [numbers.setdefault(stripped(text, line), len(numbers)) for line in lines])
            for text, lines in ((self.old, old), (self.new, new))
        )
        if not set(old_keys).isdisjoint(keys):
            weights, partners = array("i", [end - start for start, end in new]), array("i", [-1]) * len(new)
            align(old_keys, keys, weights, memoryview(partners), 0)
            yield from (equal_lines(self.old, old[i], self.new, new[j]) for j, i in enumerate(partners) if i >= 0)

    def _run_from(self, place: int, column: int, end: int) -> list[Match]:
        """The equal lines from two places on, up to a column."""
        run: list[Match] = []
        for old_line, line in zip(
            lines_in(self.old, place, len(self.old)), lines_in(self.new, column, end), strict=False
        ):
            if stripped(self.old, old_line) != stripped(self.new, line):
                break
            run.append(equal_lines(self.old, old_line, self.new, line))
        return run

    def _moved_lines(self, gap: Extent) -> Iterator[Match]:
        """Runs of removed lines that are long, or are all that the edit added in one place."""
        done = 0
        for line in lines_in(self.new, *final_range(gap)):
            if line[0] >= done and (text := stripped(self.new, line)) and text in self.removed:
                runs = (
                    self._run_from(old_line[0], line[0], gap.final_end) for old_line in self.removed[text][:MOST_PLACES]
                )
                run = max(runs, key=len)
                is_all = not (
                    _NONBLANK.search(self.new, gap.final_start, line[0])
                    or _NONBLANK.search(self.new, run[-1].column_end, gap.final_end)
                )
                done = run[-1].column_end
                if sum(match.length for match in run) >= _LEAST_MOVED or (is_all and _WORD.search(text)):
                    yield from run

    def shared_texts(self) -> Iterator[SharedText]:
        """The surest first: by words, by the lines that each has once, and by equal lines in place or moved."""
        if self.removed:
            yield self.words
            yield SharedText(self.old, self.new, self._compared[1])
            for find in self._equal_lines_in, self._moved_lines:
                yield SharedText(self.old, self.new, list(chain.from_iterable(map(find, self.gaps))))

    def is_kept_elsewhere(self, start: int, end: int) -> bool:
        """Whether an old range is still in its place, so that an added line which equals it is a copy."""
        k = bisect_right(self.kept, start, key=lambda match: match.source_start) - 1
        is_kept = k >= 0 and end <= self.kept[k].source_end
        return is_kept and stripped(self.old, whole_lines(self.old, start, end)) not in self.removed

    @cached_property
    def _by_place(self) -> SharedText:
        return SharedText(
            self.new, self.old, sorted((Match(b, a, size) for a, b, size in self.words.matches), key=_column)
        )

    def deleted_lines(self, start: int, end: int) -> list[Range]:
        """The lines in an old range that leave no word in the new version."""
        return [
            line
            for line in lines_in(self.old, start, end)
            if (text := stripped(self.old, line)) and text not in self.added and not self._by_place.edited_lines(*line)
        ]

    def replaced_lines(self, start: int, end: int) -> list[Range]:
        """The deleted lines in whose place a new range stands, between the nearest lines that keep some words."""
        if not (gap := self.gap_at(start) or self.gap_at(end - 1)) or gap.past_start == gap.past_end:
            return []
        return self.deleted_lines(self._old_edge(gap, start, -1), self._old_edge(gap, end, 1))

    def _old_edge(self, gap: Extent, column: int, step: int) -> int:
        matches = self.words.matches
        k = bisect_left(matches, column, key=_column) - (step < 0)
        while 0 <= k < len(matches) and gap.final_start < matches[k].column_end and matches[k].column < gap.final_end:
            for line in self.words.edited_lines(matches[k].column, matches[k].column_end):
                if gap.past_start <= (edge := line[step < 0]) <= gap.past_end:
                    return edge
            k += step
        return past_range(gap)[step > 0]

    def line_before(self, column: int) -> Range | None:
        """The old line that stands where a new place does, or just before it."""
        gap = self.gap_at(column)
        if gap is None or not self.old:
            return None
        return line_beside(self.old, (gap.past_start, gap.past_start), -1) or line_at(self.old, 0)


def _column(match: Match) -> int:
    return match.column
