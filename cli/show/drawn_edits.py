"""Draw many edits for a web page as `show` does, on several cores."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import chain, islice, pairwise
from typing import TYPE_CHECKING, NamedTuple

from ...align.symbols import symbols_of
from ...pipeline.scheduler import cores
from ...pipeline.worker import WorkerProcesses
from ...report.compare.hunks import compare_pairs
from ...report.compare.view import ComparisonOptions
from ...report.compare.whole_change import around_changes
from ...report.origins.words.copied_text import CopiedTextFinder
from ...report.render.html.diff import drawn_edit
from ...report.render.layout.options import DEFAULT_CONTEXT
from ...report.text.headings import Headings
from ...report.text.kinds import TextKind, kind_of
from ...report.text.lines import Lines, as_str
from ...stream.history import History, Text, Version

if TYPE_CHECKING:
    from ...stream.git.file_history import GitFile

# Starting a process takes as long as drawing about a tenth of so many edits. Each also takes about 40 MB.
_EDITS_FOR_A_PROCESS, _MOST_PROCESSES = 300, 4
_BATCH_EDITS, _BATCH_CHARACTERS = 16, 2_000_000
_MOST_COPIES = 64  # that are looked at in one edit, which keeps that linear


class EditToDraw(NamedTuple):
    past: Text
    final: Text
    path: str | None
    kind: TextKind
    is_boundary: bool = False


def _drawn(edit: EditToDraw, find_copies: CopiedTextFinder) -> str:
    """Most edits change a few lines, so only those are compared, unless they may be copied from the others."""
    if edit.is_boundary:
        return '<p class="note">It lies before the range that was read, and stands for all older edits.</p>'
    past, final, start = around_changes(edit.past, edit.final, edit.path, DEFAULT_CONTEXT)
    before, after, heading = edit.past[:start], edit.past[start + len(past.text) :], None
    old_lines, others = set(past.plain.split("\n")), as_str(before) + as_str(after)
    added = "\n".join(line for line in final.plain.split("\n") if line not in old_lines) if others else ""
    if added and any(
        added[copy.column : copy.column_end] not in past.plain
        for copy in islice(find_copies(symbols_of(others), added, [(0, len(added))]), _MOST_COPIES)
    ):
        past, final = Lines(edit.past, edit.path), Lines(edit.final, edit.path)
    elif start:
        heading = Headings(Lines(edit.past[: start + len(past.text)], edit.path)).above(
            past.first_number + DEFAULT_CONTEXT
        )
    view = compare_pairs([(past, final)], ComparisonOptions(kind=edit.kind))[0]
    return drawn_edit(view, heading[1] if heading and heading[0] < past.first_number else "")


def draw_batch(edits: Sequence[EditToDraw]) -> list[str]:
    find_copies = CopiedTextFinder()
    return [_drawn(edit, find_copies) for edit in edits]


def drawing_pool(edits: int, resources: ExitStack) -> WorkerProcesses:
    return WorkerProcesses(min(cores(), _MOST_PROCESSES, edits // _EDITS_FOR_A_PROCESS + 1), resources)


def drawn_by(pool: WorkerProcesses, edits: Iterator[EditToDraw]) -> Iterator[str]:
    batches = (
        [first, *islice(edits, min(_BATCH_EDITS, _BATCH_CHARACTERS // (len(first.past) + len(first.final) + 1)))]
        for first in edits
    )
    return chain.from_iterable(pool.map(draw_batch, batches))


def edits_of_versions(history: History, path: str | None) -> Iterator[EditToDraw]:
    kind = kind_of([Lines(history.final, path)])
    return (EditToDraw(*pair, path, kind) for pair in pairwise(chain([history.final[:0]], history)))


def edit_of_file(past: Text, final: Text, path: str | None) -> EditToDraw:
    return EditToDraw(past, final, path, kind_of([Lines(final or past, path)]))


def edits_of_commits(file: "GitFile", commits: Sequence[Version], working_copy: Text) -> Iterator[EditToDraw]:
    """They may be of other files. One with no id made the working copy."""
    edits = [file.graph.edit_at(str(commit.id), commit.name or "") if commit.id else None for commit in commits]
    olds = [next(iter(edit.parents if edit else file.working_parents), None) for edit in edits]
    texts = file.texts([side for old, edit in zip(olds, edits, strict=True) for side in (old, edit) if side])
    for commit, old, edit in zip(commits, olds, edits, strict=True):
        past, final = next(texts) if old else working_copy[:0], next(texts) if edit else working_copy
        yield edit_of_file(past, final, commit.name)._replace(is_boundary=bool(edit and edit.is_boundary))
