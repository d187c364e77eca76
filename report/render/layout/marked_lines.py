"""Lines of marked text, of which rows are made."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from ...compare.view import MovedText
from ...text.characters import cluster_ends
from .captions import place_in

LINE_END = "↵"

# `left` is moved text at its old place. `old` and `new` are kept text in lines that are shown once for each version.
# An elided piece holds unchanged text that is too far from any edit, or what nobody can read.
Role = Literal["kept", "old", "new", "inserted", "deleted", "moved", "left", "copied", "label", "elided"]
EDITS: tuple[Role, Role] = ("deleted", "inserted")


class MarkedText(NamedTuple):
    text: str
    role: Role
    move: int | None = None


class Line:
    __slots__ = (
        "count",
        "final_number",
        "is_displaced",
        "move",
        "notable",
        "past_number",
        "pieces",
        "sign",
        "stands_out",
    )

    def __init__(
        self, pieces: list[MarkedText], sign: str = " ", move: int | None = None, notable: bool = False
    ) -> None:
        self.past_number: int | None = None
        self.final_number: int | None = None
        self.pieces, self.sign = pieces, sign
        self.move = move  # the one that the whole line is part of
        self.notable = notable  # it is never folded
        self.is_displaced = False  # an old line that is drawn where its move arrives
        self.stands_out = False  # its edits are stressed even if they are all its words
        self.count = 1  # of the lines that it stands for, which is more only deep inside a fold

    @property
    def is_all_edited(self) -> bool:
        """Whether all its words are inserted or deleted, so that none of them need stand out."""
        roles = {role for text, role, _ in self.pieces if role != "elided" and not text.isspace()}
        return bool(roles) and roles.issubset(EDITS)


Row = tuple[Line | None, ...]  # one line, or one for each side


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


def label_line(label: str, move: int | None) -> Line:
    return Line([MarkedText(f"⟦{label}⟧", "label", move)], " ", move, notable=True)


def move_label(moved: MovedText, arriving: bool) -> str:
    move, there, with_path = moved.move, moved.source if arriving else moved.target, moved.crosses_files
    place = place_in(there, move.past_start if arriving else move.final_start, with_path)
    return f"{'move' if move.kind == 'moved' else 'copy'} {move.number} {'from' if arriving else 'to'} {place}"
