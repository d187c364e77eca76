"""The parts of a view, which every renderer draws."""

from typing import Literal, NamedTuple

from ...stream.change import Change, FileChange
from ..text.lines import Lines
from ..text.matches import Extent

# Moves are sought between files whose two versions have up to this many characters in all. Comparing them together
# takes about 30 bytes for each.
MOST_CHARACTERS_TOGETHER = 32_000_000

Kind = Literal["kept", "inserted", "deleted", "moved", "copied"]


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


class HunkView(NamedTuple):
    """One pair of texts in a change: a whole file, or one hunk of a patch.

    The spans cover the final text in order. A move may come from another hunk, and its places in the past, and those
    of its spans, are then in `sources[move.number]`.
    """

    past: Lines
    final: Lines
    spans: list[Span]
    moves: list[Move]  # that arrive here, with the copies, in order
    sources: dict[int, Lines]
    departures: list[Departure]  # to other hunks
    reordered: list[Extent]  # whole lines, whose moves are shown as one
    ignore_space: bool
    ignore_case: bool

    @property
    def differs(self) -> bool:
        return texts_differ(self.past.text, self.final.text, self.ignore_space, self.ignore_case)


def without_blanks(text: str) -> str:
    return "".join(text.split())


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


class FileView(NamedTuple):
    file: FileChange
    hunks: list[HunkView]  # one for each of the file's


class ChangeView(NamedTuple):
    change: Change
    files: list[FileView]
    moves_cross_files: bool  # false if the change was too large for that

    @property
    def differs(self) -> bool:
        """In anything that is not ignored."""
        return any(
            not hunks
            or file.notes
            or (file.old, file.old_mode) != (file.new, file.new_mode)
            or any(hunk.differs for hunk in hunks)
            for file, hunks in self.files
        )
