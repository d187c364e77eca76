"""Origins in git: through every branch, past the commits to ignore, and into the files that text was moved from."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence

from ....align.symbols import symbols_of
from ....stream.errors import HistoryError, warn
from ....stream.git.edits import Edit
from ....stream.git.file_history import GitFile, Step
from ....stream.history import Text, Version
from ...text.lines import as_str, with_lf
from ..held_texts import HeldTexts
from .inheriting import Traced
from .moved_text import MovedRange, MoveFinder
from .origin_arrays import packed, unpacked
from .tracker import OriginTracker

# Text is followed from one file into the next so many times. It only makes sure of an end, where files that are copies
# of each other share their versions.
_MOST_ROUNDS = 64
# Text often moves back and forth between files with a common past. So many bytes of origins are kept, so that it need
# not be traced twice. More cost memory.
_KEPT_BYTES = 48 << 20


# It is given each step's origin, the version that the step made, and those that it was made from, by their blobs.
StepObserver = Callable[[int, tuple[Text, Traced], dict[str, tuple[Text, Traced]]], None]


class GitOrigins:
    """An origin is a key of `steps`, or for a working copy's own text no key."""

    def __init__(self, file: GitFile, final: Version, long_run: int, ignored: Collection[str]) -> None:
        self.file, self.final, self._long_run, self._ignored = file, final, long_run, ignored
        self.steps: dict[int, Step] = {}
        self._edits: list[Edit] = []  # all that were traced, in any file. The tracker's origins are places in this
        # Not by blob: a copy of a whole file has the same blob, and all of it is new there.
        self._kept: dict[Edit, array[int]] = {}
        self._kept_bytes = 0
        self.base: tuple[Text, Traced] | None = None  # the file before a range, once that is traced
        self.observe: StepObserver | None = None  # with one, the edits that no version was made from are traced too

    def trace_versions(self, last: int, tracker: OriginTracker) -> Iterator[tuple[Version, Traced, list[str | None]]]:
        """Each version up to this one, which may be the working copy, with the author of each origin that it brings."""
        self.steps = dict(enumerate(step for step in self.file.steps(bool(self.observe)) if step.version <= last))
        edits, authors = [step.edit for step in self.steps.values()], list[str | None]()
        working_parents = dict.fromkeys(file.blob for file in self.file.working_parents if last == len(self.file.line))
        dropped = {step.edit for step in self.steps.values() if step.is_dropped}
        traced_parents: dict[str, tuple[Text, Traced]] = {}
        every = self.file.graph.versions_of(edits), self._traced(edits, tracker, (), dropped, self.observe)
        for step, details, (text, traced) in zip(self.steps.values(), *every, strict=True):
            authors.append(details.author)
            if step.edit.blob in working_parents:
                traced_parents[step.edit.blob] = text, traced
            if step.is_version:
                yield details._replace(text=text), traced, authors
                authors = []
            elif step.edit == self.file.base:
                self.base = text, traced
        if last == len(self.file.line):
            parents = [traced_parents[blob][1] for blob in working_parents if blob in traced_parents]
            traced = tracker.trace(with_lf(as_str(self.final.text)), len(edits), parents)
            if self.observe:
                self.observe(len(edits), (self.final.text, traced), traced_parents)
            yield self.final, traced, [*authors, None]

    def _traced(
        self,
        edits: Sequence[Edit],
        tracker: OriginTracker,
        known: Collection[Edit] = (),
        dropped: Collection[Edit] = (),
        observe: StepObserver | None = None,
    ) -> Iterator[tuple[Text, Traced]]:
        """The version that each edit made. It is held only until the last edit that is made from it.

        The `dropped` edits have a tracker of their own, so that the others get the same origins with them and without.
        """
        blobs = [[parent.blob for parent in edit.parents] for edit in edits]
        last_uses = {blob: k for k, edit in enumerate(edits) for blob in (edit.blob, *blobs[k])}
        held, aside = dict[str, tuple[Text, Traced]](), OriginTracker(self._long_run)
        for k, (edit, text) in enumerate(zip(edits, self.file.texts(edits), strict=True)):
            plain, parents = with_lf(as_str(text)), {blob: held[blob] for blob in blobs[k] if blob in held}
            origin, olds, is_ignored = (
                len(self._edits),
                [old for _, old in parents.values()],
                edit.commit in self._ignored,
            )
            if edit in known or not edit.blob:
                traced = Traced(plain, symbols_of(plain), unpacked(self._kept[edit]) if edit.blob else array("i"))
            elif edit in dropped:
                traced = held[edit.blob][1] if edit.blob in held else aside.trace(plain, origin, olds, is_ignored)
            else:
                traced = tracker.trace(plain, origin, olds, is_ignored)
                if self._kept_bytes < _KEPT_BYTES:
                    self._kept[edit] = spans = packed(traced.origins)
                    self._kept_bytes += spans.itemsize * len(spans)
            held[edit.blob] = text, traced
            if observe:
                observe(origin, held[edit.blob], parents)
            self._edits.append(edit)
            yield held[edit.blob]
            for blob in (edit.blob, *blobs[k]):
                if last_uses[blob] == k:
                    held.pop(blob, None)

    def follow_moves(self, text: str, origins: "array[int]", wanted: Collection[int]) -> None:
        """Give text that was moved in the origin that it had in the other file, which may in turn be a move."""
        find_moves = MoveFinder(self.file.graph, self.file.contents, HeldTexts(), self._long_run)
        for _ in range(_MOST_ROUNDS):
            edits = {k: step.edit for k in wanted if (step := self.steps.get(k))}
            by_path, count = defaultdict(list), len(self.steps)
            for move in find_moves(text, origins, edits) if edits else ():
                by_path[move.source.path].append(move)
            for path, moves in by_path.items():
                try:
                    self._inherit(origins, moves)
                except HistoryError as error:
                    warn(f"text that was moved from {path} goes to the commit that moved it: {error}")
            wanted = list(self.steps)[count:]

    def _inherit(self, origins: "array[int]", moves: Sequence[MovedRange]) -> None:
        edits = self.file.graph.leading_to((move.source for move in moves), self._kept.__contains__)
        self.file.graph.partial_clone.fetch([edit.blob for edit in edits])
        traced = self._traced(edits, OriginTracker(self._long_run), {edit for edit in edits if edit in self._kept})
        for edit, (_, source) in zip(edits, traced, strict=True):
            for move in (move for move in moves if move.source.blob == edit.blob):
                added: dict[int, int] = {}
                for place, column, length in move.matches:
                    for at, old in enumerate(source.origins[place : place + length], column):
                        if origins[at] == move.origin:
                            if old not in added:
                                added[old] = len(self.steps) + 1  # which leaves a number for the working copy
                                self.steps[added[old]] = self.steps[move.origin]._replace(edit=self._edits[old])
                            origins[at] = added[old]
