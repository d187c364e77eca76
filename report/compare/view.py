"""The parts of a view, which every renderer draws."""

import re
from bisect import bisect_right
from functools import cached_property
from typing import Literal, NamedTuple

from ...stream.change import Change, FileChange
from ...stream.short_repr import short_repr
from ..costs import READABLE_B, READABLE_S
from ..notebook_hook import in_notebook
from ..text.kinds import TextKind
from ..text.lines import Lines
from .budget import PATIENCE_OF_PROGRAMS

# Moves are sought between files whose two versions have up to this many characters in all. Comparing them together
# takes about 30 bytes for each.
MOST_CHARACTERS_TOGETHER = 32_000_000

Opcode = tuple[str, int, int, int, int]
Kind = Literal["kept", "inserted", "deleted", "moved", "copied"]
PairKind = Literal["same", "reindented", "rewrapped", "edited", "reordered", "unended"]
# The first work that the budget did not allow. Without words there is only a line diff.
OverBudget = Literal["words", "moves"]


class Span(NamedTuple):
    """Ranges are half-open. An inserted span's is empty in the past version, and a deleted one's in the final."""

    kind: Kind
    past_start: int
    past_end: int
    final_start: int
    final_end: int
    move: int | None = None  # the number of the move or copy that it lies in
    ignored: bool = False  # an edit that is not marked: of a line end's form, or of what the user ignores


class Move(NamedTuple):
    kind: Literal["moved", "copied"]
    past_start: int
    past_end: int
    final_start: int
    final_end: int
    number: int


class LinePair(NamedTuple):
    """Lines, and what they became. The ranges are half-open, and hold the numbers of lines in their files.

    Lines that are the `same` or only `reindented` come as whole runs. Those that are `rewrapped` have the same words,
    and those that are `reordered` have moves among them that are shown as one. A last line that only gained or lost its
    line end is `unended`.
    """

    kind: PairKind
    past_start: int
    past_end: int
    final_start: int
    final_end: int

    @property
    def size(self) -> int:
        """Its lines, in both versions together."""
        return self.past_end - self.past_start + self.final_end - self.final_start


class MovedText(NamedTuple):
    """A move or a copy, with all that is drawn of it at either end."""

    move: Move
    spans: list[Span]
    pairs: list[LinePair]
    source: Lines
    target: Lines
    crosses_files: bool

    @property
    def is_edited(self) -> bool:
        return any(span.kind in ("inserted", "deleted") and not span.ignored for span in self.spans)


class ComparisonOptions(NamedTuple):
    """How texts are compared."""

    B: int = READABLE_B
    S: int = READABLE_S
    ignore_space: bool = False
    ignore_case: bool = False
    ignore_space_change: bool = False
    patience: int = PATIENCE_OF_PROGRAMS  # the budget, in usual allowances
    ignore_moves: bool = False
    kind: TextKind | None = None  # of every file, if the texts are parts that might not show it

    @property
    def ignores_blanks(self) -> bool:
        return self.ignore_space or self.ignore_space_change

    def as_compared(self, text: str) -> str:
        """Without what is ignored."""
        text = in_one_case(text) if self.ignore_case else text
        return without_blanks(text) if self.ignore_space else with_single_blanks(text) if self.ignores_blanks else text


def opcodes_of(spans: list[Span], past_length: int, final_length: int) -> list[Opcode]:
    """As difflib has them, where a move is a deletion and an insertion."""
    opcodes, place, column = list[Opcode](), 0, 0
    kept = (span[1:5] for span in spans if span.kind == "kept")
    for start, end, next_column, column_end in *kept, (past_length, past_length, final_length, final_length):
        if place < start or column < next_column:
            tag = "insert" if place == start else "delete" if column == next_column else "replace"
            opcodes.append((tag, place, start, column, next_column))
        elif opcodes and start < end:
            _, start, _, next_column, _ = opcodes.pop()
        if start < end:
            opcodes.append(("equal", start, end, next_column, column_end))
        place, column = end, column_end
    return opcodes


