"""`bdiff log -S` with no path, a folder, or several files: search a repository."""

import json
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import ExitStack

from ...errors import BadInputError
from ...report.origins.log.picked_edits import ListedEdit
from ...report.origins.log.search import FoundCommit, FoundFile, search, without_reverted
from ...stream.detect.source import Source
from ...stream.git.contents import Contents
from ...stream.history import Version, details_of
from ..output import write_out
from ..signals import raising_on_signal
from ..sources.edits import Picking
from ..sources.folders import OpenedPaths, opened_paths
from ..terminal.pager import present
from ..terminal.progress import ProgressBar
from .flags import drawing_from
from .view_flags import request_from

_Found = Sequence[tuple[FoundCommit, Version]]


def _json_files(files: Sequence[FoundFile]) -> list[dict[str, object]]:
    return [{"path": found.file.path, **found.occurrences._asdict()} for found in files]


def _json_lines(found: _Found, opened: OpenedPaths) -> Iterator[str]:
    for commit, details in found:
        fields: dict[str, object] = dict(details_of(details))
        if merged_in := opened.graph.commits.merged_in(commit.id):
            fields["merged_in"] = merged_in
        fields |= {"change": commit.change, "occurrences": commit.occurrences._asdict()}
        fields["files"] = _json_files(commit.files)
        if commit.elsewhere:
            fields["elsewhere"] = _json_files(commit.elsewhere)
        yield json.dumps(fields, separators=(",", ":")) + "\n"


def _edits(found: _Found, contents: Contents, wanted: str, context: int) -> Iterator[ListedEdit]:
    from ...report.origins.log.found_hunks import change_holding

    for commit, details in found:
        files = [change_holding(one, contents, wanted, context) for one in (*commit.files, *commit.elsewhere)]
        yield ListedEdit(
            None, details, None, files, f"it {'only ' if commit.change == 'moved' else ''}{commit.change} the text"
        )


def _check_paths(opened: OpenedPaths) -> None:
    """A mistyped one must not look like a file that never had the text."""
    repository, tip = opened.graph.repository, opened.graph.commits.tips[0]
    for path in opened.paths.keys() - opened.graph.changes.paths():
        if not repository.run("rev-list", "-1", "--full-history", tip, "--", path):
            raise BadInputError(f"{opened.paths[path]}: no commit has a file or a folder of that name")


def run_search(source: Source, picking: Picking, arguments: Namespace, resources: ExitStack) -> None:
    _check_paths(opened := opened_paths(source, arguments.html, resources))
    graph, wanted = opened.graph, arguments.search
    contents = Contents(graph.repository, source.options, resources)
    with raising_on_signal(), ProgressBar("Searching"):
        commits = search(graph, contents, opened.paths, wanted, arguments.first_parent)[::-1]
    commits = without_reverted(commits) if picking.no_reverted else commits
    details = [commit.version() for commit in graph.commits.described(commit.id for commit in commits)]
    found = [(commits[k], details[k]) for k in picking.places_among(details, graph)]
    drawn = found if arguments.reverse else found[::-1]
    if arguments.html is not None or arguments.patch:
        from ..show.edits import show_edits

        title = f"{opened.title}: the commits that changed how often {wanted!r} occurs"
        show_edits(
            _edits(drawn, contents, wanted, arguments.context),
            title,
            graph.repository,
            request_from(arguments, Source()),
        )
    if arguments.format == "json":
        write_out(_json_lines(found, opened))
    elif arguments.html is None and not arguments.patch:
        from ...report.render.terminal.search import draw_search

        is_filtered = picking.filters or picking.no_reverted
        present(drawing_from(arguments), lambda screen: draw_search(drawn, wanted, is_filtered, opened.title, screen))
