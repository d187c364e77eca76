"""The edits of a repository's files, on every branch, as the tracer of lines sees them."""

from collections.abc import Collection, Sequence
from functools import partial

from ....stream.git.contents import Contents
from ....stream.git.edits import CommittedFile, Edit, EditGraph
from ....stream.git.file_history import GitFile
from ....stream.history import Text, Version
from ...text.matches import Range
from ..held_texts import StoredText
from ..words.moved_text import MoveFinder, OtherFiles
from .line_edit import LineEdit
from .past_edits import Document, Earlier, PastEdit, PastEdits

# While one text of a file is worked on, git unpacks so many earlier ones, or as many as have the second number of
# characters. If lower, tracing waits for git. Higher ones cost memory for each file that is being traced.
_READ_AHEAD, _CHARACTERS_AHEAD = 16, 1_000_000


class GitEdits(PastEdits):
    def __init__(self, graph: EditGraph, contents: Contents, long_run: int, ignored: Collection[str]) -> None:
        super().__init__()
        self._graph, self._contents, self._ignored = graph, contents, ignored
        self._moves = MoveFinder(graph, contents, self.texts, long_run)
        self._edits: dict[Edit, PastEdit] = {}
        self._expected: set[PastEdit] = set()  # whose texts were read, or are about to be

    def edit_of(self, file: CommittedFile) -> PastEdit:
        if (edit := self._graph.first_edit_of(file)) not in self._edits:
            if self._graph.partial_clone.remotes:
                self._fetch_ahead(file)
            self._add(edit)
        return self._edits[edit]

    def _add(self, edit: Edit) -> None:
        age, text = self._graph.commits.age_of(edit.commit), StoredText(edit.blob, partial(self._read, edit))
        is_ignored = edit.commit in self._ignored and not edit.is_boundary
        self._edits[edit] = PastEdit(age, text, edit.path, edit, is_ignored, edit.is_boundary)

    def _fetch_ahead(self, file: CommittedFile) -> None:
        """In a partial clone, all that tracing a file may read, which would be a request for each blob."""
        edits = [edit for edit in self._graph.leading_to([file], self._edits.__contains__) if edit not in self._edits]
        self._graph.partial_clone.fetch([edit.blob for edit in edits])
        self._moves.fetch_ahead(edits)
        for edit in edits:
            self._add(edit)

    def parents(self, edit: PastEdit) -> Sequence[PastEdit]:
        if edit.parents is None and edit.in_git:
            edit.parents = list(dict.fromkeys(map(self.edit_of, edit.in_git.parents)))
        return edit.parents or ()

    def _read(self, edit: Edit) -> Text:
        text, waiting = self._contents.text(edit.file), [self._edits[edit]]
        self._expected.add(waiting[0])
        count = min(_READ_AHEAD, _CHARACTERS_AHEAD // (len(text) + 1))
        if not self._expected.issuperset(self.parents(waiting[0])):
            for earlier in waiting:
                more = [parent for parent in self.parents(earlier) if parent not in self._expected]
                self._expected.update(more := more[: max(count + 1 - len(waiting), 0)])
                waiting += more
            self._contents.blobs.expect(one.text.key for one in waiting[1:] if one.text.key not in self.texts)
        return text

    def other_files(self, edit: PastEdit, lines: LineEdit) -> OtherFiles | None:
        if not edit.in_git:
            return None
        new = lines.new
        return self._moves.search(
            edit.in_git, new, lines.insertions, lambda match: new[match.column : match.column_end]
        )

    def in_other_file(self, others: OtherFiles, place: Range) -> tuple[Earlier, Range]:
        file, own = others.own_range(*place)
        return Earlier(self.edit_of(file), file.path), own


class GitDocument(Document):
    file: GitFile

    def __init__(self, past: GitEdits, file: GitFile, final: Version, at: int) -> None:
        """`final` is the version with the number `at`, which is a working copy if it comes after those of commits."""
        self.file, self.final, self.count = file, final, max(len(file.line), at + 1)
        if at < len(file.line):
            self.last = past.edit_of(file.line[at].file)
        else:
            text, parents = StoredText(f"working {final.name}", lambda: final.text), file.working_parents
            self.last = PastEdit(-1, text, final.name, parents=list(map(past.edit_of, parents)))

    def _versions_of(self, edits: Sequence[Edit | None]) -> list[Version]:
        committed = iter(self.file.graph.versions_of(list(filter(None, edits))))
        return [next(committed) if edit else self.final._replace(text="") for edit in edits]

    def details(self, edits: Sequence[PastEdit]) -> list[Version]:
        return self._versions_of([edit.in_git for edit in edits])

    def arrival(self, edit: PastEdit) -> tuple[int, str | None]:
        return self.file.arrival(edit.in_git.commit) if edit.in_git else (len(self.file.line), None)

    def versions(self, numbers: Sequence[int]) -> list[Version]:
        return self._versions_of([self.file.line[k] if k < len(self.file.line) else None for k in numbers])
