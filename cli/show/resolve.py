"""Work out what a request names, and read it as changes."""

import os
from contextlib import ExitStack

from ...errors import BadInputError
from ...stream.change import UNMERGED
from ...stream.io.inputs import Input, name_of
from ...stream.options import Selection
from ..sources.source import Source, is_file, is_typed
from ..terminal.pager import is_gits_pager
from .request import Resolved, ShowRequest


def _from_git(request: ShowRequest) -> Resolved:
    """The names that come first and are no files are commits, and the others are paths."""
    from ...stream.git.commits import UnknownCommitError, read_git_change

    source, words, count = request.source, request.source.files, request.before_dashes
    count = next((k for k, word in enumerate(words) if is_file(word)), len(words)) if count is None else count
    try:
        change = read_git_change(
            words[:count], request.staged, source.worktree, words[count:], os.curdir, source.options
        )
    except UnknownCommitError as error:
        raise BadInputError(f"{error.names}: No such file or directory, nor a commit ({error.cause})") from None
    if request.format == "auto" and any(UNMERGED in file.notes for file in change.files):
        from ...stream.changes.conflicts import with_conflicts_compared

        change = with_conflicts_compared(change)
    return Resolved([change], " ".join(words[:count]) or ("The index" if request.staged else "The working tree"))


def _from_folders(source: Source) -> Resolved:
    from ...stream.changes.folders import compare_folders, is_difftools

    old, new = source.files
    for folder, file in (old, new), (new, old):
        if not os.path.isdir(file):
            os.stat(0 if file == "-" else file)
            raise BadInputError(f"{folder} is a folder and {name_of(file)} is a file; name two folders or two files")
    title = "Changes" if is_difftools(old) else f"{old} → {new}"
    return Resolved([compare_folders(old, new, source.options)], title, folder=new)


def _from_versions(request: ShowRequest, opened: Input | None = None) -> Resolved:
    from .versions import resolve_git_call, resolve_versions

    return resolve_git_call(request.git_call, request) if request.git_call else resolve_versions(request, opened)


def _from_one_input(request: ShowRequest, resources: ExitStack) -> Resolved:
    from ...stream.detect.patch_input import open_patch

    is_filter = request.format == "color-only"
    as_pager, options = is_filter or (not request.source.files and is_gits_pager()), request.source.options
    is_patch, opened = open_patch(request.source.inputs[0], options, resources, is_patch=as_pager)
    if not is_patch:
        from .versions import resolve_conflicts

        return resolve_conflicts(request, opened) or _from_versions(request, opened)
    from ...stream.changes.patch import PatchParts

    parts = PatchParts(opened, options)
    return Resolved(parts, opened.name, check=None if as_pager else parts.check)


def resolve(request: ShowRequest, resources: ExitStack) -> Resolved:
    source, files = request.source, request.source.files
    named = source.git, source.rev, request.at, request.to, request.git_call
    if request.format == "color-only":
        names_no_file = any(word != "-" and not is_file(word) for word in files)
        if (
            len(files) > 1
            or request.staged
            or source.worktree
            or any(named)
            or (not files and is_typed())
            or names_no_file
        ):
            raise BadInputError("--color-only colours a patch, so name one or pipe one in")
        return _from_one_input(request, resources)
    if source.selection != Selection() or any(value is not None for value in named):
        if request.staged:
            raise BadInputError("--staged shows git's index, so it cannot go with the flags that read a history")
        return _from_versions(request)
    if len(files) == 2 and any(":" in word and not is_file(word) for word in files):
        from .versions import resolve_named_files

        if resolved := resolve_named_files(request):
            return resolved
    starts_with_commit = files and request.before_dashes != 0 and files[0] != "-" and not is_file(files[0])
    limits_working_tree = request.before_dashes == 0 and len(files) == 1 and os.path.isdir(files[0])
    if request.staged or source.worktree or starts_with_commit or limits_working_tree or (not files and is_typed()):
        return _from_git(request)
    if len(files) == 2 and any(map(os.path.isdir, files)):
        return _from_folders(source)
    return _from_versions(request) if len(files) > 1 else _from_one_input(request, resources)
