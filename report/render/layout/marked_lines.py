"""Lines of marked text, built from spans and moves: of one version, or of both at once."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Literal, NamedTuple

from ...compare.spans import Move, Span
from ...text.characters import cluster_ends
from ...text.lines import Lines
from ...text.matches import final_range, past_range
from .captions import counted, place_in
from .reading_order import LineGroup

# A line may be a whole paragraph, so context within one is this many characters for each line of context, and one.
# If lower, an edit is hard to place in its sentence. If higher, it is hard to find in its paragraph.
_CHARACTERS_PER_CONTEXT_LINE = 40
LINE_END = "↵"

# `left` is moved text at its old place. `old` and `new` are kept text in lines that are shown once for each version.
# An elided piece holds unchanged text that is too far from any edit.
Role = Literal["kept", "old", "new", "inserted", "deleted", "moved", "left", "copied", "label", "elided"]
_SIGNS = {
    "kept": " ",
    "old": "-",
    "deleted": "-",
    "new": "+",
    "inserted": "+",
    "copied": "+",
    "moved": ">",
    "left": "<",
}
_UNCHANGED = ("kept", "moved", "left")


class MarkedText(NamedTuple):
    text: str
    role: Role
    move: int | None = None


_KEPT_ENDING = MarkedText("", "kept")


class Line:
    __slots__ = (
        "count",
        "ending",
        "final_number",
        "given_sign",
        "is_displaced",
        "notable",
        "past_number",
        "pieces",
        "stands_out",
    )

    def __init__(self, pieces: list[MarkedText] | None = None, notable: bool = False) -> None:
        self.past_number: int | None = None
        self.final_number: int | None = None
        self.pieces, self.ending = pieces or [], _KEPT_ENDING
        self.notable = notable  # it is never folded
        self.given_sign = ""  # where the layout decides it, and not the pieces
        self.is_displaced = False  # an old line that is drawn where its move arrives
        self.stands_out = False  # its edits are stressed even if they are all its words
        self.count = 1  # of the lines that it stands for, which is more only deep inside a fold

    @property
    def sign(self) -> str:
        """What happened to the whole line, or ~ if that is several things."""
        if self.given_sign:
            return self.given_sign
        signs = {_SIGNS[piece.role] for piece in self.pieces or [self.ending] if piece.role in _SIGNS}
        if len(signs) > 1:
            moved = signs & {"<", ">"}
            return moved.pop() if len(moved) == 1 and self.move is not None else "~"
        return signs.pop() if signs else " "

    @property
    def move(self) -> int | None:
        """The move that the whole line is part of."""
        if len(self.pieces) < 2:
            return (self.pieces[0] if self.pieces else self.ending).move
        numbers = {piece.move for piece in self.pieces}
        return numbers.pop() if len(numbers) == 1 else None

    @property
    def is_all_edited(self) -> bool:
        """Whether all its words are inserted or deleted, so that none of them need stand out."""
        is_edited = False
        for text, role, _ in self.pieces:
            if not text.isspace():
                if role != "inserted" and role != "deleted":
                    return False
                is_edited = True
        return is_edited

    @property
    def is_one_edit(self) -> bool:
        return len(self.pieces) == 1 and self.pieces[0].role in ("inserted", "deleted") and self.pieces[0].move is None


def _break_near(text: str, place: int) -> int:
    """The start of a word just before `place`, or else of a grapheme cluster."""
    if place in (0, len(text)):
        return place
    low = max(place - 16, 0)
    if blank := text.rfind(" ", low, place) + 1:
        return blank
    return low + [0, *cluster_ends(text[low : place + 1])][-2]


def clipped(piece: MarkedText, nearby: int, starts_line: bool, ends_line: bool) -> Iterator[MarkedText]:
    """Unchanged text, with what is further than `nearby` from an edit elided."""
    text, role, move = piece
    head, tail = nearby * (ends_line or not starts_line), len(text) - nearby * (not ends_line)
    if tail - head < nearby // 2:
        yield piece
        return
    head, tail = _break_near(text, head), _break_near(text, tail)
    parts = (
        MarkedText(text[:head], role, move),
        MarkedText(text[head:tail], "elided", move),
        MarkedText(text[tail:], role, move),
    )
    yield from (part for part in parts if part.text)


def spelled_if_blank(edit: str) -> str:
    """Or a no-break space would look like the space that it replaces."""
    return ascii(edit)[1:-1] if edit.isspace() else edit


def label_line(label: str, move: int | None) -> Line:
    return Line([MarkedText(f"⟦{label}⟧", "label", move)], notable=True)


def move_label(move: Move, arriving: bool, there: Lines, own_path: str | None) -> str:
    """`there` has its other end, and `own_path` is what this file is called in that version."""
    place = place_in(there, move.past_start if arriving else move.final_start, with_path=there.path != own_path)
    return f"{'move' if move.kind == 'moved' else 'copy'} {move.number} {'from' if arriving else 'to'} {place}"


def reordering_label(reordering: LineGroup, final: Lines) -> str:
    return f"{counted(final.count(*final_range(reordering)), 'line')} reordered"


class LineBuilder:
    """Gathers spans and moves into `lines`: for one column of a side-by-side view, or for an inline one."""

    def __init__(self, past: Lines, final: Lines, context: int, folds_open: bool) -> None:
        self.lines = [Line()]
        self._past, self._final = past, final
        # Unless folds open, only this many lines are made at each end of unchanged text.
        self._outer_lines = None if folds_open else context + 2
        self.nearby = _CHARACTERS_PER_CONTEXT_LINE * (context + 1)
        self._last_past = self._last_final = 0  # a line that goes on over several rows is numbered on the first
        self._break_due = False
        self._deferred: Line | None = None

    def _number(self, past: int, final: int) -> None:
        line = self.lines[-1]
        if past > self._last_past and line.past_number is None:
            self._last_past = line.past_number = past
        if final > self._last_final and line.final_number is None:
            self._last_final = line.final_number = final

    def end_line(self) -> None:
        if self.lines[-1].pieces:
            self.lines.append(Line())
        self._break_due = False

    def add(self, span: Span, role: Role, past: bool, final: bool, source: Lines | None = None) -> list[str]:
        """`past` and `final` say which versions' lines the text counts towards. Returns it, split into lines.

        `source` has the span's past, if that is another text.
        """
        side, (start, end) = (self._final, final_range(span)) if final else (source or self._past, past_range(span))
        past_number = self._past.number_at(span.past_start) if past else 0
        final_number = self._final.number_at(span.final_start) if final else 0
        fragments, is_edit = side.split(start, end), role in ("inserted", "deleted")
        if (
            role == "deleted"
            and not past
            and len(fragments) == 2
            and not (side.starts_line(start) or side.starts_line(end))
        ):
            fragments = [LINE_END.join(fragments)]  # inside a move, a rewrapped line stays on one row
        is_blank = is_edit and len(fragments) > 1 and side.text[start:end].isspace()
        skipped, outer, ended = 0, self._outer_lines, len(fragments) - 1
        if outer and ended > 2 * outer + 1 and role in _UNCHANGED:
            skipped, ended = ended - 2 * outer - 1, 2 * outer + 1
            del fragments[outer : outer + skipped]
        for offset, fragment in enumerate(fragments if fragments[-1] else fragments[:-1]):
            if self._break_due and fragment:
                self.end_line()
            self._number(past_number, final_number)
            self._break_due, line, has_end = False, self.lines[-1], offset < ended
            if is_edit and not fragment.isascii():
                fragment = spelled_if_blank(fragment)
            if is_edit and has_end:
                is_merged = any(piece.role in _UNCHANGED for piece in line.pieces)
                fragment += LINE_END * (is_merged or is_blank)
            if len(fragment) > self.nearby and role in _UNCHANGED:
                # An LF that follows is an edit, or this span would hold it. A CR may only have changed its form.
                has_cr = self._past.text.startswith("\r", span.past_end) or self._final.text.startswith(
                    "\r", span.final_end
                )
                line.pieces += clipped(
                    MarkedText(fragment, role, span.move),
                    self.nearby,
                    not line.pieces,
                    has_end or end == len(side.text) or has_cr,
                )
            elif fragment:
                line.pieces.append(MarkedText(fragment, role, span.move))
            line.notable |= role not in _UNCHANGED
            if has_end:
                line.ending = MarkedText("", role, span.move)
                line.count += skipped * (offset == outer)
                past_number, final_number = past_number + line.count * past, final_number + line.count * final
                self.lines.append(Line())
        return fragments

    def add_in_step(self, group: LineGroup) -> None:
        """It does what `add` would do for each span, in less time. A text may have a million such lines."""
        past, final, lines = self._past.text, self._final.text, self.lines
        self.end_line()
        self._number(self._past.number_at(group.past_start), self._final.number_at(group.final_start))
        line, shift = lines[-1], self._last_past - self._last_final
        for span in group.spans:
            kind, past_start, past_end, final_start, final_end, _, _ = span
            text = past[past_start:past_end] if kind == "deleted" else final[final_start:final_end]
            head, has_end, tail = text.partition("\n")
            if len(text) > self.nearby or "\n" in tail or (kind != "kept" and not text.isascii()):
                self.add(span, kind, kind != "inserted", kind != "deleted")
                if final_end < group.final_end and not (line := lines[-1]).final_number:
                    self._number(self._last_past + 1, self._last_final + 1)
                continue
            if head:
                line.pieces.append(MarkedText(head, kind))
            if kind != "kept":
                line.notable = True
            elif has_end:
                lines.append(line := Line([MarkedText(tail, kind)] if tail else None))
                if final_end < group.final_end:
                    line.final_number = self._last_final = self._last_final + 1
                    line.past_number = self._last_past = self._last_final + shift

    def _add_label(self, label: str, number: int | None) -> None:
        self.end_line()
        self.lines.insert(-1, label_line(label, number))

    def add_lines(self, lines: list[Line]) -> None:
        if lines:
            self.end_line()
            self.lines[-1:-1] = lines

    def add_move(self, move: Move, spans: Iterable[Span], arriving: bool, there: Lines) -> None:
        """`there` has its other end. A move of whole lines has its label on a line of its own."""
        here, other_side = (self._final, self._past) if arriving else (self._past, self._final)
        start, end = final_range(move) if arriving else past_range(move)
        label = move_label(move, arriving, there, other_side.path)
        alone = here.starts_line(start) and (here.starts_line(end) or here.ends_line(end))
        if alone:
            self._add_label(label, move.number)
        else:
            if self._break_due:
                self.end_line()
            self.lines[-1].pieces.append(MarkedText(f"⟦{label}:", "label", move.number))
        self.lines[-1].notable = True
        unedited: Role = move.kind if arriving else "left"
        for span in spans:
            role = span.kind if span.kind in ("inserted", "deleted") and not span.ignored else unedited
            self.add(span, role, not arriving, arriving and span.kind != "deleted", there if arriving else None)
        last = self.lines[-1] if self.lines[-1].pieces else self.lines[-2]
        last.notable, self._break_due = True, alone and last is self.lines[-1]
        if not alone:
            last.pieces.append(MarkedText("⟧", "label", move.number))

    def add_reordering(self, reordering: LineGroup, spans: Iterable[Span], arriving: bool) -> None:
        """The lines in the order of one version, which is that of `spans`. Only those with edits stand out."""
        self._add_label(reordering_label(reordering, self._final), None)
        for is_edit, group in groupby(spans, lambda span: span.kind in ("inserted", "deleted") and not span.ignored):
            if is_edit:
                for span in group:
                    is_deleted = span.kind == "deleted"
                    numbered = is_deleted and (not arriving or span.move is None)
                    self.add(span._replace(move=None), span.kind, numbered, not is_deleted)
            else:
                first, *others = group
                last = others[-1] if others else first
                whole = Span("moved", first.past_start, last.past_end, first.final_start, last.final_end)
                self.add(whole, "moved" if arriving else "left", not arriving, arriving)
        self._break_due = bool(self.lines[-1].pieces)

    def defer_deletion(self) -> None:
        """Set aside the deleted start of a line, so that new lines come first and it stays with the rest of its own."""
        line = self.lines[-1]
        if self._deferred is None and line.is_one_edit and line.pieces[0].role == "deleted":
            self._deferred, self.lines[-1] = line, Line()

    def restore_deletion(self) -> None:
        if self._deferred is not None:
            if self._break_due:
                self.end_line()
            line, deferred, self._deferred = self.lines[-1], self._deferred, None
            line.pieces[:0], line.past_number, line.notable = deferred.pieces, deferred.past_number, True

    def finished(self) -> list[Line]:
        self.restore_deletion()
        return self.lines if self.lines[-1].pieces else self.lines[:-1]
