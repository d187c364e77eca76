"""Trace lines back through the edits of a history, newest first.

What becomes of one line never depends on which others are traced, so those of many files can go together.
"""

from array import array
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from heapq import heappop, heappush
from itertools import chain, islice

from ...text.matches import Range, final_range
from ..held_texts import NO_TEXT, LineChanges
from ..words.kept_text import KeptTextFinder
from .copied_lines import LEAST_PASSAGE, CopiedPassageFinder
from .line_edit import LineEdit
from .past_edits import Earlier, PastEdit, PastEdits
from .pieces import PIECE_ROW, LinePiece, carried_by, pieces_in
from .restored_lines import restored_lines
from .shared_text import SharedText

# Restored lines are looked for in so many earlier edits, or in as many as have the second number of characters.
# A revert to a whole version is seen from any distance. Higher ones slow the blame of a few lines.
RECENT_EDITS, _RECENT_CHARACTERS = 100, 16_000_000

# Given a range of a version, it gives the range of an older text that has the same words.
_Finder = Callable[[int, int], Range | None]
# Given a range of that older text, which may be several files joined, it gives the version and the range there.
_Locator = Callable[[Range], tuple[Earlier, Range]]


def _in(edit: PastEdit) -> _Locator:
    earlier = Earlier(edit)
    return lambda place: (earlier, place)


class LineStep:
    """What one edit did to the pieces that reached it."""

    def __init__(self, edit: PastEdit, table: "array[int]", lines: LineEdit) -> None:
        """`lines` is from its first parent, or from an empty text."""
        self.edit, self.table, self.lines = edit, table, lines
        self.parents: list[tuple[PastEdit, LineEdit]] = []
        self.moved_in: list[tuple[_Locator, SharedText]] = []
        self.taken_from: dict[Earlier, array[int]] = {}  # the pieces that it passed on, but not as copies
        self.changed: list[LinePiece] = []

    def closest(self, piece: LinePiece) -> tuple[_Locator, SharedText] | None:
        """The version that a changed piece keeps the most of."""
        found = [*((_in(parent), lines.words) for parent, lines in self.parents), *self.moved_in]
        sizes = [sum(match.length for match in shared.kept_in(*piece[1:])) for _, shared in found]
        return found[sizes.index(max(sizes))] if any(sizes) else None

    def made_from(self, piece: LinePiece) -> list[tuple[Earlier, Range]]:
        """The old lines that a changed piece was edited from, or else those that it replaced."""
        if (closest := self.closest(piece)) and (lines := closest[1].edited_lines(*piece[1:])):
            return list(map(closest[0], lines))
        return [(Earlier(one), line) for one, lines in self.parents[:1] for line in lines.replaced_lines(*piece[1:])]


