"""Draw the edits of `log -p` and `log -L`, as `show` draws a log of patches."""

from collections.abc import Iterable, Iterator
from textwrap import indent

from ...report.compare.budget import PATIENCE_OF_PROGRAMS
from ...report.compare.view import ComparisonOptions
from ...report.origins.log.picked_edits import ListedEdit
from ...report.render.layout.captions import described
from ...report.render.layout.display_text import one_line
from ...report.render.layout.options import Layout
from ...stream.change import Change
from ...stream.detect.source import Source
from ..terminal.drawing import Drawing
from .request import Resolved, ShowRequest
from .write import write_changes


def _message(edit: ListedEdit, is_from_git: bool) -> str:
    details = edit.details
    if not is_from_git:
        return f"{described(edit.version, details)}\n\n"
    if details.id is None:
        return "Not committed\n\n"
    rows = [f"commit {details.id}", f"Author:  {one_line(details.author or '')}"]
    rows += [f"Date:    {details.time:%Y-%m-%d %H:%M:%S} UTC"] if details.time else []
    if edit.version is not None:
        rows.append(f"Version: {edit.version}" + f", merged in {edit.merged_in}" * bool(edit.merged_in))
    rows += [f"Found:   {edit.note}"] if edit.note else []
    return "\n".join([*rows, "", indent(details.comment or "", "    "), "\n"])


def _parts(edits: Iterable[ListedEdit], is_from_git: bool, is_page: bool) -> Iterator[str | Change]:
    for k, edit in enumerate(edits):
        yield from ["\n"] * (k > 0 and not is_page)
        yield Change(edit.files, _message(edit, is_from_git))


def show_edits(edits: Iterable[ListedEdit], title: str, is_from_git: bool, drawing: Drawing) -> None:
    """Their page is made to be shared, so it holds no more of an old version than a terminal would draw."""
    is_page = drawing.html is not None
    comparing = ComparisonOptions(patience=PATIENCE_OF_PROGRAMS if is_page else 1)
    write_changes(
        Resolved(_parts(edits, is_from_git, is_page), title),
        ShowRequest(Source(), drawing, comparing=comparing, layout=Layout(only_context=True)),
    )
