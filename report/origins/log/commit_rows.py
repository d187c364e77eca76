"""The log's rows for a file in git: one for each edit on any branch, counted while the versions are traced."""

from collections import Counter, defaultdict
from typing import Any

from ....align.symbols import symbols_of
from ....stream.history import Text
from ...text.lines import as_str, with_lf
from ..words.git_origins import GitOrigins
from ..words.inheriting import NOTHING, Traced
from ..words.origin_arrays import with_whole_clusters
from ..words.tracker import OriginTracker
from .commit_edits import CommitEdits
from .edit_counts import EditCounter, EditCounts
from .reverts import is_blanking
from .rows import CommitRow, LogRow


class CommitRecorder:
    def __init__(self, git: GitOrigins, tracker: OriginTracker) -> None:
        self._git, self._tracker, self._count_edit = git, tracker, EditCounter()
        self.edits = CommitEdits(git.file, git.final)
        self._numbers = {logged.edit: number for number, logged in enumerate(self.edits.logged)}
        self._counted: dict[int, tuple[int, int, EditCounts]] = {}  # by number, with its origin and its length

    def __call__(self, origin: int, made: tuple[Text, Traced], parents: dict[str, tuple[Text, Traced]]) -> None:
        step = self._git.steps.get(origin)
        number = self._numbers.get(step.edit) if step else len(self.edits.logged) - 1
        if number is None or (step and step.edit.is_boundary):
            return
        sides, (text, traced) = self.edits.logged[number].sides, made
        if len(sides) < 2:
            before, old = parents.get(sides[0].blob if sides else "", ("", NOTHING))
        elif (own := self.edits.before(number)) is None:
            return
        else:
            before, old = own, NOTHING._replace(text=(plain := with_lf(as_str(own))), symbols=symbols_of(plain))
        new = traced._replace(origins=with_whole_clusters(traced.text, traced.origins, origin))
        kept = self._tracker.kept_between(old, traced)
        self._counted[number] = (
            origin,
            len(text),
            self._count_edit(as_str(before), as_str(text), old, new, origin, kept),
        )

    def _reverts(self) -> tuple[dict[int, int], dict[int, int]]:
        """As in a line of versions: the edit whose text each revert brings back, and the first revert of each edit."""
        restored, undone, by_blob = dict[int, int](), dict[int, int](), defaultdict[str, list[int]](list)
        for number, (edit, sides, _, ancestors) in enumerate(self.edits.logged):
            if number in self._counted and edit.blob and len(sides) == 1 and edit.blob != sides[0].blob:
                _, length, counts = self._counted[number]
                target = next((other for other in reversed(by_blob[edit.blob]) if ancestors >> other & 1), None)
                old_length = length - counts.inserted - counts.restored + counts.deleted
                if target is not None and not is_blanking(old_length, length):
                    restored[number], between = target, ancestors & ~self.edits.logged[target].ancestors
                    for other in range(number):
                        if between >> other & 1 and other != target and not self.edits.logged[other].edit.is_boundary:
                            undone.setdefault(other, number)
            by_blob[edit.blob].append(number)
        return restored, undone

    def rows(self, surviving: Counter[int]) -> dict[int, LogRow]:
        """By the numbers of their edits. `surviving` is by origin."""
        numbers, (restored, undone), rows = sorted(self._counted), self._reverts(), dict[int, LogRow]()
        for number, (_, *details) in zip(numbers, self.edits.details(numbers), strict=True):
            (origin, length, counts), (version, merged_in) = self._counted[number], self.edits.arrival(number)
            others, edit = (restored.get(number), undone.get(number)), self.edits.logged[number].edit
            versions = (None if other is None else self.edits.arrival(other)[0] for other in others)
            ids = (None if other is None else self.edits.logged[other].edit.commit for other in others)
            in_git = merged_in, *ids, bool(edit.commit and not edit.blob)
            fields: tuple[Any, ...] = version, *details, length, *counts, surviving[origin], *versions, *in_git
            rows[number] = CommitRow(*fields)
        return rows
