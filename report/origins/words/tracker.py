"""Work out the origins of a version from those of its parents.

What a version keeps or moves keeps its origin. The rest is new, unless it is deleted text come back or a copy. A
version that was seen before has the origins that it had then.
"""

from array import array
from collections import OrderedDict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import xxhash

from ....align.symbols import symbols_of
from ....chunking.copies import Copies
from ...text.characters import classes_for
from ...text.line_diff import LineComparer
from .copied_text import CopiedTextFinder
from .deleted_text import DeletedText
from .inheriting import INHERITING_PASSES, NOTHING, Traced, TracedEdit
from .kept_text import KeptTextFinder
from .origin_arrays import all_from, inherit, length_of, list_ranges, mark_origins, packed, unpacked
from .word_list import count_changed_words
from .word_pairs import unpair_all

# How much of the past is kept. Beyond these, the oldest deleted text and the least recently seen versions are
# forgotten, and count as new if they return. Higher ones cost memory.
DELETED_CHARACTERS = 4_000_000
REVERT_CACHE_BYTES = 32 << 20
_ENTRY_OVERHEAD_BYTES = 512


class PendingEdit(NamedTuple):
    """An edit whose deleted text has not been stored yet, since the next version may bring it straight back."""

    parent: Traced
    new: Traced
    is_new: bool  # and not a version that was seen before


def _size_of(spans: "array[int]") -> int:
    """Unpacked, so that how far back a revert is known depends on the lengths of the versions alone."""
    return spans.itemsize * length_of(spans) + _ENTRY_OVERHEAD_BYTES


class OriginTracker:
    def __init__(self, long_run: int) -> None:
        self._find_kept, self._kept_lines, self._find_copies = (
            KeptTextFinder(long_run),
            LineComparer(),
            CopiedTextFinder(),
        )
        self.counts, self.deleted = self._find_kept.counts, DeletedText(DELETED_CHARACTERS)
        self.pending: PendingEdit | None = None
        self.seen: OrderedDict[bytes, array[int]] = OrderedDict()  # packed origins, by the digest of their text
        self._seen_bytes = 0
        self._compared: tuple[Traced, str, tuple[Copies, Copies]] | None = None  # the latest pair, and what it keeps

    def trace(
        self, text: str, origin: int, parents: Sequence[Traced], is_ignored: bool = False, is_undone: bool = False
    ) -> Traced:
        """`origin` is for the text that is new, and is higher than any before it.

        An edit that `is_ignored` gets no text that replaces older text. What one that `is_undone` deletes is about to
        come back, and so is not stored.
        """
        traced = self._trace(text, origin, parents, is_ignored)
        self._settle(is_undone)
        return traced

    def trace_next(self, text: str, origin: int, parent: Traced | None) -> Traced:
        """For versions in one line, when the one after this is not known yet."""
        self._settle(self.pending is not None and self.pending.parent.text == text)
        return self._trace(text, origin, [parent], False) if parent else self.trace(text, origin, [])

    def _settle(self, is_undone: bool) -> None:
        pending, self.pending = self.pending, None
        if pending and not is_undone:
            self.kept_between(pending.parent, pending.new)
            if pending.is_new:
                count_changed_words(self._find_kept.pairs.new)
            self.deleted.add(self._find_kept.pairs.old, pending.parent.origins)

    def _trace(self, text: str, origin: int, parents: Sequence[Traced], is_ignored: bool) -> Traced:
        for parent in parents:
            if parent.text == text:
                return parent
        symbols = symbols_of(text)
        digest = xxhash.xxh3_128_digest(symbols)
        if not text.isascii():
            classes_for(symbols)  # the word lists share its table
        # The digest is not made to resist forgery, and the origins must at least fit the text.
        was_seen = digest in self.seen and length_of(self.seen[digest]) == len(text)
        new = Traced(text, symbols, unpacked(self.seen[digest]) if was_seen else all_from(origin, len(text)))
        if was_seen:
            self.seen.move_to_end(digest)
            self.pending = PendingEdit(parents[0], new, False) if len(parents) == 1 else None
            return new
        if len(parents) > 1:
            self._merge(new, origin, parents, is_ignored)
        else:
            self.pending = PendingEdit(parents[0] if parents else NOTHING, new, True)
            self._edit(new, origin, self.pending.parent, is_ignored)
        self.remember(digest, packed(new.origins))
        return new

    def _kept(self, parent: Traced, new: Traced) -> tuple[Copies, Copies]:
        self._compared = parent, new.text, self._find_kept(parent.symbols, new.symbols)
        return self._compared[2]

    def kept_between(self, parent: Traced, new: Traced) -> tuple[Copies, Copies]:
        """As a KeptTextFinder gives it. Most often that was the last step of tracing `new`, and is not done again."""
        if self._compared and self._compared[0] is parent and self._compared[1] is new.text:
            return self._compared[2]
        return self._kept(parent, new)

    def _edit(self, new: Traced, origin: int, parent: Traced, is_ignored: bool) -> None:
        kept, pairs = self._kept(parent, new), self._find_kept.pairs
        unpair_all(pairs)
        edit = TracedEdit(parent, new, origin, is_ignored, *kept, pairs.new, self.deleted, self._find_copies)
        for run_pass in INHERITING_PASSES.values():
            run_pass(edit)

    def _merge(self, new: Traced, origin: int, parents: Sequence[Traced], is_ignored: bool) -> None:
        """A line that a parent has is that parent's. Only the other lines are compared word by word."""
        self._compared = None
        for parent in reversed(parents):
            inherit(new.origins, parent.origins, self._kept_lines(parent.symbols, new.symbols))
        if not (ranges := list_ranges(new.origins, origin, 1)):
            return
        for parent in parents:
            alone = new._replace(origins=all_from(origin, len(new.text)))
            self._edit(alone, origin, parent, is_ignored)
            for start, end in ranges:
                new.origins[start:end] = array("i", map(min, new.origins[start:end], alone.origins[start:end]))

    def remember(self, digest: bytes, spans: "array[int]") -> None:
        self.seen[digest] = spans
        self._seen_bytes += _size_of(spans)
        while self._seen_bytes > REVERT_CACHE_BYTES and len(self.seen) > 2:
            self._seen_bytes -= _size_of(self.seen.popitem(last=False)[1])

    def possible_origins(self, present: Traced, count: int) -> Iterator[int]:
        """Of the first so many, those that a later version could still inherit."""
        marks = bytearray(count)
        stored = (store.origins[: store.size] for store in self.deleted.stores)
        pending = [self.pending.parent.origins] if self.pending else []
        for origins in (present.origins, *pending, *stored, *(spans[::2] for spans in self.seen.values())):
            mark_origins(origins, marks)
        return (origin for origin, is_marked in enumerate(marks) if is_marked)
