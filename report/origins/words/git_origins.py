"""Origins in git: through every branch, past the commits to ignore, and into the files that text was moved from."""

from array import array
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

from ....align.symbols import symbols_of
from ....stream.errors import HistoryError, warn
from ....stream.git.blobs import Blobs
from ....stream.git.edits import BranchEdits, CommittedFile, Edit
from ....stream.git.file_history import GitFile, Step, version_of
from ....stream.history import Text, Version
from ...text.lines import as_str, with_lf
from ..given_history import MOST_ROUNDS
from .inheriting import Traced
from .moved_text import LISTINGS_AT_ONCE, MovedRange, MoveFinder
from .origin_arrays import packed, unpacked
from .tracker import OriginTracker

# Text often moves back and forth between files with a common past. So many bytes of origins are kept, so that it need
# not be traced twice. More cost memory.
_KEPT_BYTES = 48 << 20


class GitOrigins:
    """An origin is a key of `steps`, or for a working copy's own text no key."""

    def __init__(self, file: GitFile, long_run: int, ignored: Collection[str]) -> None:
        self._file, self._long_run, self._ignored = file, long_run, ignored
        self.steps: dict[int, Step] = {}
        self._edits: list[Edit] = []  # all that were traced, in any file. The tracker's origins are places in this
        # Not by blob alone: a copy of a whole file has the same blob, and all of it is new there.
        self._kept: dict[CommittedFile, array[int]] = {}
        self._kept_bytes = 0
        self.base: tuple[Text, Traced] | None = None  # the file before a range, once that is traced

    def trace_versions(self, last: int, tracker: OriginTracker) -> Iterator[tuple[Version, Traced, list[str | None]]]:
        """Each version of the first-parent line up to this one, with the author of each origin that it brings."""
        self.steps = dict(enumerate(step for step in self._file.steps if step.version <= last))
        edits, authors = [step.edit for step in self.steps.values()], list[str | None]()
        for step, (text, traced) in zip(self.steps.values(), self._traced(edits, tracker), strict=True):
            authors.append(step.edit.commit.author)
            if step.is_version:
                yield version_of(step.edit, text), traced, authors
                authors = []
            elif step.merged_in is None:
                self.base = text, traced

    def _traced(
        self, edits: Sequence[Edit], tracker: OriginTracker, known: Collection[str] = ()
    ) -> Iterator[tuple[Text, Traced]]:
        """The version that each edit made. It is held only until the last edit that is made from it."""
        last_uses = {blob: k for k, edit in enumerate(edits) for blob in (edit.blob, *edit.parents)}
        held: dict[str, tuple[Text, Traced]] = {}
        texts = self._file.texts([edit for edit in edits if edit.blob not in edit.parents])
        for k, edit in enumerate(edits):
            if edit.blob in known:
                plain = with_lf(as_str(text := next(texts)))
                held[edit.blob] = text, Traced(plain, symbols_of(plain), unpacked(self._kept[edit.file]))
            elif edit.blob not in edit.parents:
                text, parents = next(texts), [held[blob][1] for blob in edit.parents if blob in held]
                traced = tracker.trace(
                    with_lf(as_str(text)), len(self._edits), parents, edit.commit.id in self._ignored
                )
                held[edit.blob] = text, traced
                if self._kept_bytes < _KEPT_BYTES:
                    self._kept[edit.file] = spans = packed(traced.origins)
                    self._kept_bytes += spans.itemsize * len(spans)
            self._edits.append(edit)
            yield held[edit.blob]
            for blob in (edit.blob, *edit.parents):
                if last_uses[blob] == k:
                    held.pop(blob, None)

    def follow_moves(self, text: str, origins: "array[int]", wanted: Collection[int]) -> None:
        """Give text that was moved in the origin that it had in the other file, which may in turn be a move."""
        with ExitStack() as resources, ThreadPoolExecutor(LISTINGS_AT_ONCE) as pool:
            find_moves = MoveFinder(self._file, self._long_run, resources)
            for _ in range(MOST_ROUNDS):
                edits = {k: step.edit for k in wanted if (step := self.steps.get(k)) and not step.edit.is_boundary}
                by_path, count = defaultdict(list), len(self.steps)
                for move in find_moves(text, origins, edits) if edits else ():
                    by_path[move.source.path].append(move)
                listings = [pool.submit(self._edits_before, path, moves) for path, moves in by_path.items()]
                for (path, moves), listing in zip(by_path.items(), listings, strict=True):
                    try:
                        self._inherit(origins, moves, listing.result())
                    except HistoryError as error:
                        warn(f"text that was moved from {path} goes to the commit that moved it: {error}")
                wanted = list(self.steps)[count:]

    def sides_of(self, commits: Sequence[Version]) -> Iterator[tuple[Text, Text]]:
        """The file before and after each of some edits that text is credited to."""
        known = {(step.edit.commit.id, step.edit.path): step.edit for step in self.steps.values()}
        with ExitStack() as resources:
            reader = Blobs(self._file.repository, resources)
            for commit in commits:
                edit = known[str(commit.id), commit.name or ""]
                blobs = [edit.previous.blob] if edit.previous else edit.parents[:1]
                new, *old = self._file.texts([edit, *(edit._replace(blob=blob) for blob in blobs)], reader)
                yield old[0] if old else new[:0], new

    def _edits_before(self, path: str, moves: Sequence[MovedRange]) -> BranchEdits:
        branches = BranchEdits(self._file.commits, [])
        branches.add({path: {move.edit.commit.parents[0] for move in moves}})
        return branches

    def _inherit(self, origins: "array[int]", moves: Sequence[MovedRange], branches: BranchEdits) -> None:
        known = {blob for blob, edit in branches.by_blob.items() if edit.file in self._kept}
        sources = (CommittedFile(one.edit.commit.parents[0], one.source.path, one.source.old_blob) for one in moves)
        edits = list(branches.leading_to(sources, without_parents=known))
        self._file.partial_clone.fetch([edit.blob for edit in edits])
        for edit, (_, source) in zip(edits, self._traced(edits, OriginTracker(self._long_run), known), strict=True):
            for move in (move for move in moves if move.source.old_blob == edit.blob):
                added: dict[int, int] = {}
                for place, column, length in move.matches:
                    for at, old in enumerate(source.origins[place : place + length], column):
                        if origins[at] == move.origin:
                            if old not in added:
                                added[old] = len(self.steps) + 1  # which leaves a number for the working copy
                                self.steps[added[old]] = self.steps[move.origin]._replace(edit=self._edits[old])
                            origins[at] = added[old]
