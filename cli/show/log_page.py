"""Make the page of `log`: draw every edit as `show` does, on all the cores, and save them with the rows."""

from array import array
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
from ...report.origins.blame import Credit
from ...report.origins.log.flow import FlowSampler
from ...report.origins.log.log_rows import EditLog, credited_log
from ...report.origins.words.copied_text import CopiedTextFinder
from ...report.origins.words.stepping import HistoryTracer
from ...report.render.html.log import log_page
from ...report.render.html.log_data import CreditedText, drawn_edit
from ...report.render.html.log_packing import DrawnEdits
from ...report.render.layout.options import DEFAULT_CONTEXT
from ...report.text.headings import Headings
from ...report.text.kinds import TextKind, kind_of
from ...report.text.lines import Lines, as_str
from ...report.text.matches import Match
from ...stream.errors import warn
from ...stream.history import History, Text
from ..output import save_page
from ..sources.tracing import Tracing
from ..terminal.comparing import comparing
from ..terminal.progress import ProgressBar

if TYPE_CHECKING:
    from ...report.origins.words.git_origins import GitOrigins

# Starting a process takes as long as drawing about a tenth of so many edits. Each also takes about 40 MB.
_EDITS_FOR_A_PROCESS, _MOST_PROCESSES = 300, 4
_BATCH_EDITS, _BATCH_CHARACTERS = 16, 2_000_000
_MOST_COPIES = 64  # that are looked at in one edit, which keeps that linear


class _EditToDraw(NamedTuple):
    past: Text
    final: Text
    path: str | None
    kind: TextKind


def _drawn(edit: _EditToDraw, find_copies: CopiedTextFinder) -> str:
    """Most edits change a few lines, so only those are compared, unless they may be copied from the others."""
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


def draw_batch(edits: Sequence[_EditToDraw]) -> list[str]:
    find_copies = CopiedTextFinder()
    return [_drawn(edit, find_copies) for edit in edits]


def _drawn_by(pool: WorkerProcesses, edits: Iterator[_EditToDraw]) -> Iterator[str]:
    batches = (
        [first, *islice(edits, min(_BATCH_EDITS, _BATCH_CHARACTERS // (len(first.past) + len(first.final) + 1)))]
        for first in edits
    )
    return chain.from_iterable(pool.map(draw_batch, batches))


def _edits_of_versions(history: History, path: str | None) -> Iterator[_EditToDraw]:
    kind = kind_of([Lines(history.final, path)])
    return (_EditToDraw(*pair, path, kind) for pair in pairwise(chain([history.final[:0]], history)))


def _edits_of_commits(git: "GitOrigins", credits: Sequence[Credit]) -> Iterator[_EditToDraw]:
    commits = [credit.edit for credit in credits]
    for commit, (past, final) in zip(commits, git.file.sides_of(commits), strict=True):
        yield _EditToDraw(past, final, commit.name, kind_of([Lines(final, commit.name)]))


def save_log_page(
    path: str, history: History, tracing: Tracing, title: str, max_size: int, is_newest_first: bool
) -> EditLog:
    """The versions are traced here while the workers draw their edits."""
    tracer = HistoryTracer(history, tracing.B, tracing.ignore_revs, tracing.ignore_revs_files)
    with ExitStack() as resources, comparing(with_bar=False), ProgressBar("Drawing", lambda: len(history)) as bar:
        pool = WorkerProcesses(min(cores(), _MOST_PROCESSES, len(history) // _EDITS_FOR_A_PROCESS + 1), resources)
        flow, edits = FlowSampler(len(history)), DrawnEdits(resources, max_size)
        drawn = _drawn_by(pool, _edits_of_versions(history, history.final_version.name if tracer.git else None))

        def observe(number: int, origins: "array[int]", carried: list[Match]) -> None:
            flow(number, origins, carried)
            edits.add(next(drawn))
            bar.advance()

        text = CreditedText(*credited_log(tracer, observe), is_newest_first)
        for html in _drawn_by(pool, _edits_of_commits(tracer.git, text.commits)) if tracer.git else ():
            edits.add(html)
        page, notes = log_page(text, flow.columns, edits, title, max_size)
    save_page(path, page)
    for note in notes:
        warn(f"{path}: {note} --max-page-size raises that limit.")
    return text.log
