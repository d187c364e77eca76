"""What an edit did to the lines of one version. Words are compared only if somebody asks."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain
from math import ceil
from operator import attrgetter

from ....align.symbols import symbols_of
from ...text.characters import classes_for
from ...text.exact_copies import matches_in
from ...text.matches import Extent, Match, Range, final_range, gaps, past_range
from ..held_texts import LineChanges
from ..words.kept_text import KeptTextFinder
from .equal_lines import lines_in_place, moved_lines
from .plain_lines import line_at, line_beside, lines_in, stripped, whole_lines
from .shared_text import LEADER_SIGNS, SharedText

_WORD = re.compile(r"\w")
_WITHOUT_LEADERS = str.maketrans("", "", LEADER_SIGNS)
# So many lines that replace as many are an edit. If lower, nearly every commit's other files are searched. If higher,
# a short function that replaces another goes to whoever moved it in.
_MOST_EDITED_LINES = 2
_TRIED_MATCHES = 8  # for the nearest line that keeps words. More would take quadratic time
_LONGEST_SEARCHED = 100_000  # each new line is looked for in so much removed text. More would take quadratic time


def _searched(text: str) -> str:
    """Without all that reindenting and rewrapping may add or drop."""
    return "".join(text.split()).translate(_WITHOUT_LEADERS)


def _by_text(text: str, ranges: Iterable[Range]) -> dict[str, list[Range]]:
    found: dict[str, list[Range]] = {}
    for start, end in ranges:
        for line in text[start:end].removesuffix("\n").split("\n") if start < end else ():
            found.setdefault(line.strip(), []).append((start, min(after := start + len(line) + 1, end)))
            start = after
    return found


class LineEdit:
    """The texts have LF for every line end. `gaps` are where their lines differ."""

    def __init__(self, old: str, new: str, changes: LineChanges, find_kept: KeptTextFinder) -> None:
        self.old, self.new, self.changes, self._find_kept = old, new, changes, find_kept
        self.kept, self.gaps, self._gaps_with_words = changes.kept, changes.gaps, dict[Extent, bool]()
        self._equal: dict[tuple[Extent, ...], list[SharedText]] = {}
        self._deleted: dict[Range, list[Range]] = {}  # by the old range that they lie in

    @cached_property
    def removed(self) -> dict[str, list[Range]]:
        """The lines, by their stripped text."""
        return _by_text(self.old, map(past_range, self.gaps))

    @cached_property
    def added(self) -> dict[str, list[Range]]:
        return _by_text(self.new, map(final_range, self.gaps))

    def gaps_of(self, start: int, end: int) -> list[Extent]:
        """Those that a new range has a part in."""
        first = bisect_right(self.gaps, start, key=attrgetter("final_end"))
        return self.gaps[first : bisect_left(self.gaps, end, key=attrgetter("final_start"))]

    def added_with_words(self, gaps: Iterable[Extent]) -> dict[str, list[Range]]:
        return {text: lines for text, lines in _by_text(self.new, map(final_range, gaps)).items() if _WORD.search(text)}

    @property
    def insertions(self) -> list[Range]:
        """What it added, but for the few lines that it edited in their place. Only these can come from another file.

        A blank line or a bracket that the line diff keeps does not cut a moved function into such few lines.
        """
        worded = [match for match in self.kept if _WORD.search(self.new, match.column, match.column_end)]
        return [
            (start, end)
            for past_start, past_end, start, end in gaps(worded, Extent(0, len(self.old), 0, len(self.new)))
            if start < end
            and self.new.count("\n", start, end - 1)
            >= min(self.old.count("\n", past_start, past_end), _MOST_EDITED_LINES)
        ]

    def gap_at(self, column: int) -> Extent | None:
        k = bisect_right(self.gaps, column, key=attrgetter("final_start")) - 1
        return self.gaps[k] if k >= 0 and column < self.gaps[k].final_end else None

    @cached_property
    def _compared(self) -> list[SharedText]:
        """The words that it keeps, as blame has them, and the lines that each text has once."""
        if self.changes.words is None:
            old, new = symbols_of(self.old), symbols_of(self.new)
            if not (self.old.isascii() and self.new.isascii()):
                classes_for(old), classes_for(new)  # the word lists share its table
            words, unique_lines = self._find_kept(old, new)
            self.changes.words = matches_in(words), matches_in(unique_lines)
        return [SharedText(self.old, self.new, matches) for matches in self.changes.words]

    @cached_property
    def words(self) -> SharedText:
        """What it keeps, as blame has it."""
        return self._compared[0] if self.removed else SharedText(self.old, self.new, self.kept)

    @cached_property
    def _removed_text(self) -> str:
        return _searched("".join([self.old[start:end] for start, end, _, _ in self.gaps]))

    def _was_removed(self, start: int, end: int) -> bool:
        """It is false only if no removed text has the letters and signs of a range. Most new lines are told so."""
        removed = self._removed_text
        return len(removed) > _LONGEST_SEARCHED or _searched(self.new[start:end]) in removed

    def _keeps_words(self, gap: Extent) -> bool:
        if gap not in self._gaps_with_words:
            lines = (line for line in lines_in(self.new, *final_range(gap)) if _WORD.search(self.new, *line))
            self._gaps_with_words[gap] = any(self._was_removed(*line) for line in lines)
        return self._gaps_with_words[gap]

    def _equal_lines(self, gaps: tuple[Extent, ...]) -> list[SharedText]:
        """The lines that some gaps have in place, and those that moved into them."""
        if gaps not in self._equal:
            in_place = (lines_in_place(self.old, self.new, gap) for gap in gaps)
            moved = (moved_lines(self.old, self.new, self.removed, *final_range(gap)) for gap in gaps)
            self._equal[gaps] = [SharedText(self.old, self.new, [*chain(*runs)]) for runs in (in_place, moved)]
        return self._equal[gaps]

    def _shared_texts(self, start: int, end: int) -> Iterator[SharedText]:
        """Those that may have a range, the surest first."""
        gap = self.gap_at(start)
        is_added = gap is not None and end <= gap.final_end
        if not self.removed or (is_added and not self._was_removed(start, end)):
            return
        if gap is None or not is_added or _WORD.search(self.new, start, end) or self._keeps_words(gap):
            yield from self._compared
        yield from self._equal_lines(tuple(self.gaps_of(start, end)))

    def unchanged(self, start: int, end: int) -> Range | None:
        """Where the old version has a range that lies in no kept lines, if the edit changed none of its words."""
        found = (shared.unchanged(start, end) for shared in self._shared_texts(start, end))
        return next((one for one in found if one and not self._is_kept_elsewhere(*one)), None)

    def _is_kept_elsewhere(self, start: int, end: int) -> bool:
        """Whether an old range is still in its place, so that an added line which equals it is a copy."""
        k = bisect_right(self.kept, start, key=lambda match: match.source_start) - 1
        is_kept = k >= 0 and end <= self.kept[k].source_end
        return is_kept and stripped(self.old, whole_lines(self.old, start, end)) not in self.removed

    @cached_property
    def _by_place(self) -> SharedText:
        return SharedText(
            self.new,
            self.old,
            sorted((Match(b, a, size) for a, b, size in self.words.matches), key=attrgetter("column")),
        )

    def deleted_lines(self, start: int, end: int) -> list[Range]:
        """The lines in an old range that leave no word in the new version."""
        return [
            line
            for line in lines_in(self.old, start, end)
            if (text := stripped(self.old, line)) and text not in self.added and not self._by_place.edited_lines(*line)
        ]

    def replaced_lines(self, start: int, end: int) -> list[Range]:
        """A new range's share of the lines that were deleted between the nearest lines that keep some words."""
        if not (gap := self.gap_at(start) or self.gap_at(end - 1)) or gap.past_start == gap.past_end:
            return []
        (low, first), (high, last) = self._edge(gap, start, -1), self._edge(gap, end, 1)
        if (low, high) not in self._deleted:
            self._deleted[low, high] = self.deleted_lines(low, high)
        lines, length = self._deleted[low, high], max(last - first, 1)
        return lines[max(start - first, 0) * len(lines) // length : ceil((end - first) * len(lines) / length)]

    def _edge(self, gap: Extent, column: int, step: int) -> tuple[int, int]:
        """In each version, the edge of the nearest line before or after a place that keeps some words."""
        matches, (start, end) = self.words.matches, sorted((column, final_range(gap)[step > 0]))
        k = bisect_left(matches, column, key=attrgetter("column"))
        for match in matches[max(k - _TRIED_MATCHES, 0) : k][::-1] if step < 0 else matches[k : k + _TRIED_MATCHES]:
            if (near := match.cut_to(start, end)).length > 0:
                for line in self.words.edited_lines(near.column, near.column_end):
                    if gap.past_start <= (place := line[step < 0]) <= gap.past_end:
                        return place, whole_lines(self.new, near.column, near.column_end)[step < 0]
        return past_range(gap)[step > 0], final_range(gap)[step > 0]

    def line_before(self, column: int) -> Range | None:
        """The old line that stands where a new place does, or just before it."""
        gap = self.gap_at(column)
        if gap is None or not self.old:
            return None
        return line_beside(self.old, (gap.past_start, gap.past_start), -1) or line_at(self.old, 0)
