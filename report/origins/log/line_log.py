"""Every edit that changed some lines, each cut down to those lines."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence

from ....stream.change import FileChange, Hunk
from ...text.lines import Lines
from ...text.matches import Range, joined_ranges, past_range
from ..lines.line_edit import LineEdit
from ..lines.opening import WantedLines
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
    """A run's old side is what was traced of the lines in its place. Other old lines have a hunk of their own.

    Runs that share their old side are one hunk, with the lines that the edit put between them.
    """
    old, new, sides, left = Lines(lines.old), Lines(lines.new), list[tuple[Range, Range]](), list(old_runs)
    for start, end in runs:
        low, high = _old_place(lines, start, False), _old_place(lines, end, True)
        own = [run for run in left if run[0] < high and low < run[1]]
        left = [run for run in left if run not in own]
        if sides and low < sides[-1][0][1]:
            past, (start, _) = sides.pop()
            own.insert(0, past)
        sides.append(((own[0][0], own[-1][1]) if own else (low, low), (start, end)))
    sides += [(run, (0, 0)) for run in left]
    return [
        Hunk(old.text[slice(*past)], new.text[slice(*final)], old.number_at(past[0]), new.number_at(final[0]))
        for past, final in sorted(sides)
    ]


def _files(past: PastEdits, step: LineStep, runs: Sequence[Range], name: str, old_name: str | None) -> list[FileChange]:
    passed = step.taken_from.get(Earlier(step.parents[0][0])) if step.parents else None
    old_runs = _runs(step.lines.old, pieces_in(passed)) if passed else []
    files = [FileChange(old_name, name, _own_hunks(step.lines, runs, old_runs))]
    for (earlier, path), table in step.taken_from.items():
        if path is not None:
            old = Lines(past.texts.text(earlier.text))
            taken = [(old.text[start:end], old.number_at(start)) for start, end in _runs(old.text, pieces_in(table))]
            files.append(FileChange(path, path, [Hunk(text, "", number, number) for text, number in taken]))
    return files


def _joined(files: Sequence[FileChange], more: Sequence[FileChange]) -> list[FileChange]:
    """A commit is met twice if it changed the lines in two files."""
    by_name: dict[str | None, FileChange] = {}
    for file in [*files, *more]:
        hunks = {*file.hunks, *(by_name[file.new].hunks if file.new in by_name else ())}
        by_name[file.new] = file._replace(hunks=sorted(hunks, key=lambda hunk: (hunk.past_line, hunk.final_line, hunk)))
    return list(by_name.values())


def line_log(tracer: LineTracer, wanted: WantedLines, title: str) -> list[ListedEdit]:
    """Newest first. An edit that only moved, reindented or rewrapped the lines is none, as in blame."""
    document, listed = wanted.document, dict[int, tuple[PastEdit, PastEdit, list[FileChange]]]()  # by age
    for step in tracer.steps([(document.last, wanted.pieces)]):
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
            tracer.pass_on(step, Earlier(step.parents[0][0]), (line, *old_line))
        for piece in step.changed:
            for earlier, old_line in step.made_from(piece):
                tracer.pass_on(step, earlier, (piece.line, *old_line))
        if step.changed or (deleted and not step.edit.is_ignored):
            name = step.edit.path or title
            old_name = step.edit.in_git.previous.path if step.edit.in_git and step.edit.in_git.previous else name
            files = _files(tracer.past, step, runs, name, old_name if step.parents else None)
            first, bringer, known = listed.get(step.edit.age, (step.edit, tracer.bringer(step.edit, line), []))
            listed[step.edit.age] = first, bringer, _joined(known, files) if known else files
    edits = []
    every = document.details([edit for edit, _, _ in listed.values()])
    for details, (_, bringer, files) in zip(every, listed.values(), strict=True):
        version, merged_in = document.arrival(bringer)
        edits.append(ListedEdit(version, details, merged_in, files))
    return edits
