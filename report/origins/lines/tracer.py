"""Trace lines back through the edits of a history.

A *piece* is the text of one line of the final version where an earlier version has it. After a rewrapping it may be a
part of a line there, or span two. What becomes of a piece never depends on which others are traced.
"""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, takewhile
from typing import NamedTuple

from ....align.symbols import symbols_of
from ...text.matches import final_range
from ..copied_text import CopiedTextFinder
from ..kept_text import KeptTextFinder
from .copied_lines import LEAST_PASSAGE, in_long_passages
from .held_texts import HeldTexts
from .line_edit import PIECE_ROW, LineEdit
from .past_edits import Earlier, PastEdit, PastEdits
from .plain_lines import Range
from .restored_lines import restored_lines
from .shared_text import SharedText

# Lines are followed from one file into the next so many times. It only makes sure of an end, where files that are
# copies of each other share their versions.
_MOST_ROUNDS = 64


class LinePiece(NamedTuple):
    line: int  # its number in the final version
    start: int
    end: int


def pieces_in(table: "array[int]") -> list[LinePiece]:
    return list(map(LinePiece, *[iter(table)] * PIECE_ROW))


class LineStep:
    """What one edit did to the pieces that reached it."""

    def __init__(self, edit: PastEdit, table: "array[int]", lines: LineEdit) -> None:
        """`lines` is from its first parent, or from an empty text."""
        self.edit, self.table, self.lines = edit, table, lines
        self.parents: list[tuple[Earlier, LineEdit]] = []  # as far as they were needed
        self.moved_in: list[tuple[Earlier, SharedText]] = []
        self.taken_from: list[tuple[Earlier, array[int]]] = []  # the pieces that it passed on, but not as copies
        self.changed: list[LinePiece] = []

    def closest(self, piece: LinePiece) -> tuple[Earlier, SharedText] | None:
        """The version that a changed piece keeps the most of."""
        found = [*((earlier, lines.words) for earlier, lines in self.parents), *self.moved_in]
        sizes = [sum(match.length for match in shared.kept_in(*piece[1:])) for _, shared in found]
        return found[sizes.index(max(sizes))] if any(sizes) else None

    def made_from(self, piece: LinePiece) -> list[tuple[Earlier, Range]]:
        """The old lines that a changed piece was edited from, or else those that it replaced."""
        if (closest := self.closest(piece)) and (lines := closest[1].edited_lines(*piece[1:])):
            return [(closest[0], line) for line in lines]
        return [(parent, line) for parent, lines in self.parents[:1] for line in lines.replaced_lines(*piece[1:])]


class _PossibleSource(NamedTuple):
    """A version that may have the pieces which are in no kept line."""

    earlier: Earlier
    shared: SharedText
    is_copied: bool = False  # or restored, so that the edit took nothing away there
    lines: LineEdit | None = None  # if it is a parent


