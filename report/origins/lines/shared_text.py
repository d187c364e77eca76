"""Decide whether a piece of a version has the same words in an older one, however it is indented or wrapped there."""

import re
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import islice

from ...text.matches import Match, Range
from .plain_lines import line_at, line_beside, stripped, whole_lines

# What starts each line of a comment or a quotation. Rewrapping adds and drops these, so between two lines that have
# the same one it counts as blank. Commenting a line out is still a change.
_LEADER = re.compile(r"[ \t]*(#+:?|//[/!]?|/?\*+|--|;+|%+|>+)(?!\S)")
LEADER_SIGNS = "#:/!*-;%>"
_LONGEST_COMMENT = 10_000  # of one line. It keeps the search for its start from taking quadratic time
_FIRST_SPACELESS = "\u0e00"  # later scripts are wrapped between any two letters
_REACH = 200  # how far from a line of signs its match may lie
_TRIED_MATCHES = 4  # for one piece. More only cost time, since a piece that is unchanged agrees with all its own

_UNUSUAL_BLANK = re.compile(r"[^\S \t-\r]")


def _leader_of(text: str, place: int) -> tuple[str, int, int]:
    """That of the line with this place, and its range. Those of a block comment are all alike."""
    start = text.rfind("\n", max(place - _LONGEST_COMMENT, 0), place) + 1
    if not (found := (start or place <= _LONGEST_COMMENT) and _LEADER.match(text, start)):
        return "", 0, 0
    return "*" if found[1].endswith("*") else found[1], *found.span(1)


def _next_nonblank(text: str, place: int, step: int, leader: str = "") -> int:
    """It lies outside the text if there is none."""
    place += step
    while 0 <= place < len(text):
        if text[place].isspace():
            place += step
        elif (
            leader and text[place] in f"/{leader}" and (own := _leader_of(text, place))[0] == leader and place < own[2]
        ):
            place = own[2] if step > 0 else own[1] - 1
        else:
            break
    return place


def _unusual_blanks(text: str, first: int, last: int) -> list[str]:
    """Such as no-break spaces, among and around some words. No formatter puts those in, so they count as signs."""
    start, end = _next_nonblank(text, first, -1) + 1, _next_nonblank(text, last, 1)
    start, end = text.rfind("\n", start, first) + 1 or start, text.find("\n", last, end) + 1 or end
    return _UNUSUAL_BLANK.findall(text, start, end)


def _is_one_word(text: str, place: int, other: int) -> bool:
    pair = text[place] + text[other]
    return abs(place - other) == 1 and pair.isalnum() and max(pair) < _FIRST_SPACELESS


def _on_one_line(text: str, place: int, other: int) -> bool:
    return 0 <= other < len(text) and text.find("\n", min(place, other), max(place, other)) < 0


def _is_commented_out(old: str, place: int, new: str, column: int) -> bool:
    """Whether a character is in a line of comment in only one of the texts, as after code is joined to a comment."""
    for text, at, other, other_at in (old, place, new, column), (new, column, old, place):
        if (leader := _leader_of(text, at)[0]) and leader[0] not in "*>":  # those also start lists, which wrap without
            start = other.rfind("\n", low := max(other_at - _LONGEST_COMMENT, 0), other_at) + 1
            if other.find(leader, max(start, low), other_at + 1) < 0:
                return True
    return False


