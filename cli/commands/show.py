"""`bdiff show`: draw what changed, in a commit, a patch, two folders or two versions."""

import os
from argparse import Namespace
from contextlib import ExitStack

from ...align.costs import checked_costs
from ...report.compare.pairing import READABLE_B, READABLE_S
from ...report.render.rows import DEFAULT_CONTEXT
from ...stream.inputs import Input, name_of
from ...stream.options import Selection
from ..external_diff import GitCall, is_one_of_several, is_run_by_git, with_two_sides
from ..flags import CommandParser, add_costs, add_drawing, add_source, whole_number
from ..messages import UsageError
from ..output import check_output
from ..screen import is_gits_pager
from ..source import input_files, is_file, is_typed, options_of, selection_of

_USAGE = """\
bdiff show [COMMIT | A..B | --staged | --worktree] [-- PATH...] [options]
       bdiff show OLD NEW | PATCH | HISTORY [options]"""

_DESCRIPTION = """\
Draw what was inserted, deleted, moved and copied, also from one file to
another. With no argument it reads a patch or a history from a pipe, or else
shows what is not yet staged in git. Of a history it shows the last two
versions. K is a version's number (from 0, or from -1 backwards), a revision's
id, or a commit."""

_EPILOG = """\
examples:
  bdiff show HEAD                        a commit
  bdiff show main...topic -- src         what a branch did to one folder
  bdiff show old new --side-by-side      two files, or two folders
  git log -p | bdiff show                any unified diff
  bdiff show history.txt --at 3          version 3 against the final one
  bdiff show Rocket.xml --to r1234567    what that revision changed
  git config core.pager 'bdiff show'"""


def parse(words: list[str]) -> Namespace:
    parser = CommandParser("bdiff show", _USAGE, _DESCRIPTION, _EPILOG)
    parser.add_argument("--staged", "--cached", action="store_true", help="git's index, against COMMIT or HEAD")
    parser.add_argument("--at", metavar="K", help="the old side (default: the version before the new side)")
    parser.add_argument("--to", metavar="K", help="the new side (default: the final version)")
    parser.add_argument("-y", "--side-by-side", action="store_true", help="old on the left, new on the right")
    parser.add_argument(
        "-U",
        "--context",
        type=whole_number(0),
        default=DEFAULT_CONTEXT,
        metavar="N",
        help=f"unchanged lines around a change (default: {DEFAULT_CONTEXT})",
    )
    parser.add_argument("-w", "--ignore-space", action="store_true", help="ignore changes of white space")
    parser.add_argument("-i", "--ignore-case", action="store_true", help="ignore changes of letter case")
    parser.add_argument(
        "--format",
        choices=("auto", "json", "unified"),
        default="auto",
        help="json is an object for each file, and unified a patch",
    )
    parser.add_argument("-u", dest="format", action="store_const", const="unified", help="the same as --format unified")
    parser.add_argument("--exit-code", action="store_true", help="exit 1 if the two differ")
    add_drawing(parser, paged=True)
    add_source(parser, worktree="the working tree, against COMMIT or the index; with --git, it is the final version")
    add_costs(parser, READABLE_B, READABLE_S, block="move")
    parser.set_defaults(B=READABLE_B, S=READABLE_S)
    parser.set_defaults(git_call=None)
    return _parse_from_git(parser, words) or parser.parse(words)


def _parse_from_git(parser: CommandParser, words: list[str]) -> Namespace | None:
    if called := with_two_sides(words):
        parsed, call = parser.parse(called[0]), called[1]
    elif words and is_run_by_git():
        # A difftool runs under git too, but names two files.
        try:
            parsed, call = parser.parse(words[:-1]), GitCall(words[-1], words[-1])
        except UsageError:
            return None
    else:
        return None
    if parsed.files or parsed.git is not None:
        return None
    parsed.files, parsed.git_call, parsed.pager = list(call.files), call, False
    return parsed


def _show_versions(arguments: Namespace, source: Input | None = None) -> bool:
    from ..show_versions import show_for_git, show_versions

    return show_for_git(arguments.git_call, arguments) if arguments.git_call else show_versions(arguments, source)


def _show_from_git(arguments: Namespace) -> bool:
    """The names that come first and are no files are commits, and the others are paths."""
    from ...stream.commits import UnknownCommitError, read_git_change
    from ..show_changes import show_changes

    words = arguments.files
    count = next((k for k, word in enumerate(words) if is_file(word)), len(words))
    count = count if arguments.before_dashes is None else arguments.before_dashes
    try:
        change = read_git_change(
            words[:count], arguments.staged, arguments.worktree, words[count:], os.curdir, options_of(arguments)
        )
    except UnknownCommitError as error:
        raise UsageError(f"{error.names}: No such file or directory, nor a commit ({error.cause})") from None
    title = " ".join(words[:count]) or ("The index" if arguments.staged else "The working tree")
    return show_changes(iter([change]), title, arguments)


def _show_folders(arguments: Namespace) -> bool:
    from ...stream.folders import compare_folders, is_difftools
    from ..show_changes import show_changes

    old, new = arguments.files
    for folder, file in (old, new), (new, old):
        if not os.path.isdir(file):
            os.stat(0 if file == "-" else file)
            raise UsageError(f"{folder} is a folder and {name_of(file)} is a file; name two folders or two files")
    change = compare_folders(old, new, options_of(arguments))
    return show_changes(iter([change]), "Changes" if is_difftools(old) else f"{old} → {new}", arguments)


def _show_one_input(arguments: Namespace) -> bool:
    from ...stream.patch_input import open_patch

    as_pager, options = not arguments.files and is_gits_pager(), options_of(arguments)
    with ExitStack() as resources:
        opened = open_patch(input_files(arguments)[0], options, resources, is_patch=as_pager)
        if not opened.is_patch:
            return _show_versions(arguments, opened.source)
        from ...stream.patch import read_patch_parts
        from ..show_changes import show_changes

        return show_changes(read_patch_parts(opened.source, options, as_pager), opened.source.name, arguments)


def _show(arguments: Namespace) -> bool:
    """Work out what the arguments name. Returns whether anything differs."""
    files = arguments.files
    named = arguments.git, arguments.rev, arguments.at, arguments.to, arguments.git_call
    if selection_of(arguments) != Selection() or any(value is not None for value in named):
        if arguments.staged:
            raise UsageError("--staged shows git's index, so it cannot go with the flags that read a history")
        return _show_versions(arguments)
    starts_with_commit = files and arguments.before_dashes != 0 and files[0] != "-" and not is_file(files[0])
    limits_working_tree = arguments.before_dashes == 0 and len(files) == 1 and os.path.isdir(files[0])
    if (
        arguments.staged
        or arguments.worktree
        or starts_with_commit
        or limits_working_tree
        or (not files and is_typed())
    ):
        return _show_from_git(arguments)
    if len(files) == 2 and any(map(os.path.isdir, files)):
        return _show_folders(arguments)
    return _show_versions(arguments) if len(files) > 1 else _show_one_input(arguments)


def run(arguments: Namespace) -> int:
    checked_costs(arguments.B, arguments.S)
    check_output("--html", arguments.html, input_files(arguments))
    if arguments.git_call and arguments.html is not None and is_one_of_several():
        raise UsageError("--html writes one page, but git has several files to compare; name one")
    if arguments.format == "unified" and (
        arguments.ignore_space or arguments.ignore_case or arguments.html is not None
    ):
        raise UsageError("--format unified writes a patch that applies, so it cannot go with -w, -i or --html")
    return int(_show(arguments) and arguments.exit_code)
