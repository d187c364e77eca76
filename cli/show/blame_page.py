"""Make the page of `blame`, with the edit of each line drawn."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack

from ...report.render.html.blame import blame_page
from ...report.render.layout.blame_layout import BlameLayout
from ...stream.git import git_file_of
from ...stream.history import History
from ..output import save_page
from ..terminal.comparing import comparing
from ..terminal.progress import ProgressBar
from .drawn_edits import drawing_pool, drawn_by, edits_of_commits, edits_of_versions


def _drawn(layout: BlameLayout, keys: Sequence[int], history: History, bar: ProgressBar) -> Iterator[tuple[int, str]]:
    if file := git_file_of(history):
        edits = edits_of_commits(file, [layout.edits[key].edit for key in keys], layout.blame.final)
    else:
        wanted = set(keys)
        edits = (edit for number, edit in enumerate(edits_of_versions(history, None)) if number in wanted)
    with ExitStack() as resources:
        for drawn in zip(keys, drawn_by(drawing_pool(len(keys), resources), edits), strict=False):
            bar.advance()
            yield drawn


def save_blame_page(path: str, layout: BlameLayout, history: History | None, title: str) -> None:
    """With no `history`, as for a saved state, it has the messages of the edits alone."""
    keys = sorted({line.main_edit for line in layout.lines()})
    with comparing(with_bar=False), ProgressBar("Drawing", lambda: len(keys)) as bar:
        page = blame_page(layout, title, None if history is None else _drawn(layout, keys, history, bar))
    save_page(path, page)