class LineTracer:
    """With `every_parent`, a line goes into all the parents of a merge that have it, and not only the first."""

    def __init__(self, past: PastEdits, long_run: int, advance: Callable[[], None], every_parent: bool) -> None:
        self._past, self._advance, self._every_parent = past, advance, every_parent
        self._find_kept, self._find_copies = KeptTextFinder(long_run), CopiedTextFinder()
        self._texts, self._rounds = HeldTexts(past, [], self._find_kept), 0
        self._waiting: dict[str, array[int]] = {}  # the pieces in each version that is yet to come
        self._elsewhere: dict[Earlier, array[int]] = {}  # and in versions of other files, for the next round
        self._movers: dict[int, PastEdit] = {}  # by line, the edit that brought it from another file

    def arrival(self, edit: PastEdit, line: int) -> tuple[int, str | None]:
        """Of an edit that changed a line. One that was made in another file arrived when the line did."""
        return self._past.arrival(self._movers.get(line, edit)) or (0, None)

    def pass_on(self, step: LineStep, earlier: Earlier, numbers: Iterable[int], is_copied: bool = False) -> None:
        """`numbers` are a table of pieces."""
        if not (table := array("i", numbers)):
            return
        step.taken_from += [(earlier, table)] * (not is_copied)
        if earlier.path is not None:
            for line in table[::PIECE_ROW]:
                self._movers.setdefault(line, step.edit)
        if self._texts.is_ahead(earlier.key):
            self._waiting.setdefault(earlier.key, array("i")).extend(table)
        else:
            self._past.expect(earlier)
            self._elsewhere.setdefault(earlier, array("i")).extend(table)

    def _pass_on_unchanged(self, step: LineStep, source: _PossibleSource) -> None:
        changed, table = [], array("i")
        for piece in step.changed:
            found = source.shared.unchanged(piece.start, piece.end)
            if found and not (source.lines and source.lines.is_kept_elsewhere(*found)):
                table.extend((piece.line, *found))
            else:
                changed.append(piece)
        step.changed = changed
        self.pass_on(step, source.earlier, table, source.is_copied)

    def _look_through(self, step: LineStep) -> None:
        """An ignored edit keeps only the lines of words that it added where it removed none."""
        kept = []
        for piece in step.changed:
            if not (sources := step.made_from(piece)):
                is_empty = not any(map(str.isalnum, step.lines.new[piece.start : piece.end]))
                line = step.lines.line_before(piece.start) if is_empty else None
                sources = [(step.parents[0][0], line)] if line else []
            kept += [piece] * (not sources)
            for earlier, line in sources:
                self.pass_on(step, earlier, (piece.line, *line))
        step.changed = kept

    def _sources(self, step: LineStep) -> Iterator[_PossibleSource]:
        """The likeliest first. Each is worked out only if those before it leave some piece."""
        edit, lines = step.edit, step.lines
        for parent, own in step.parents:
            yield from (_PossibleSource(parent, shared, lines=own) for shared in own.shared_texts())
        others = []
        for version, old, moved in self._past.other_files(edit, lines) if self._rounds < _MOST_ROUNDS else ():
            if moved:
                step.moved_in.append((version, shared := SharedText(old, lines.new, moved)))
                yield _PossibleSource(version, shared)
            others.append((version, old))
        for earlier in self._texts.recent(edit):
            if restored := restored_lines(lines, self._texts.line_edit(earlier)):
                yield _PossibleSource(Earlier(earlier.parents[0]), restored, is_copied=True)
        if added := [final_range(gap) for gap in lines.gaps if gap.final_end - gap.final_start >= LEAST_PASSAGE]:
            for version, old in [*((parent, own.old) for parent, own in step.parents), *others]:
                if copies := in_long_passages(self._find_copies(symbols_of(old), lines.new, added), lines.new):
                    yield _PossibleSource(version, SharedText(old, lines.new, copies), is_copied=True)

    def _trace(self, step: LineStep) -> None:
        left = step.table
        for number, key in enumerate(step.edit.parents):
            if left or self._every_parent:
                step.parents.append((Earlier(key), lines := self._texts.line_edit(step.edit, number)))
                carried, left = lines.carry(left)
                self.pass_on(step, Earlier(key), lines.carry(step.table)[0] if self._every_parent else carried)
        step.changed, sources = pieces_in(left), self._sources(step)
        while step.changed and (source := next(sources, None)):
            self._pass_on_unchanged(step, source)
        if step.edit.is_ignored:
            self._look_through(step)

    def _round(self, edits: Sequence[PastEdit]) -> Iterator[LineStep]:
        self._texts, self._rounds = HeldTexts(self._past, edits, self._find_kept), self._rounds + 1
        for edit in takewhile(lambda _: self._waiting, edits):
            if table := self._waiting.pop(edit.key, None):
                if self._every_parent:  # the same piece may come from several branches
                    table = array("i", chain.from_iterable({piece[1:]: piece for piece in pieces_in(table)}.values()))
                self._trace(step := LineStep(edit, table, self._texts.line_edit(edit)))
                yield step
            self._texts.pass_next()
            self._advance()

    def steps(self, pieces: Iterable[LinePiece]) -> Iterator[LineStep]:
        """The caller may pass more pieces on from each, before it asks for the next."""
        self._waiting[self._past.edits[0].key] = array("i", chain.from_iterable(pieces))
        yield from self._round(self._past.edits)
        while self._elsewhere:
            versions, self._elsewhere = self._elsewhere, {}
            for earlier, table in versions.items():
                self._waiting.setdefault(earlier.key, array("i")).extend(table)
            yield from self._round(self._past.edits_before(list(versions)))