class LineTracer:
    """With `goes_on`, the caller passes changed pieces on, and a line goes into every parent of a merge that has it."""

    def __init__(self, past: PastEdits, long_run: int, advance: Callable[[], None], goes_on: bool = False) -> None:
        self.past, self._advance, self._goes_on = past, advance, goes_on
        self._find_kept, self._find_copies = KeptTextFinder(long_run), CopiedPassageFinder()
        self._waiting: dict[PastEdit, array[int]] = {}  # the pieces in each version that is yet to come
        self._queue: list[tuple[int, str, str, int, PastEdit]] = []  # a heap of those, the newest first
        self._line_edits: dict[PastEdit, dict[PastEdit | None, LineEdit]] = {}  # by parent, until the edit is passed
        self._movers: dict[int, PastEdit] = {}  # by line, the edit that brought it from another file

    def bringer(self, edit: PastEdit, line: int) -> PastEdit:
        """Of an edit that changed a line. One that was made in another file came with the edit that moved the line."""
        return self._movers.get(line, edit)

    def waiting_in(self, edit: PastEdit) -> list[LinePiece]:
        return pieces_in(self._waiting.get(edit, array("i")))

    def _wait(self, edit: PastEdit, table: "array[int]") -> None:
        if edit in self._waiting:
            self._waiting[edit].extend(table)
        elif table:
            self._waiting[edit] = table
            heappush(self._queue, (edit.age, edit.path or "", edit.text.key, id(edit), edit))

    def pass_on(self, step: LineStep, earlier: Earlier, numbers: Iterable[int], is_copied: bool = False) -> None:
        """`numbers` are a table of pieces. Those that were restored count as copied."""
        table = array("i", numbers)
        if self._goes_on and not is_copied:
            step.taken_from.setdefault(earlier, array("i")).extend(table)
        if earlier.path is not None:
            for line in table[::PIECE_ROW]:
                self._movers.setdefault(line, step.edit)
        self._wait(earlier.edit, table)

    def _changes(self, edit: PastEdit, parent: PastEdit | None) -> LineChanges:
        return self.past.texts.changes(parent.text if parent else NO_TEXT, edit.text)

    def _line_edit(self, edit: PastEdit, parent: PastEdit | None) -> LineEdit:
        if parent not in (known := self._line_edits.setdefault(edit, {})):
            new, old = self.past.texts.text(edit.text), self.past.texts.text(parent.text if parent else NO_TEXT)
            known[parent] = LineEdit(old, new, self._changes(edit, parent), self._find_kept)
        return known[parent]

    def _pass_on_unchanged(self, step: LineStep, locate: _Locator, find: _Finder, is_copied: bool = False) -> None:
        changed = []
        for piece in step.changed:
            if found := find(piece.start, piece.end):
                earlier, place = locate(found)
                self.pass_on(step, earlier, (piece.line, *place), is_copied)
            else:
                changed.append(piece)
        step.changed = changed

    def _after_kept_lines(self, edit: PastEdit, table: "array[int]") -> LineStep | None:
        """Most edits keep all the lines that reach them, and then need neither a step nor their texts."""
        parents, left = self.past.parents(edit), table
        passed: list[tuple[PastEdit, array[int]]] = []
        for parent in parents:
            if left or self._goes_on:
                carried, left = carried_by(self._changes(edit, parent), left)
                if self._goes_on and passed:  # with those that an earlier parent took too
                    carried = carried_by(self._changes(edit, parent), table)[0]
                passed.append((parent, carried))
        if not (left or self._goes_on):
            for parent, carried in passed:
                self._wait(parent, carried)
            return None
        line_edits = [(parent, self._line_edit(edit, parent)) for parent in parents]
        step = LineStep(edit, table, line_edits[0][1] if parents else self._line_edit(edit, None))
        step.parents, step.changed = line_edits, pieces_in(left)
        for parent, carried in passed:
            self.pass_on(step, Earlier(parent), carried)
        return step

    def _ancestors(self, edit: PastEdit) -> Iterator[PastEdit]:
        """The nearest first."""
        seen = set(ancestors := list(self.past.parents(edit)))
        for earlier in ancestors:
            yield earlier
            for parent in self.past.parents(earlier):
                if parent not in seen:
                    ancestors.append(parent)
                    seen.add(parent)

    def _pass_on_restored(self, step: LineStep) -> None:
        """Merges are not searched, since what one removes, an edit on its branch removed."""
        gaps = {gap for piece in step.changed for gap in step.lines.gaps_of(*piece[1:])} if step.parents else ()
        added = step.lines.added_with_words(sorted(gaps))
        hashes = set(map(hash, added))
        count = min(RECENT_EDITS, _RECENT_CHARACTERS // (len(step.lines.new) + 1) + 1) if added else 0
        for earlier in islice(self._ancestors(step.edit), count):
            parents = self.past.parents(earlier)
            if len(parents) == 1 and not hashes.isdisjoint(self._changes(earlier, parents[0]).lost):
                if restored := restored_lines(step.lines, added, self._line_edit(earlier, parents[0])):
                    self._pass_on_unchanged(step, _in(parents[0]), restored.unchanged, is_copied=True)
                if not step.changed:
                    return

    def _pass_on_copied(self, step: LineStep, locate: _Locator, old: str, added: Iterable[Range]) -> None:
        if step.changed and (copies := self._find_copies(old, step.lines.new, added)):
            self._pass_on_unchanged(step, locate, SharedText(old, step.lines.new, copies).unchanged, is_copied=True)

    def _pass_on_to_other_files(self, step: LineStep) -> None:
        if not (others := step.changed and self.past.other_files(step.edit, step.lines)):
            return
        locate = partial(self.past.in_other_file, others)
        if others.moved:
            step.moved_in = [(locate, moved := SharedText(others.text, step.lines.new, others.moved))]
            self._pass_on_unchanged(step, locate, moved.unchanged)
        if 2 * others.shared_letters >= LEAST_PASSAGE:  # that count leaves out short runs
            self._pass_on_copied(step, locate, others.text, step.lines.insertions)

    def _look_through(self, step: LineStep) -> None:
        """An ignored edit keeps only the lines of words that it added where it removed none."""
        kept = []
        for piece in step.changed:
            if not (sources := step.made_from(piece)):
                is_empty = not any(map(str.isalnum, step.lines.new[piece.start : piece.end]))
                line = step.lines.line_before(piece.start) if is_empty else None
                sources = [(Earlier(step.parents[0][0]), line)] if line else []
            if not sources:
                kept.append(piece)
            for earlier, line in sources:
                self.pass_on(step, earlier, (piece.line, *line))
        step.changed = kept

    def _pass_on_others(self, step: LineStep) -> None:
        for parent, lines in step.parents:
            self._pass_on_unchanged(step, _in(parent), lines.unchanged)
        self._pass_on_restored(step)
        for parent, lines in step.parents:
            self._pass_on_copied(step, _in(parent), lines.old, map(final_range, lines.gaps))
        self._pass_on_to_other_files(step)
        if step.edit.is_ignored:
            self._look_through(step)

    def steps(self, starts: Iterable[tuple[PastEdit, Iterable[tuple[int, int, int]]]]) -> Iterator[LineStep]:
        """For pieces of the versions that some edits made. Unless it `goes_on`, an edit that keeps all has none."""
        self._movers = {}
        for edit, pieces in starts:
            self._wait(edit, array("i", chain.from_iterable(pieces)))
        while self._queue:
            table = self._waiting.pop(edit := heappop(self._queue)[-1])
            if self._goes_on:  # the same piece may come from several branches
                table = array("i", chain.from_iterable({piece[1:]: piece for piece in pieces_in(table)}.values()))
            if step := self._after_kept_lines(edit, table):
                self._pass_on_others(step)
                yield step
            self._line_edits.pop(edit, None)
            self._advance()
