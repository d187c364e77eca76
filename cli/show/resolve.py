"""Read what a request names as changes."""

import os
from contextlib import ExitStack

from ...errors import BadInputError
from ...stream.detect.source import Reading, Source, has_standard_input, is_file
from ...stream.io.encoding import to_utf8
from ...stream.io.inputs import name_of, open_input
from ...stream.options import Selection
from .request import Resolved, ShowRequest


def _from_git(source: Source) -> Resolved:
    from ...stream.git.commits import UnknownCommitError, read_git_change

    commits, paths = source.files[: source.before_dashes], source.files[source.before_dashes :]
    try:
        change = read_git_change(commits, source.staged, source.worktree, paths, os.curdir, source.options)
    except UnknownCommitError as error:
        raise BadInputError(f"{error.names}: No such file or directory, nor a commit ({error.cause})") from None
    return Resolved([change], " ".join(commits) or ("The index" if source.staged else "The working tree"))


def _from_folders(source: Source) -> Resolved:
    from ...stream.changes.folders import compare_folders, is_difftools

    old, new = source.files
    for folder, file in (old, new), (new, old):
        if not os.path.isdir(file):
            os.stat(0 if file == "-" else file)
            raise BadInputError(f"{folder} is a folder and {name_of(file)} is a file; name two folders or two files")
    title = "Changes" if is_difftools(old) else f"{old} → {new}"
    return Resolved([compare_folders(old, new, source.options)], title, folder=new)


def _from_patch(reading: Reading, resources: ExitStack) -> Resolved:
    """git's pager is given any text, and says nothing of a damaged patch."""
    from ...stream.changes.patch import PatchParts

    source = reading.opened.source if reading.opened else open_input(reading.locations[0], resources)
    parts = PatchParts(to_utf8(source, reading.source.options.encoding), reading.source.options)
    return Resolved(parts, source.name, check=parts.check if reading.opened else None)


def check_request(request: ShowRequest) -> None:
    source, files = request.source, request.source.files
    names_history = (
        source.picks_versions or source.selection != Selection() or source.git is not None or source.rev is not None
    )
    has_one_input = len(files) == 1 and is_file(files[0]) if files else has_standard_input()
    if request.format == "color-only" and (names_history or source.staged or source.worktree or not has_one_input):
        raise BadInputError("--color-only colours a patch, so name one or pipe one in")
    if source.staged and (names_history or request.git_call):
        raise BadInputError("--staged shows git's index, so it cannot go with the flags that read a history")


def resolve(request: ShowRequest, reading: Reading, resources: ExitStack) -> Resolved:
    if reading.kind == "commits":
        return _from_git(reading.source)
    if reading.kind == "folders":
        return _from_folders(reading.source)
    if reading.kind == "patch":
        return _from_patch(reading, resources)
    from . import versions

    if request.git_call and reading.kind == "external diff":
        return versions.resolve_git_call(request.git_call, request)
    if reading.opened and reading.kind == "conflicts":
        from .conflicts import resolve_conflicts

        return resolve_conflicts(request, reading.opened.source)
    if reading.kind == "named files":
        return versions.resolve_named_files(request)
    return versions.resolve_versions(request._replace(source=reading.source), reading, resources)