class View:
    """One pair of texts: two versions, a whole file of a change, or one hunk of a patch.

    The spans cover the final text in order, and those that are not copied cover the past one once. A move may come from
    another view, and its places in the past, and those of its spans, are then in `sources[move.number]`.

    It is no dataclass, since importing that module would delay the first screen by a tenth.
    """

    def __init__(self, past: Lines, final: Lines, kind: TextKind, how: ComparisonOptions, spans: list[Span]) -> None:
        self.past, self.final, self.past_lines, self.final_lines = past.given, final.given, past, final
        self.kind, self.how, self.spans = kind, how, spans  # the kind is that of its file
        self.pairs: list[LinePair] = []  # of the lines that stay in their place, in order
        self.arrivals: list[MovedText] = []  # with the copies, in the final order
        self.departures: list[MovedText] = []  # also those that arrive here
        self.over_budget: OverBudget | None = None
        # Where moves are ignored: the lines of each version that only moved, whether those are all that changed, and
        # the numbers of the moves that have no others.
        self.only_moved, self.has_only_moved, self.left_out = (set[int](), set[int]()), False, set[int]()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, View) and (self.past, self.final, self.spans) == (other.past, other.final, other.spans)

    def __repr__(self) -> str:
        return f"<View: {len(self.spans):,} spans, {len(self.moves):,} moves, {len(self.past):,} → {len(self.final):,}>"

    def _repr_html_(self) -> str:
        return in_notebook(self)

    def opcodes(self) -> list[Opcode]:
        return opcodes_of(self.spans, len(self.past), len(self.final))

    @cached_property
    def moves(self) -> list[Move]:
        return [moved.move for moved in self.arrivals]

    def reordered_bounds(self, is_new: bool) -> list[int]:
        """The places in one version where each reordering starts and ends."""
        lines, pairs = self.final_lines if is_new else self.past_lines, self.pairs
        ranges = (pair[3:] if is_new else pair[1:3] for pair in pairs if pair.kind == "reordered")
        return [lines.start_of(number) for own in ranges for number in own]

    def labelled(self, moves: list[MovedText]) -> list[MovedText]:
        """Those of its arrivals or departures that lie in no reordering, and are not left out."""
        bounds = self.reordered_bounds(True) if moves else []
        return [
            one
            for one in moves
            if one.move.number not in self.left_out
            and (one.target is not self.final_lines or not bisect_right(bounds, one.move.final_start) % 2)
        ]

    @cached_property
    def sources(self) -> dict[int, Lines]:
        return {moved.move.number: moved.source for moved in self.arrivals if moved.source is not self.past_lines}

    @cached_property
    def differs(self) -> bool:
        """In anything that is not ignored."""
        as_compared = self.how.as_compared
        return not self.has_only_moved and as_compared(self.past_lines.text) != as_compared(self.final_lines.text)


HunkView = View  # as the docs call one that is part of a change


def without_blanks(text: str) -> str:
    """As in git, a no-break space is no blank: in code it is a fault, and in prose a choice."""
    return text.replace(" ", "").replace("\n", "").replace("\t", "").replace("\r", "")


def with_single_blanks(text: str) -> str:
    """What is left to compare if the amount of white space does not count, nor any at the end of a line."""
    return re.sub(r"[ \t\r]+", " ", text).replace(" \n", "\n").removesuffix("\n").removesuffix(" ")


def in_one_case(text: str) -> str:
    """Each character stays in its place, so ß is not ss."""
    if len(folded := text.casefold()) == len(text):
        return folded
    forms = {ord(letter): (letter.casefold(), letter.lower(), letter) for letter in set(text)}
    return text.translate({point: next(form for form in options if len(form) == 1) for point, options in forms.items()})


def can_cross_files(change: Change) -> bool:
    """Whether it is small enough for moves to be sought between its files."""
    sizes = [sum(len(hunk.past) + len(hunk.final) for hunk in file.hunks) for file in change.files]
    return sum(sizes) <= MOST_CHARACTERS_TOGETHER or sum(map(bool, sizes)) == 1


def differs_beyond_text(file: FileChange) -> bool:
    return not file.hunks or bool(file.notes) or (file.old, file.old_mode) != (file.new, file.new_mode)


class FileStat(NamedTuple):
    """The lines that a file gained and lost."""

    file: FileChange
    added: int
    removed: int


class FileView(NamedTuple):
    file: FileChange
    hunks: list[View]  # one for each of the file's

    def __repr__(self) -> str:
        return short_repr(self)

    @property
    def differs(self) -> bool:
        """In anything that is not ignored."""
        return any(hunk.differs for hunk in self.hunks) or (differs_beyond_text(self.file) and not self.has_only_moved)

    @property
    def has_only_moved(self) -> bool:
        """Where moves are ignored. A file may be renamed, or come or go with the text that it holds."""
        file, hunks = self
        has_other_mode = file.old_mode != file.new_mode and file.old is not None and file.new is not None
        if not hunks or not hunks[0].how.ignore_moves or file.notes or file.is_copy or has_other_mode:
            return False
        is_renamed = None not in (file.old, file.new) and file.old != file.new
        return not any(hunk.differs for hunk in hunks) and (is_renamed or any(hunk.has_only_moved for hunk in hunks))


class ChangeView(NamedTuple):
    change: Change
    files: list[FileView]
    moves_cross_files: bool  # false if the change was too large for that

    def __repr__(self) -> str:
        return f"<ChangeView: {len(self.files):,} files>"

    def _repr_html_(self) -> str:
        return in_notebook(self)

    @property
    def differs(self) -> bool:
        """In anything that is not ignored."""
        return any(file.differs for file in self.files)

    @property
    def has_only_moved(self) -> bool:
        return not self.differs and any(file.has_only_moved for file in self.files)
