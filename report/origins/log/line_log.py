"""Every edit that changed some lines, each cut down to those lines."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence

from ....stream.change import FileChange, Hunk
from ...text.lines import Lines
from ...text.matches import Range, joined_ranges, past_range
from ..lines.line_edit import LineEdit
from ..lines.past_edits import Earlier, PastEdit, PastEdits
from ..lines.pieces import LinePiece, pieces_in
from ..lines.plain_lines import line_at, whole_lines
from ..lines.tracer import LineStep, LineTracer
from .picked_edits import ListedEdit


def _runs(text: str, pieces: Iterable[LinePiece]) -> list[Range]:
    """The runs of whole lines that have them."""
    return joined_ranges(whole_lines(text, piece.start, piece.end) for piece in pieces)


def _deleted_inside(lines: LineEdit, runs: Sequence[Range]) -> Iterator[Range]:
    for start, end in runs:
        first = bisect_right(lines.gaps, start, key=lambda gap: gap.final_start)
        for gap in lines.gaps[first : bisect_left(lines.gaps, end, key=lambda gap: gap.final_end)]:
            yield from lines.deleted_lines(*past_range(gap))


def _old_place(lines: LineEdit, column: int, is_end: bool) -> int:
    """Where a run's start or end is in the old version. One inside changed lines takes in all of those."""
    if gap := lines.gap_at(column - is_end):
        return past_range(gap)[is_end]
    match = lines.kept[bisect_right(lines.kept, column - is_end, key=lambda match: match.column) - 1]
    return column + match.source_start - match.column


def _own_hunks(lines: LineEdit, runs: Sequence[Range], old_runs: Sequence[Range]) -> list[Hunk]:
    """A run's old side is what was traced of the lines in its place. Other old lines have a hunk of their own."""
    old, new, sides, left = Lines(lines.old), Lines(lines.new), [], list(old_runs)
    for start, end in runs:
        low, high = _old_place(lines, start, False), _old_place(lines, end, True)
        own = [run for run in left if run[0] < high and low < run[1]]
        left = [run for run in left if run not in own]
        sides.append(((own[0][0], own[-1][1]) if own else (low, low), (start, end)))
    sides += [(run, (0, 0)) for run in left]
    return [
        Hunk(old.text[slice(*past)], new.text[slice(*final)], old.number_at(past[0]), new.number_at(final[0]))
        for past, final in sorted(sides)
    ]


def _passed_to(step: LineStep, version: Earlier) -> list[LinePiece]:
    return [piece for earlier, table in step.taken_from if earlier == version for piece in pieces_in(table)]


def _files(step: LineStep, runs: Sequence[Range], name: str, old_name: str | None) -> list[FileChange]:
    old_runs = _runs(step.lines.old, _passed_to(step, step.parents[0][0])) if step.parents else []
    files = [FileChange(old_name, name, _own_hunks(step.lines, runs, old_runs))]
    for earlier, shared in step.moved_in:
        old = Lines(shared.old)
        taken = [
            (old.text[start:end], old.number_at(start)) for start, end in _runs(old.text, _passed_to(step, earlier))
        ]
        if hunks := [Hunk(text, "", number, number) for text, number in taken]:
            files.append(FileChange(earlier.path, earlier.path, hunks))
    return files


def _joined(files: Sequence[FileChange], more: Sequence[FileChange]) -> list[FileChange]:
    """A commit is met twice if it changed the lines in two files, or some came back to a file by way of another."""
    by_name: dict[str | None, FileChange] = {}
    for file in [*files, *more]:
        hunks = {*file.hunks, *(by_name[file.new].hunks if file.new in by_name else ())}
        by_name[file.new] = file._replace(hunks=sorted(hunks, key=lambda hunk: (hunk.past_line, hunk.final_line, hunk)))
    return list(by_name.values())


def line_log(past: PastEdits, tracer: LineTracer, pieces: Sequence[LinePiece], title: str) -> list[ListedEdit]:
    """Newest first. An edit that only moved, reindented or rewrapped the lines is none, as in blame."""
    edits, listed = list[PastEdit](), list[ListedEdit]()
    for step in tracer.steps(pieces):
        if step.edit.is_boundary:
            continue
        traced = pieces_in(step.table)
        runs, line = _runs(step.lines.new, traced), (step.changed or traced)[0].line
        # A merge lacks the lines that its branches deleted, and those edits are listed themselves.
        deleted = list(_deleted_inside(step.lines, runs)) if len(step.parents) == 1 else []
        if deleted:  # a later edit may have restored some, which are then traced already
            restored = {line_at(step.lines.old, piece.start) for piece in tracer.waiting_in(step.parents[0][0])}
            deleted = [old_line for old_line in deleted if old_line not in restored]
        for old_line in deleted:
            tracer.pass_on(step, step.parents[0][0], (line, *old_line))
        for piece in step.changed:
            for earlier, old_line in step.made_from(piece):
                tracer.pass_on(step, earlier, (piece.line, *old_line))
        if step.changed or (deleted and not step.edit.is_ignored):
            name = (past.file and step.edit.details.name) or title
            old_name = step.edit.in_git.previous.path if step.edit.in_git and step.edit.in_git.previous else name
            version, merged_in = tracer.arrival(step.edit, line)
            files = _files(step, runs, name, old_name if step.parents else None)
            edits.append(step.edit)
            listed.append(ListedEdit(version, step.edit.details, merged_in, files))
    by_age: dict[int, ListedEdit] = {}
    for age, entry in zip(past.ages(edits), listed, strict=True):
        by_age[age] = by_age[age]._replace(files=_joined(by_age[age].files, entry.files)) if age in by_age else entry
    return [by_age[age] for age in sorted(by_age)]
