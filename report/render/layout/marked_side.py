"""Cut the lines of one version into marked pieces."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import NamedTuple

from ...compare.view import LinePair
from ...text.kinds import COMMENT_SIGN, LONGEST_CODE_LINE
from ...text.lines import Lines
from .blanks import Blanks
from .marked_lines import EDITS, LINE_END, Line, MarkedText, Role, clipped
from .options import Layout

# Two rows show these changes at the start of a line, and a mark would be louder than those of the words.
_INDENT, _LINE_START = re.compile(r"[ \t]*"), re.compile(rf"[ \t]*(?:{COMMENT_SIGN}[ \t]*)?")
_DIGEST, _SHOWN_OF_DIGEST = re.compile(r"\b(?:[0-9a-f]{32,}\b|[A-Za-z0-9+/]{27,}+=)", re.ASCII), 7
# What is put into a line at one place comes in this order, before the line's own text.
CLOSING, DEPARTED, OPENING, OWN = range(4)


# A range of the text, its role, that of the text around an edit, and its move. A lock file has very many of these.
Mark = tuple[int, int, Role, Role, int | None]


class PlacedText(NamedTuple):
    at: int  # in its line
    order: int
    piece: MarkedText
    unedited: Role = "kept"
    has_end: bool = False  # whether it goes on past the end of the line


class MarkedSide:
    def __init__(
        self, lines: Lines, is_new: bool, marks: Sequence[Mark], pairs: Iterable[LinePair], layout: Layout
    ) -> None:
        self.lines, self._is_new, self._layout = lines, is_new, layout
        # The lines whose changed blanks are drawn as signs: at their start, and in the old version at their end.
        self.retabbed, self.trimmed = set[int](), set[int]()
        self._has_moves = any(map(itemgetter(-1), marks))
        self._longest = LONGEST_CODE_LINE if layout.edits == "lines" else layout.nearby
        self.placed: dict[int, list[PlacedText]] = defaultdict(list)  # by line
        last = line_start = line_end = 0
        for start, end, role, unedited, move in marks:
            if line_start <= start < end <= line_end:  # as most are, in the line of the one before
                piece = MarkedText(lines.text[start:end], role, move)
                self.placed[last].append(PlacedText(start - line_start, OWN, piece, unedited))
                continue
            first, parts = lines.number_at(start), lines.split(start, end)
            at, last = start - lines.start_of(first), first + len(parts) - 1
            line_start, line_end = (start - at, lines.end_of(last)) if first == last else (0, 0)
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

    def _pieces(self, text: str, number: int, placed: list[PlacedText], is_merged: bool) -> list[MarkedText]:
        pair, pieces, done = self.pairs.get(number), list[MarkedText](), 0
        rest: Role = "kept" if is_merged else "new" if self._is_new else "old"
        is_quiet = pair is not None and pair.kind != "reindented" and not is_merged and number not in self.retabbed
        words_end = len(text.rstrip(" \t")) if self._is_new or number in self.trimmed else len(text)
        is_spread = pair is not None and is_quiet and pair.size > 2
        start = (_LINE_START if is_spread else _INDENT).match(text) if is_quiet else None
        for at, order, piece, unedited, has_end in placed:
            own, role, move = piece
            pieces += [MarkedText(text[done:at], rest)] if done < at else ()
            done = max(done, at + len(own)) if order == OWN else max(done, at)
            if role in EDITS:
                quiet = len(own) if is_spread and own.isspace() else start.end() - at if start else 0
                if quiet > 0:
                    pieces.append(MarkedText(own[:quiet], unedited, move))
                    own = own[quiet:]
                if is_merged and has_end and pair and self.pairs.get(number + 1) is pair:
                    own += LINE_END
                if own.isspace() and (not own.isascii() or (number in self.retabbed and not text[:at].strip())):
                    own = Blanks(own)
                elif done > words_end and order == OWN and (count := len(own) - len(own.rstrip(" \t"))):
                    pieces += [MarkedText(own[:-count], role, move)] if count < len(own) else ()
                    own = Blanks(own[-count:])
            pieces += [piece if own is piece.text else MarkedText(own, role, move)] if own else ()
        return [*pieces, MarkedText(text[done:], rest)] if done < len(text) else pieces

    def _up_to_digest(self, text: str, number: int, placed: list[PlacedText]) -> list[MarkedText] | None:
        """None unless a digest was edited. What follows it, such as a file's size, changes with it."""
        found = _DIGEST.search(text) if len(text) <= LONGEST_CODE_LINE else None
        placed = [one for one in placed if found and one.at < found.end()]
        if not found or not placed or placed[-1].at + len(placed[-1].piece.text) <= found.start():
            return None
        end = found.start() + _SHOWN_OF_DIGEST
        limit = found.start() if number in self.pairs else end  # so its start is marked only with the whole line
        own = [one for one in placed if one.at < limit]
        own[-1:] = (PlacedText(at, OWN, MarkedText(part.text[: limit - at], *part[1:])) for at, _, part, *_ in own[-1:])
        return [*self._pieces(text[:end], number, own, False), MarkedText(text[end:], "elided")]

    def changed(self, number: int, is_merged: bool = False) -> Line:
        """One that `is_merged` is the row of both versions."""
        text, pair = self.lines.texts[number - self.lines.first_number], self.pairs.get(number)
        placed, is_cut = self.placed_in(number), self._layout.cuts_digests and not is_merged
        pieces = (is_cut and self._up_to_digest(text, number, placed)) or self._pieces(text, number, placed, is_merged)
        line = Line(pieces, "~" if is_merged else "+" if self._is_new else "-", None, True)
        line.stands_out = pair is not None
        if is_merged and not placed and not (text and pair and pair.kind == "reindented"):
            line.sign = " "
        elif self._has_moves:
            self._add_move(line, placed, is_merged)
        return self._row(line, number, len(text))

    def _add_move(self, line: Line, placed: list[PlacedText], is_merged: bool) -> None:
        """A line has moved if all that it keeps has."""
        marks = [piece for piece in line.pieces if not piece.text.isspace()] or [one.piece for one in placed]
        moves, moved = {piece.move for piece in marks}, "moved" if self._is_new else "left"
        is_in_moves = all(piece.move or piece.role == moved for piece in marks) and (len(moves) == 1 or not is_merged)
        line.move = moves.pop() if len(moves) == 1 else None
        if is_in_moves and any(piece.role == moved for piece in marks):
            line.sign = ">" if self._is_new else "<"
            line.notable = any(piece.role in (*EDITS, "label") for piece in line.pieces)
