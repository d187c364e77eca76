"""Trace lines back through the edits of a history.

A *piece* is the text of one line of the final version where an earlier version has it. After a rewrapping it may be a
part of a line there, or span two. What becomes of a piece never depends on which others are traced.
"""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from ...text.lines import as_str, with_lf
from ..kept_text import KeptTextFinder
from .line_edit import PIECE_ROW, LineEdit
from .past_edits import Earlier, PastEdit, PastEdits
from .plain_lines import Range
from .restored_lines import restored_lines
from .shared_text import SharedText

# Restored lines are looked for in so many earlier edits, or in as many as have the second number of characters.
# A revert to a whole version is seen from any distance. Higher ones cost memory, and slow the blame of a few lines.
RECENT_EDITS, _RECENT_CHARACTERS = 100, 16_000_000


class LinePiece(NamedTuple):
    line: int  # its number in the final version
    start: int
    end: int


def pieces_in(table: "array[int]") -> list[LinePiece]:
    return list(map(LinePiece, *[iter(table)] * PIECE_ROW))


class LineStep:
    """What one edit did to the pieces that reached it."""

    def __init__(self, edit: PastEdit, table: "array[int]") -> None:
        self.edit, self.table = edit, table
        self.parents: list[tuple[Earlier, LineEdit]] = []  # as far as they were needed
        self.moved_in: list[tuple[Earlier, SharedText]] = []
        self.passed_on: list[tuple[Earlier, array[int]]] = []
        self.changed: list[LinePiece] = []
        self.lines: LineEdit  # from its first parent, or from an empty text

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


