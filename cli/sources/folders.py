"""Open the folders or the several files in git that `blame` or `log -S` is given."""

import os
from collections.abc import Iterator
from contextlib import ExitStack
from typing import TYPE_CHECKING, NamedTuple

from ...errors import BadInputError
from ...report.render.layout.display_text import one_line
from ...stream.detect.source import Source
from ...stream.errors import warn
from ...stream.git.edits import EditGraph
from ...stream.git.file_history import open_graph
from ...stream.git.ignore_revs import ignored_commits
from ...stream.git.repository import Repository
from ...stream.git.tracked_files import covering, paths_in, tracked_files
from ..output import check_output
from ..signals import raising_on_signal
from ..terminal.progress import PERCENT, ProgressBar
from .tracing import Tracing, compile_blame

if TYPE_CHECKING:
    from ...report.origins.blame import BlamedBy
    from ...report.origins.folder_blame import BlamedFile

_MOST_IN_TITLE = 3


class OpenedPaths(NamedTuple):
    source: Source  # as it was read
    graph: EditGraph
    paths: dict[str, str]  # as git knows them, with what the user called each. With none, it is the whole repository
    title: str


def opened_paths(source: Source, html: str | None, resources: ExitStack) -> OpenedPaths:
    if source.worktree and not (source.with_changes and source.rev is None):
        raise BadInputError("--worktree goes with one file in git")
    repository = Repository(source.files[0] if source.files else os.curdir)
    paths = paths_in(repository, source.files)
    if html and os.path.isfile(html) and any(covering(page := repository.path_of(html), paths or [os.curdir])):
        is_tracked = not page.startswith(f"{os.pardir}/") and repository.run("ls-files", "--", page)
        check_output("--html", html, [html] if is_tracked else [])
    with raising_on_signal(), ProgressBar("Reading"):
        graph = open_graph(repository, source.rev, source.with_changes, resources)
        graph.changes.list_chains()
    if repository.shallow_note:
        warn(f"{repository.name}: {repository.shallow_note}")
    names = [os.path.basename(repository.folder) if path == os.curdir else path for path in paths or [os.curdir]]
    title = ", ".join(names) if len(names) <= _MOST_IN_TITLE else f"{names[0]} and {len(names) - 1:,} more"
    return OpenedPaths(source, graph, paths, one_line(title))


def blamed_files(opened: OpenedPaths, tracing: Tracing, by: "BlamedBy", is_drawn: bool) -> "Iterator[BlamedFile]":
    from ...report.origins.folder_blame import FolderRequest, blame_files

    source, graph, paths, _ = opened
    with_changes = source.with_changes and source.rev is None and graph.repository.top is not None
    ignored = ignored_commits(graph.repository, tracing.ignore_revs, tracing.ignore_revs_files)
    request = FolderRequest(by, tracing.B, ignored, source.options, with_changes, is_drawn)
    compile_blame(by)
    with raising_on_signal(), ProgressBar("Tracing", unit=PERCENT) as bar:
        yield from blame_files(graph, tracked_files(graph, paths, with_changes), request, bar.report)
