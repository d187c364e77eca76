"""The texts of some edits, read shortly before they are needed and held until they are passed."""

from collections.abc import Iterator, Sequence
from itertools import islice

from ...text.lines import as_str, with_lf
from .kept_lines import EditComparer
from .line_edit import LineEdit
from .past_edits import PastEdit, PastEdits

# Restored lines are looked for in so many earlier edits, or in as many as have the second number of characters.
# A revert to a whole version is seen from any distance. Higher ones cost memory, and slow the blame of a few lines.
RECENT_EDITS, _RECENT_CHARACTERS = 100, 16_000_000
_READ_AT_ONCE = 16  # so that git unpacks one while the one before is decoded


class HeldTexts:
    def __init__(self, past: PastEdits, edits: Sequence[PastEdit], comparer: EditComparer) -> None:
        self._past, self._edits, self._comparer = past, edits, comparer
        self._places = {edit.key: k for k, edit in enumerate(edits)}
        self._passed = self._length = 0  # how many edits, and the length of the latest text
        self._texts: dict[str, str] = {}
        self._line_edits: dict[str, LineEdit] = {}  # from their first parents

    def is_ahead(self, key: str) -> bool:
        return self._places.get(key, -1) > self._passed

    def _text(self, key: str) -> str:
        if key not in self._texts:
            first = self._places[key]
            count = min(_READ_AT_ONCE, _RECENT_CHARACTERS // (self._length + 1) + 1) if self._length else 1
            edits = [edit for edit in self._edits[first : first + count] if edit.key not in self._texts]
            for edit, text in zip(edits, self._past.texts(edits), strict=True):
                self._texts[edit.key], self._length = with_lf(as_str(text)), len(text)
        return self._texts[key]

    def line_edit(self, edit: PastEdit, parent: int = 0) -> LineEdit:
        if not parent and edit.key in self._line_edits:
            return self._line_edits[edit.key]
        new, old = self._text(edit.key), self._text(edit.parents[parent]) if edit.parents else ""
        lines = LineEdit(old, new, self._comparer)
        return lines if parent else self._line_edits.setdefault(edit.key, lines)

    def _ancestors(self, edit: PastEdit) -> Iterator[PastEdit]:
        """The nearest first."""
        keys, seen = list(edit.parents), set(edit.parents)
        for key in keys:
            yield (earlier := self._edits[self._places[key]])
            for parent in earlier.parents:
                if parent not in seen:
                    keys.append(parent)
                    seen.add(parent)

    def recent(self, edit: PastEdit) -> Iterator[PastEdit]:
        """The edits shortly before one. Merges are left out, since what one removes, an edit on its branch removed."""
        count = min(RECENT_EDITS, _RECENT_CHARACTERS // (len(self._text(edit.key)) + 1) + 1)
        return (earlier for earlier in islice(self._ancestors(edit), count) if len(earlier.parents) == 1)

    def pass_next(self) -> None:
        key, self._passed = self._edits[self._passed].key, self._passed + 1
        self._texts.pop(key, None)
        self._line_edits.pop(key, None)