class _HeldTexts:
    """The texts of some edits. They are read in one order, which lets git work ahead, and held until passed."""

    def __init__(self, past: PastEdits, edits: Sequence[PastEdit], finder: KeptTextFinder) -> None:
        self._edits, self._finder = edits, finder
        self._unpassed = {edit.key: edit for edit in edits}
        keys = dict.fromkeys(key for edit in edits for key in (edit.key, *edit.parents))
        self._unread = zip(keys, past.texts([self._unpassed[key] for key in keys]), strict=True)
        self._texts: dict[str, str] = {}
        self._line_edits: dict[str, LineEdit] = {}

    def text(self, key: str) -> str:
        while key not in self._texts:
            read, text = next(self._unread)
            if read in self._unpassed:
                self._texts[read] = with_lf(as_str(text))
        return self._texts[key]

    def line_edit(self, edit: PastEdit, parent: int = 0) -> LineEdit:
        if parent or edit.key not in self._line_edits:
            new, old = self.text(edit.key), self.text(edit.parents[parent]) if edit.parents else ""
            if parent:
                return LineEdit(old, new, self._finder)
            self._line_edits[edit.key] = LineEdit(old, new, self._finder)
        return self._line_edits[edit.key]

    def recent(self, k: int) -> Iterator[PastEdit]:
        """The edits shortly before one that lead to it. What a merge removes, one of those removed too."""
        edit = self._edits[k]
        count = min(RECENT_EDITS, _RECENT_CHARACTERS // (len(self.text(edit.key)) + 1) + 1)
        ancestors = set(edit.parents)
        for earlier in self._edits[k + 1 : k + 1 + count]:
            if earlier.key in ancestors:
                ancestors.update(earlier.parents)
                if len(earlier.parents) == 1:
                    yield earlier

    def passed(self, edit: PastEdit) -> None:
        for held in self._unpassed, self._texts, self._line_edits:
            held.pop(edit.key, None)


class LineTracer:
    """With `every_parent`, a line goes into all the parents of a merge that have it, and not only the first."""

    def __init__(self, past: PastEdits, long_run: int, advance: Callable[[], None], every_parent: bool) -> None:
        self._past, self._finder, self._advance, self._every_parent = (
            past,
            KeptTextFinder(long_run),
            advance,
            every_parent,
        )
        self._waiting: dict[str, array[int]] = {}  # the pieces in each version of the file that is being traced
        self._elsewhere: dict[str, dict[Earlier, array[int]]] = {}  # and in those of other files, by path
        self._movers: dict[int, PastEdit] = {}  # by line, the edit that brought it from another file

    def arrival(self, edit: PastEdit, line: int) -> tuple[int, str | None]:
        """Of an edit that changed a line. One that was made in another file arrived when the line did."""
        return self._past.arrival(self._movers.get(line, edit)) or (0, None)

    def pass_on(self, step: LineStep, earlier: Earlier, numbers: Iterable[int]) -> None:
        """`numbers` are a table of pieces."""
        if not (table := array("i", numbers)):
            return
        step.passed_on.append((earlier, table))
        if earlier.path is None:
            self._waiting.setdefault(earlier.key, array("i")).extend(table)
        else:
            self._elsewhere.setdefault(earlier.path, {}).setdefault(earlier, array("i")).extend(table)
            self._movers = dict.fromkeys(table[::PIECE_ROW], step.edit) | self._movers

    def _pass_on_unchanged(self, step: LineStep, earlier: Earlier, shared: SharedText, lines: LineEdit | None) -> None:
        changed, table = [], array("i")
        for piece in step.changed:
            found = shared.unchanged(piece.start, piece.end)
            if found and not (lines and lines.is_kept_elsewhere(*found)):
                table.extend((piece.line, *found))
            else:
                changed.append(piece)
        step.changed = changed
        self.pass_on(step, earlier, table)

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

    def _sources(
        self, step: LineStep, versions: _HeldTexts, k: int
    ) -> Iterator[tuple[Earlier, SharedText, LineEdit | None]]:
        """The versions that may have a piece which is in no kept line, the nearest first."""
        for parent, lines in step.parents:
            yield from ((parent, shared, lines) for shared in lines.shared_texts())
        for earlier, shared in self._past.moved_in(step.edit, step.lines):
            step.moved_in.append((earlier, shared))
            yield earlier, shared, None
        for edit in versions.recent(k):
            if restored := restored_lines(step.lines, versions.line_edit(edit)):
                yield Earlier(edit.parents[0]), restored, None

    def _trace(self, step: LineStep, versions: _HeldTexts, k: int) -> None:
        step.lines, left = versions.line_edit(step.edit), step.table
        for number, key in enumerate(step.edit.parents):
            if left or self._every_parent:
                step.parents.append((Earlier(key), lines := versions.line_edit(step.edit, number)))
                carried, others = lines.carry(left)
                self.pass_on(step, Earlier(key), lines.carry(step.table)[0] if self._every_parent else carried)
                left = others
        step.changed, sources = pieces_in(left), self._sources(step, versions, k)
        while step.changed and (found := next(sources, None)):
            self._pass_on_unchanged(step, *found)
        if step.edit.is_ignored:
            self._look_through(step)

    def _steps_through(self, edits: Sequence[PastEdit]) -> Iterator[LineStep]:
        versions = _HeldTexts(self._past, edits, self._finder)
        for k, edit in enumerate(edits):
            if table := self._waiting.pop(edit.key, None):
                if self._every_parent:  # the same piece may come from several branches
                    table = array("i", chain.from_iterable({piece[1:]: piece for piece in pieces_in(table)}.values()))
                self._trace(step := LineStep(edit, table), versions, k)
                yield step
            if not self._waiting:
                return
            versions.passed(edit)
            self._advance()

    def steps(self, pieces: Iterable[LinePiece]) -> Iterator[LineStep]:
        """The caller may pass more pieces on from each, before it asks for the next."""
        self._waiting[self._past.edits[0].key] = array("i", chain.from_iterable(pieces))
        yield from self._steps_through(self._past.edits)
        while self._elsewhere:
            versions = self._elsewhere.pop(next(iter(self._elsewhere)))
            for earlier, table in versions.items():
                self._waiting.setdefault(earlier.key, array("i")).extend(table)
            yield from self._steps_through(self._past.edits_before(list(versions)))
