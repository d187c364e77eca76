"""Cut the lines of one version into marked pieces."""

import re
from collections import defaultdict
from collections.abc import Iterable
from operator import itemgetter
from typing import NamedTuple

from ...compare.view import LinePair
from ...text.kinds import COMMENT_SIGN, LONGEST_CODE_LINE
from ...text.lines import Lines
from .marked_lines import EDITS, LINE_END, Line, MarkedText, Role, clipped
from .options import Layout

# Two rows show these changes at the start of a line, and a mark would be louder than those of the words.
_INDENT, _LINE_START = re.compile(r"[ \t]*"), re.compile(rf"[ \t]*(?:{COMMENT_SIGN}[ \t]*)?")
# What is put into a line at one place comes in this order, before the line's own text.
CLOSING, DEPARTED, OPENING, OWN = range(4)


class Mark(NamedTuple):
    start: int
    end: int
    role: Role
    unedited: Role  # the role of the text around an edit
    move: int | None = None


class PlacedText(NamedTuple):
    at: int  # in its line
    order: int
    piece: MarkedText
    unedited: Role = "kept"
    has_end: bool = False  # whether it goes on past the end of the line


class MarkedSide:
    def __init__(
        self, lines: Lines, is_new: bool, marks: Iterable[Mark], pairs: Iterable[LinePair], layout: Layout
    ) -> None:
        self.lines, self._is_new, self._layout = lines, is_new, layout
        self._longest = LONGEST_CODE_LINE if layout.edits == "lines" else layout.nearby
        self.placed: dict[int, list[PlacedText]] = defaultdict(list)  # by line
        for start, end, role, unedited, move in marks:
            first, parts = lines.number_at(start), lines.split(start, end)
            at, last = start - lines.start_of(first), first + len(parts) - 1
            for number, part in enumerate(parts if parts[-1] else parts[:-1], first):
                self.placed[number].append(
                    PlacedText(at if number == first else 0, OWN, MarkedText(part, role, move), unedited, number < last)
                )
        changed = (pair for pair in pairs if pair.kind not in ("same", "reordered"))
        self.pairs = {number: pair for pair in changed for number in range(*(pair[3:] if is_new else pair[1:3]))}

    def put(self, place: int, order: int, piece: MarkedText) -> None:
        """Text that the line does not have."""
        number = self.lines.number_at(place)
        self.placed[number].append(PlacedText(place - self.lines.start_of(number), order, piece))

    def placed_in(self, number: int) -> list[PlacedText]:
        return sorted(self.placed.get(number, ()), key=itemgetter(0, 1))

    def _row(self, line: Line, number: int, length: int) -> Line:
        line.past_number, line.final_number = (None, number) if self._is_new else (number, None)
        if length > self._longest:
            pieces, line.pieces = line.pieces, []
            for k, one in enumerate(pieces, 1):
                is_whole = one.role in (*EDITS, "label")
                line.pieces += [one] if is_whole else clipped(one, self._layout.nearby, k == 1, k == len(pieces))
        return line

    def unchanged(self, number: int) -> Line:
        text = self.lines.texts[number - self.lines.first_number]
        return self._row(Line([MarkedText(text, "kept")] if text else []), number, len(text))

    def changed(self, number: int, is_merged: bool = False) -> Line:
        """It has moved if all that it keeps has. One that `is_merged` is the row of both versions."""
        text, pair, placed = (
            self.lines.texts[number - self.lines.first_number],
            self.pairs.get(number),
            self.placed_in(number),
        )
        rest: Role = "kept" if is_merged else "new" if self._is_new else "old"
        is_quiet = pair is not None and pair.kind != "reindented" and not is_merged
        is_spread = pair is not None and is_quiet and pair.size > 2
        start = (_LINE_START if is_spread else _INDENT).match(text) if is_quiet else None
        pieces, done = list[MarkedText](), 0
        for at, order, (own, role, move), unedited, has_end in placed:
            quiet = len(own) if is_spread and own.isspace() else max(start.end() - at, 0) if start else 0
            quiet, before, done = (
                quiet if role in EDITS else 0,
                text[done:at],
                max(done, at + len(own) * (order == OWN)),
            )
            marked = own[quiet:] + LINE_END * (
                is_merged and has_end and role in EDITS and number + 1 in self.pairs and self.pairs[number + 1] is pair
            )
            # Or a no-break space would look like the space that it replaces.
            marked = ascii(marked)[1:-1] if role in EDITS and not marked.isascii() and marked.isspace() else marked
            pieces += MarkedText(before, rest), MarkedText(own[:quiet], unedited, move), MarkedText(marked, role, move)
        pieces = [piece for piece in (*pieces, MarkedText(text[done:], rest)) if piece.text]
        marks = [piece for piece in pieces if not piece.text.isspace()] or [one.piece for one in placed]
        roles, moves = {piece.role for piece in marks}, {piece.move for piece in marks}
        moved: Role = "moved" if self._is_new else "left"
        is_in_moves = all(piece.move or piece.role == moved for piece in marks) and (len(moves) == 1 or not is_merged)
        has_moved = is_in_moves and moved in roles
        sign = (">" if self._is_new else "<") if has_moved else "~" if is_merged else "+" if self._is_new else "-"
        sign = " " if is_merged and not placed and not (text and pair and pair.kind == "reindented") else sign
        is_edited = any(piece.role in (*EDITS, "label") for piece in pieces)
        line = Line(pieces, sign, moves.pop() if len(moves) == 1 else None, is_edited or not has_moved)
        line.stands_out = pair is not None
        return self._row(line, number, len(text))
