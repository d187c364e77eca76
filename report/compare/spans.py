"""The parts of a view, which every renderer draws."""

import re
from functools import cached_property
from typing import Literal, NamedTuple

from ...stream.change import Change, FileChange
from ..text.kinds import TextKind, kind_of
from ..text.lines import Lines
from ..text.matches import Extent

# Moves are sought between files whose two versions have up to this many characters in all. Comparing them together
# takes about 30 bytes for each.
MOST_CHARACTERS_TOGETHER = 32_000_000

Kind = Literal["kept", "inserted", "deleted", "moved", "copied"]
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


class Departure(NamedTuple):
    """A move as its source sees it. Its places in the final version are those of `target`."""

    move: Move
    spans: list[Span]
    target: Lines


class _HunkFields(NamedTuple):
    past: Lines
    final: Lines
    spans: list[Span]
    moves: list[Move]  # that arrive here, with the copies, in order
    sources: dict[int, Lines]
    departures: list[Departure]  # to other hunks
    reordered: list[Extent]  # whole lines, whose moves are shown as one
    ignore_space: bool
    ignore_case: bool


class HunkView(_HunkFields):
    """One pair of texts in a change: a whole file, or one hunk of a patch.

    The spans cover the final text in order. A move may come from another hunk, and its places in the past, and those
    of its spans, are then in `sources[move.number]`.
    """

    # Programs may unpack the tuple, so these are no part of it.
    ignore_space_change = False
    over_budget: OverBudget | None = None

    @cached_property
    def kind(self) -> TextKind:
        """Of its file. It is set if that has other hunks."""
        return kind_of([self.final, self.past])

    @property
    def differs(self) -> bool:
        past, final = self.past.text, self.final.text
        if self.ignore_space_change:
            past, final = with_single_blanks(past), with_single_blanks(final)
        return texts_differ(past, final, self.ignore_space, self.ignore_case)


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


def texts_differ(past: str, final: str, ignore_space: bool, ignore_case: bool) -> bool:
    if ignore_case:
        past, final = in_one_case(past), in_one_case(final)
    return without_blanks(past) != without_blanks(final) if ignore_space else past != final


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
    hunks: list[HunkView]  # one for each of the file's

    @property
    def differs(self) -> bool:
        """In anything that is not ignored."""
        return differs_beyond_text(self.file) or any(hunk.differs for hunk in self.hunks)


class ChangeView(NamedTuple):
    change: Change
    files: list[FileView]
    moves_cross_files: bool  # false if the change was too large for that

    @property
    def differs(self) -> bool:
        """In anything that is not ignored."""
        return any(file.differs for file in self.files)
