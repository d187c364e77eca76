"""Draw the edits of `log -p` and `log -L`, as `show` draws a log of patches."""

from collections.abc import Iterable, Iterator
from textwrap import indent
from typing import TYPE_CHECKING

from ...report.origins.log.picked_edits import ListedEdit
from ...report.render.layout.captions import described
from ...report.render.layout.display_text import one_line
from ...stream.change import Change
from .request import Resolved, ShowRequest
from .write import write_changes

if TYPE_CHECKING:
    from ...stream.git.repository import Repository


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


def show_edits(edits: Iterable[ListedEdit], title: str, repository: "Repository | None", request: ShowRequest) -> None:
    """Their page is made to be shared, so it holds no more of an old version than a terminal would draw."""
    parts = _parts(edits, repository is not None, request.drawing.html is not None)
    resolved = Resolved(parts, title, folder=repository.top if repository else None)
    write_changes(resolved, request._replace(only_context=True))
