"""Trace lines back through the edits of a history. What becomes of one never depends on which others are traced."""

from array import array
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, takewhile

from ...text.matches import Range, final_range
from ..given_history import MOST_ROUNDS
from .copied_lines import CopiedPassageFinder
from .held_texts import HeldTexts
from .kept_lines import EditComparer
from .line_edit import LineEdit
from .past_edits import Earlier, OtherFile, PastEdit, PastEdits
from .pieces import PIECE_ROW, LinePiece, carried_by, pieces_in
from .restored_lines import restored_lines
from .shared_text import SharedText

# The other files of so many edits are searched while tracing goes on, or of as many as have the second number of
# characters. If lower, tracing waits for git. Higher ones cost memory.
_SEARCHED_AHEAD, _CHARACTERS_AHEAD = 64, 8_000_000

# Given a range of a version, it gives the range of an older one that has the same words.
_Finder = Callable[[int, int], Range | None]


class LineStep:
    """What one edit did to the pieces that reached it."""

    def __init__(self, edit: PastEdit, table: "array[int]", number: int, lines: LineEdit) -> None:
        """`lines` is from its first parent, or from an empty text."""
        self.edit, self.table, self.lines = edit, table, lines
        self.number = number  # in the order of tracing
        self.parents: list[tuple[Earlier, LineEdit]] = []  # as far as they were needed
        self.moved_in: list[tuple[Earlier, SharedText]] = []
        self.taken_from: list[tuple[Earlier, array[int]]] = []  # the pieces that it passed on, but not as copies
        self.changed: list[LinePiece] = []
        self.other_files: Callable[[], Sequence[OtherFile]] = tuple  # it waits for their search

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


class LineTracer:
    """With `goes_on`, the caller passes changed pieces on, and a line goes into every parent of a merge that has it."""

    def __init__(self, past: PastEdits, long_run: int, advance: Callable[[], None], goes_on: bool) -> None:
        self._past, self._advance, self._goes_on = past, advance, goes_on
        self._comparer, self._find_copies = EditComparer(long_run), CopiedPassageFinder()
        self._texts, self._rounds, self._steps = HeldTexts(past, [], self._comparer), 0, 0
        self._waiting: dict[str, array[int]] = {}  # the pieces in each version that is yet to come
        self._elsewhere: dict[Earlier, array[int]] = {}  # and in versions of other files, for the next round
        self._movers: dict[int, PastEdit] = {}  # by line, the edit that brought it from another file

    def arrival(self, edit: PastEdit, line: int) -> tuple[int, str | None]:
        """Of an edit that changed a line. One that was made in another file arrived when the line did."""
        return self._past.arrival(self._movers.get(line, edit)) or (0, None)

    def waiting_in(self, version: Earlier) -> list[LinePiece]:
        return pieces_in(self._waiting.get(version.key, array("i")))

    def pass_on(self, step: LineStep, earlier: Earlier, numbers: Iterable[int], is_copied: bool = False) -> None:
        """`numbers` are a table of pieces. Those that were restored count as copied."""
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

    def _pass_on_unchanged(self, step: LineStep, earlier: Earlier, find: _Finder, is_copied: bool = False) -> None:
        changed, table = [], array("i")
        for piece in step.changed:
            if found := find(piece.start, piece.end):
                table.extend((piece.line, *found))
            else:
                changed.append(piece)
        step.changed = changed
        self.pass_on(step, earlier, table, is_copied)

    def _pass_on_kept(self, step: LineStep) -> None:
        left = step.table
        for number, key in enumerate(step.edit.parents):
            if left or self._goes_on:
                step.parents.append((Earlier(key), lines := self._texts.line_edit(step.edit, number)))
                carried, left = carried_by(lines.kept, left)
                if self._goes_on and number:  # with those that an earlier parent took too
                    carried = carried_by(lines.kept, step.table)[0]
                self.pass_on(step, Earlier(key), carried)
        step.changed = pieces_in(left)
        for parent, lines in step.parents:
            self._pass_on_unchanged(step, parent, lines.unchanged)

    def _pass_on_restored(self, step: LineStep) -> None:
        for earlier in takewhile(lambda _: step.changed, self._texts.recent(step.edit)):
            if restored := restored_lines(step.lines, self._texts.line_edit(earlier)):
                self._pass_on_unchanged(step, Earlier(earlier.parents[0]), restored.unchanged, is_copied=True)

    def _pass_on_copied(self, step: LineStep) -> None:
        for parent, lines in step.parents if step.changed else ():
            if copies := self._find_copies(lines.old, lines.new, map(final_range, lines.gaps)):
                self._pass_on_unchanged(step, parent, SharedText(lines.old, lines.new, copies).unchanged, True)

    def _pass_on_to_other_files(self, step: LineStep) -> None:
        others = step.other_files()
        step.moved_in = [(one.version, SharedText(one.old, step.lines.new, one.moved)) for one in others if one.moved]
        for version, shared in step.moved_in:
            self._pass_on_unchanged(step, version, shared.unchanged)
        for version, old, _, copies in others:
            if copies:
                self._pass_on_unchanged(step, version, SharedText(old, step.lines.new, copies).unchanged, True)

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

    def _started(self, edit: PastEdit, table: "array[int]") -> LineStep:
        if self._goes_on:  # the same piece may come from several branches
            table = array("i", chain.from_iterable({piece[1:]: piece for piece in pieces_in(table)}.values()))
        step, self._steps = LineStep(edit, table, self._steps, self._texts.line_edit(edit)), self._steps + 1
        self._pass_on_kept(step)
        self._pass_on_restored(step)
        self._pass_on_copied(step)
        if step.changed and self._rounds < MOST_ROUNDS:
            step.other_files = self._past.search_other_files(edit, step.lines)
        return step

    def _finished(self, step: LineStep) -> LineStep:
        self._pass_on_to_other_files(step)
        if step.edit.is_ignored:
            self._look_through(step)
        return step

    def _round(self, edits: Sequence[PastEdit]) -> Iterator[LineStep]:
        self._texts, self._rounds = HeldTexts(self._past, edits, self._comparer), self._rounds + 1
        searching: deque[LineStep] = deque()
        for edit in takewhile(lambda _: self._waiting, edits):
            if table := self._waiting.pop(edit.key, None):
                step = self._started(edit, table)
                if self._goes_on or edit.is_ignored:  # its pieces may go on to its parents, which come next
                    yield self._finished(step)
                elif step.changed:
                    searching.append(step)
                    if len(searching) > min(_SEARCHED_AHEAD, _CHARACTERS_AHEAD // len(step.lines.new)):
                        yield self._finished(searching.popleft())
            self._texts.pass_next()
            self._advance()
        self._texts = HeldTexts(self._past, [], self._comparer)
        yield from map(self._finished, searching)

    def steps(self, pieces: Iterable[LinePiece]) -> Iterator[LineStep]:
        """Unless it `goes_on`, some are left out that changed nothing, and the others may come late."""
        self._waiting[self._past.edits[0].key] = array("i", chain.from_iterable(pieces))
        yield from self._round(self._past.edits)
        while self._elsewhere:
            versions, self._elsewhere = self._elsewhere, {}
            for earlier, table in versions.items():
                self._waiting.setdefault(earlier.key, array("i")).extend(table)
            yield from self._round(self._past.edits_before(list(versions)))
