"""Make the page of `log`: draw every edit, and save them with the rows."""

from array import array
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING

from ...report.origins.log.flow import FlowSampler
from ...report.origins.log.log_rows import EditLog, credited_log
from ...report.origins.words.stepping import HistoryTracer
from ...report.render.html.log import log_page
from ...report.render.html.log_data import CreditedText, PageEdit
from ...report.render.html.packing import DrawnEdits
from ...report.text.matches import Match
from ...stream.errors import warn
from ...stream.history import History
from ..output import save_page
from ..sources.tracing import Tracing
from ..terminal.comparing import comparing
from ..terminal.progress import ProgressBar
from .drawn_edits import EditToDraw, drawing_pool, drawn_by, edit_of_file, edits_of_commits, edits_of_versions

if TYPE_CHECKING:
    from ...report.origins.words.git_origins import GitOrigins


def _other_edits(git: "GitOrigins", edits: Sequence[PageEdit]) -> Iterator[EditToDraw]:
    """Those of the log's rows come first."""
    from ...report.origins.log.commit_edits import CommitEdits

    logged = CommitEdits(git.file, git.final)
    for details, *_, number in edits:
        if number is not None:
            yield edit_of_file(logged.before(number) or git.final.text[:0], logged.after(number), details.name)
    yield from edits_of_commits(git.file, [edit.details for edit in edits if edit.logged is None], git.final.text)


def save_log_page(
    path: str, history: History, tracing: Tracing, title: str, max_size: int, is_newest_first: bool, first_parent: bool
) -> EditLog:
    """The versions are traced here while the workers draw their edits."""
    git = (tracer := HistoryTracer(history, tracing.B, tracing.ignore_revs, tracing.ignore_revs_files)).git
    with ExitStack() as resources, comparing(with_bar=False), ProgressBar("Drawing", lambda: len(history)) as bar:
        pool, flow = drawing_pool(len(history), resources), FlowSampler(len(history))
        edits = DrawnEdits(resources, max_size)
        drawn = drawn_by(pool, edits_of_versions(history, history.final_version.name if git else None))

        def observe(number: int, origins: "array[int]", carried: list[Match]) -> None:
            flow(number, origins, carried)
            edits.add(next(drawn))
            bar.advance()

        merges = {commit for commit, parents in git.file.graph.commits.parents.items() if parents[1:]} if git else ()
        text = CreditedText(*credited_log(tracer, first_parent, observe), merges, is_newest_first)
        for html in drawn_by(pool, _other_edits(git, text.edits[len(history) :])) if git else ():
            edits.add(html)
        page, notes = log_page(text, flow.columns, edits, title, max_size)
    save_page(path, page)
    for note in notes:
        warn(f"{path}: {note} --max-page-size raises that limit.")
    return text.log