class SharedText:
    """Two texts, and some of what they share, by column. The matches only say where to look."""

    def __init__(self, old: str, new: str, matches: Sequence[Match]) -> None:
        self.old, self.new, self.matches = old, new, matches
        self._columns = [match.column for match in matches]

    def kept_in(self, start: int, end: int) -> Iterator[Match]:
        """The parts of the matches in a range of the new text, unless they are blank."""
        for k in range(max(bisect_right(self._columns, start) - 1, 0), bisect_left(self._columns, end)):
            match = self.matches[k].cut_to(start, end)
            if match.length > 0 and not self.new[match.column : match.column_end].isspace():
                yield match

    def _nearest(self, start: int, end: int) -> Iterator[Match]:
        """Those in a range. A line such as `}` may have none, and then belongs with the text before or after it."""
        yield from (inside := list(islice(self.kept_in(start, end), _TRIED_MATCHES)))
        if not inside and not any(map(str.isalnum, self.new[start:end])):
            yield from deque(self.kept_in(max(start - _REACH, 0), start), 1)
            yield from islice(self.kept_in(end, end + _REACH), 1)

    def _place_of(self, target: int, match: Match, leader: str = "") -> int | None:
        """Of a new character that is not blank, if the texts agree all the way from a match to it."""
        old, new, shift = self.old, self.new, match.source_start - match.column
        if match.column <= target < match.column_end:
            return target + shift
        step = 1 if target > match.column else -1
        column = _next_nonblank(new, match.column_end if step > 0 else match.column - 1, -step, leader)
        if not match.column <= column < match.column_end:
            return None
        place = column + shift
        while step * (target - column) > 0:
            i, j = _next_nonblank(old, place, step, leader), _next_nonblank(new, column, step, leader)
            if not (0 <= i < len(old) and 0 <= j < len(new)) or old[i] != new[j]:
                return None
            if _is_one_word(old, place, i) != _is_one_word(new, column, j):
                return None
            place, column = i, j
        return place if column == target else None

    def _lost_words(self, place: int, column: int, step: int, leader: str) -> bool:
        """Whether the edit deleted what stood beside the end of a piece on its line, with nothing in its place."""
        old, new = self.old, self.new
        i, j = _next_nonblank(old, place, step, leader), _next_nonblank(new, column, step, leader)
        if not _on_one_line(old, place, i):
            return False
        if not 0 <= j < len(new):
            return True
        if beside := next(self.kept_in(j, j + 1), None):
            return beside.source_start != i or _is_one_word(old, place, i) != _is_one_word(new, column, j)
        start, end = line_at(old, place)
        rest = (old[i:end] if step > 0 else old[start : i + 1]).strip()
        if new.startswith(rest, j) if step > 0 else new.endswith(rest, 0, j + 1):
            return False
        # The new text there replaces it if that is on the same line, or on another part of the line as it was.
        return not any(start < kept.source_end and kept.source_start < end for kept in self.kept_in(*line_at(new, j)))

    def _same_words(self, start: int, end: int, match: Match, leader: str) -> Range | None:
        first, last = _next_nonblank(self.new, start - 1, 1, leader), _next_nonblank(self.new, end, -1, leader)
        if first > last or (old_last := self._place_of(last, match, leader)) is None:
            return None
        if (old_first := self._place_of(first, match, leader)) is None:
            return None
        if _is_commented_out(self.old, old_last, self.new, last):
            return None
        if _unusual_blanks(self.old, old_first, old_last) != _unusual_blanks(self.new, first, last):
            return None
        if self._lost_words(old_first, first, -1, leader) or self._lost_words(old_last, last, 1, leader):
            return None
        if leader and (own := _leader_of(self.old, old_first))[2] - 1 == _next_nonblank(self.old, old_first, -1):
            old_first = own[1]  # so that the edit which made it a comment is found
        return old_first, old_last + 1

    def _same_blank_line(self, start: int, end: int) -> Range | None:
        """The one that lies as far from the text before it, or else from the text after it."""
        for step, edge in (-1, start), (1, end - 1):
            if not self.new[slice(*sorted((edge, max(edge + step * _REACH, 0))))].strip():
                continue
            column = _next_nonblank(self.new, edge, step)
            places = (self._place_of(column, match) for match in self._nearest(column, column + 1))
            if (place := next((at for at in places if at is not None), None)) is not None:
                line: Range | None = line_at(self.old, place)
                for _ in range(self.new.count("\n", min(column, start), max(column, start))):
                    line = line and line_beside(self.old, line, -step)
                    line = None if line and stripped(self.old, line) else line
                if line:
                    return line
        k = bisect_right(self._columns, end - 1) - 1
        if k >= 0 and end <= self.matches[k].column_end:
            line = line_at(self.old, end - 1 + self.matches[k].source_start - self.matches[k].column)
            return None if stripped(self.old, line) else line
        return None

    def unchanged(self, start: int, end: int) -> Range | None:
        """Where the old text has a range of the new one, if the edit changed none of its words and signs."""
        if self.new[start:end].isspace():
            return self._same_blank_line(start, end)
        for match in self._nearest(start, end):
            if found := self._same_words(start, end, match, ""):
                return found
            leader = _leader_of(self.new, end - 1)[0]
            is_shared = leader and leader == _leader_of(self.old, match.source_end - 1)[0]
            if is_shared and (found := self._same_words(start, end, match, leader)):
                return found
        return None

    def edited_lines(self, start: int, end: int) -> list[Range]:
        """The old lines that a range of the new text keeps words of."""
        lines = set()
        for match in self.kept_in(start, end):
            if words := re.search(r"(?s)\w(?:.*\w)?", self.old[match.source_start : match.source_end]):
                lines.add(whole_lines(self.old, *(match.source_start + at for at in words.span())))
        return sorted(lines)
