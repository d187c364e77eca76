"""The edits that the log lists for a file in git: those of every branch, each against its own parent."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import cache, cached_property

from ....stream.change import FileChange, Hunk
from ....stream.git.contents import name_at
from ....stream.git.edits import CommittedFile, Edit, LoggedEdit
from ....stream.git.file_history import GitFile
from ....stream.git.merges import merged_count
from ....stream.history import Text, Version
from ....stream.io.encoding import encoding_notes
from .own_changes import before_own_changes
from .picked_edits import EditList, ListedEdit, Occurrences, count_in

_NO_FILE = CommittedFile("", "", "")


class CommitEdits(EditList):
    """An edit's number is its place among the file's logged edits. A working copy comes after those."""

    def __init__(self, file: GitFile, final: Version) -> None:
        self.file, self.logged, self._final = file, file.logged_edits, final
        if final.id is None:
            sides = [file.working_parents[0]] if file.working_parents else []
            self.logged = [*self.logged, LoggedEdit(Edit("", final.name or "", ""), sides, None, 0)]

    def _text(self, file: CommittedFile | None) -> Text:
        return self.file.contents.text(file or _NO_FILE)

    def after(self, number: int) -> Text:
        edit = self.logged[number].edit
        return self._text(edit.file) if edit.commit else self._final.text

    def before(self, number: int) -> Text | None:
        """None for a merge that changed nothing itself."""
        edit, sides, base, _ = self.logged[number]
        if len(sides) < 2:
            return self._text(sides[0] if sides else None)
        self.file.contents.blobs.expect(file.blob for file in (base or _NO_FILE, *sides, edit.file))
        return before_own_changes(self._text(base), list(map(self._text, sides)), self.after(number))

    @cached_property
    def numbers(self) -> list[int]:
        return [
            number
            for number, (edit, sides, _, _) in enumerate(self.logged)
            if not edit.is_boundary and (len(sides) < 2 or self.before(number) is not None)
        ]

    def details(self, numbers: Sequence[int]) -> list[Version]:
        edits = [self.logged[number].edit for number in numbers]
        committed = self.file.graph.versions_of([edit for edit in edits if edit.commit])[::-1]
        return [committed.pop() if edit.commit else self._final._replace(text="") for edit in edits]

    def arrival(self, number: int) -> tuple[int, str | None]:
        commit = self.logged[number].edit.commit
        return self.file.arrival(commit) if commit else (len(self.file.line), None)

    def occurrences(self, wanted: str) -> dict[int, Occurrences]:
        edits = [logged.edit for logged in self.logged if logged.edit.commit]
        known = {edit.blob: count_in(text, wanted) for edit, text in zip(edits, self.file.texts(edits), strict=True)}

        @cache
        def count(file: CommittedFile | None) -> int:
            return known[file.blob] if file and file.blob in known else count_in(self._text(file), wanted)

        found = {}
        for number in self.numbers:
            edit, sides, base, _ = self.logged[number]
            after = count(edit.file) if edit.commit else count_in(self._final.text, wanted)
            if (before := merged_count(count(base), list(map(count, sides)), after)) != after:
                found[number] = Occurrences(before, after)
        return found

    def _change(self, number: int) -> FileChange:
        edit, sides, _, _ = self.logged[number]
        past, final, old = self.before(number), self.after(number), next((side for side in sides if side.blob), None)
        notes = ["a merge: this is what it changed itself, against its sides joined"] if len(sides) > 1 else []
        if old and edit.blob and len(sides) == 1:
            marks = (self.file.contents.decoder.marks.get(name_at(one.path, one.commit), b"") for one in (old, edit))
            notes = encoding_notes(next(marks), next(marks), past == final)
        old_path = old and (old.path if len(sides) == 1 else edit.path)
        new_path = edit.path if edit.blob or not edit.commit else None
        return FileChange(old_path, new_path, [Hunk(past or final[:0], final)], notes=notes)

    def edits(self, numbers: Sequence[int], resources: ExitStack) -> Iterator[ListedEdit]:
        for number, details in zip(numbers, self.details(numbers), strict=True):
            version, merged_in = self.arrival(number)
            yield ListedEdit(version, details, merged_in, [self._change(number)])
