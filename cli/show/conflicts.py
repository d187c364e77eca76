"""A file with conflicts as what each side changed against their ancestor, or with no ancestor as its two sides."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from ...report.compare.moved_edits import new_places, stranded_edits
from ...report.render.layout.captions import Heading, counted, listed
from ...report.render.layout.display_text import one_line
from ...report.text.lines import as_given, as_str
from ...report.text.three_way import ThreeWay
from ...stream.change import UNMERGED, Change, FileChange, Hunk, side_of
from ...stream.changes.conflicts import Conflict, MarkedFile, Side, combined_diff, marked_file
from ...stream.changes.patch_text import without_colours
from ...stream.errors import HistoryError, quietly
from ...stream.git.repository import Repository
from ...stream.git.unmerged import UnmergedFiles
from ...stream.history import Text
from ...stream.io.file_decoder import FileDecoder
from ...stream.io.inputs import Input
from ..terminal.comparing import comparing
from .request import PairNames, Resolved, ShowRequest
from .versions import as_change, stored_bytes

_SIDES: tuple[Side, Side] = "ours", "theirs"


def _decoded(content: bytes | None, request: ShowRequest, name: str) -> str | None:
    file = FileDecoder(request.source.options).with_texts(FileChange(None, name), b"", content or b"")
    return as_str(file.hunks[0].final) if file.hunks and content is not None else None


def _unmerged_files(path: str, request: ShowRequest) -> UnmergedFiles | None:
    """Of the repository that holds a path, if one does."""
    with suppress(HistoryError, OSError):
        return UnmergedFiles(Repository(path), request.source.options)
    return None


def _given(text: str, request: ShowRequest) -> Text:
    return as_given(text, request.source.as_bytes)


def _hunks(marked: Sequence[MarkedFile], old: Side, new: Side, request: ShowRequest) -> Iterator[Hunk]:
    shifts = {old: 0, new: 0}  # the lines of the conflicts so far that each side lacks
    for part in marked:
        past, final = (_given(part.settled(side), request) for side in (old, new))
        yield Hunk(past, final, part.first_line - shifts[old], part.first_line - shifts[new], part.heading)
        for side in shifts:
            shifts[side] += sum(one.markers[2] - one.markers[0] + 1 for one in part.conflicts)
            shifts[side] -= sum((getattr(one, side) or "").count("\n") for one in part.conflicts)


def _places(conflicts: Sequence[Conflict]) -> str:
    lines = f"line{'s' * (len(conflicts) > 1)} {listed([one.markers[0] for one in conflicts])}"
    return f"{counted(len(conflicts), 'conflict')}, at {lines}"


def _guesses(conflicts: Sequence[Conflict]) -> str:
    lines = [one.markers[1] for one in conflicts if one.is_ambiguous]
    return f"; several lines could part the sides, and line {lines[0]} is a guess" if lines else ""


def _two_sides(path: str, marked: Sequence[MarkedFile], request: ShowRequest) -> FileChange:
    conflicts = [one for part in marked for one in part.conflicts]
    note = "{}: - is {} and + is {}{}".format(_places(conflicts), *conflicts[0].labels, _guesses(conflicts))
    return FileChange(path, path, list(_hunks(marked, "ours", "theirs", request)), notes=[note])


class _ConflictedFile:
    """It is given as its whole text, or as some hunks. An `index` has it under `path`."""

    def __init__(
        self, name: str, given: str | list[MarkedFile], request: ShowRequest, index: UnmergedFiles | None, path: str
    ) -> None:
        self._name, self._request, self._index, self._path = name, request, index, path
        stored = index.versions(path) if index else [None] * 3
        with quietly():
            self._ancestor, *self._stages = (_decoded(content, request, name) for content in stored)
        self._marked = marked = [marked_file(given, self._stages[1] or "")] if isinstance(given, str) else given
        self._conflicts = [one for part in marked for one in part.conflicts]
        self._labels = self._conflicts[0].labels if self._conflicts else ("HEAD", "the other commit")
        self._is_deleted = [self._ancestor is not None and content is None for content in stored[1:]]
        self._sides = [
            marked[0].settled(side) if self._conflicts else text or ""
            for side, text in zip(_SIDES, self._stages, strict=True)
        ]
        for k, text in enumerate(self._stages if self._conflicts and not marked[0].parts[-1] else ()):
            if text and not text.endswith("\n"):  # a marker has a line of its own, so git ended this one
                self._sides[k] = self._sides[k].removesuffix("\n").removesuffix("\r")
        if self._ancestor and "\r" not in self._ancestor and all("\r\n" in side for side in self._sides):
            self._ancestor = self._ancestor.replace("\n", "\r\n")  # as git may convert it for the working tree

    def _pointers(self, three_way: ThreeWay, editor: int) -> Iterator[str]:
        """For the edits of one side whose lines the other has moved."""
        mover, marked, index = 1 - editor, self._marked[0], self._index
        if not (edits := list(stranded_edits(three_way.ancestor, three_way.own[editor], three_way.own[mover]))):
            return
        # The ancestor that markers give has all that merged cleanly, and so has moved lines at their new place too.
        past = self._ancestor if self._ancestor is not None else marked.ancestor_of_conflicts()
        final = marked.settled_in_place(_SIDES[mover]) if self._conflicts else self._sides[mover]
        hunk = Hunk(_given(past, self._request), _given(final, self._request), 1, marked.first_line)
        with quietly():
            others = index.changes_holding({line for edit in edits for line in edit.sought}) if index else ()
        files = [FileChange(self._path, self._path, [hunk]), *(one for one in others if self._path != one.new)]
        with comparing(with_bar=False):
            places = new_places(files, edits, self._request.comparing)
        for line, path, number, text in places:
            # The merged files have what both sides did, so the side with the edit may be the one that moved it.
            if index and not (
                text in (self._stages[mover] or "") if path == self._path else index.has(mover, path, text)
            ):
                continue
            line = three_way.number_in_common(line) + marked.first_line - 1
            if index and self._name != self._path:  # then paths start where that name does
                path = os.path.relpath(os.path.join(index.repository.folder, path))
            yield f"{self._labels[mover]} moved line {line}, so this side's edit of it belongs at {path}:{number}"

    def _side(self, k: int, hunks: list[Hunk], three_way: ThreeWay | None) -> FileChange:
        places = f"{_places(self._conflicts)}: " if self._conflicts else ""
        key = f"{places}- is the ancestor and + is {self._labels[k]}{_guesses(self._conflicts)}"
        notes = [UNMERGED, _SIDES[k], key, *(self._pointers(three_way, k) if three_way else ())]
        return FileChange(self._name, None if self._is_deleted[k] else self._name, hunks, notes=notes)

    def changes(self) -> list[FileChange]:
        """There are none if it has no conflicts left."""
        request, marked = self._request, self._marked
        if self._ancestor is not None and (self._conflicts or sum(self._is_deleted) == 1):
            three_way = ThreeWay(self._ancestor, *self._sides)
            common = _given(three_way.common_text(), request)
            return [
                self._side(k, [Hunk(common, _given(text, request))], three_way) for k, text in enumerate(self._sides)
            ]
        if self._conflicts and all(one.ancestor is not None for one in self._conflicts):
            shown = ThreeWay(marked[0].settled("ancestor"), *self._sides) if len(marked) == 1 else None
            return [
                self._side(k, list(_hunks(marked, "ancestor", side, request)), shown) for k, side in enumerate(_SIDES)
            ]
        return [_two_sides(self._name, marked, request)] if self._conflicts else []


def resolve_conflicts(request: ShowRequest, opened: Input) -> Resolved:
    """For a file that is given alone. A patch and its counts have one old side, and so are of ours against theirs."""
    name, stored = opened.name, stored_bytes(opened, request.source)
    file = FileDecoder(request.source.options).with_texts(FileChange(None, name), b"", stored, must_be_text=True)
    if file.error is not None or not (marked := marked_file(as_str(file.hunks[0].final))).conflicts:
        raise HistoryError(file.error or f"{name}: its conflict markers cannot be read")
    if request.format in ("unified", "stat"):
        changes = [_two_sides(name, [marked], request)]
    else:
        index = _unmerged_files(name, request) if os.path.isfile(name) else None
        path = index.repository.path if index and index.repository.path in index else None
        changes = _ConflictedFile(
            name, as_str(file.hunks[0].final), request, index if path else None, path or name
        ).changes()
    if len(changes) > 1:
        return Resolved([Change(changes)], name, folder=os.curdir)
    past, final, *_ = changes[0].hunks[0]
    return as_change(past, final, False, PairNames(Heading(one_line(name)), name, name), request, changes[0].notes)


def _unmerged(changes: list[FileChange]) -> list[FileChange]:
    return [file._replace(notes=list(dict.fromkeys([UNMERGED, *file.notes]))) for file in changes]


def _of_change(change: Change, request: ShowRequest, index: UnmergedFiles | None) -> Iterator[FileChange]:
    for file in change.files:
        path, changes = file.new or file.old or "", []
        if UNMERGED in file.notes and not side_of(file):
            own = index if index and path in index and file.patch is None else None
            changes = _ConflictedFile(
                path, as_str(file.hunks[0].final) if file.hunks else "", request, own, path
            ).changes()
        yield from _unmerged(changes) or [file]


def _identity(conflict: Conflict) -> tuple[object, ...]:
    return conflict.labels, conflict.markers[::2], (conflict.ours + conflict.theirs).replace("=", "").split()


def _on_disk(path: str, hunks: Sequence[MarkedFile], request: ShowRequest, index: UnmergedFiles) -> str | None:
    """The whole file, if it is the one that a combined diff is of."""
    with suppress(HistoryError, OSError), quietly():
        text = _decoded(stored_bytes(os.path.join(index.repository.folder, path), request.source), request, path)
        shown, whole = (one for hunk in hunks for one in hunk.conflicts), marked_file(text or "").conflicts
        if list(map(_identity, shown)) == list(map(_identity, whole)):
            return text
    return None


def with_conflicts_drawn(part: str | Change, request: ShowRequest) -> Iterator[str | Change]:
    """For a change with unmerged files, or a combined diff. That is still passed on if it shows more than conflicts."""
    index = _unmerged_files(os.curdir, request)
    if isinstance(part, Change):
        yield part._replace(files=list(_of_change(part, request, index)))
        return
    for text in re.split(r"(?m)^(?=(?:\x1b\[[0-9;]*m)?(?:diff --|\* Unmerged path ))", part):
        is_combined = "<<<<<<<" in text and without_colours(text[:40]).startswith(("diff --cc ", "diff --combined "))
        path, hunks, has_more = combined_diff(text) if is_combined else ("", [], True)
        if has_more or not hunks:
            yield type(part)(text)
        if hunks:
            whole = _on_disk(path, hunks, request, index) if index and path in index else None
            file = _ConflictedFile(path, whole or hunks, request, index if whole else None, path)
            yield Change(_unmerged(file.changes()))
