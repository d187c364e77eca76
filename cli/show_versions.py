"""`bdiff show` for two versions: two files, two of a history, or those that git gives its external diff."""

import os
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack

from ..report.compare.hunks import compare_pairs
from ..report.compare.lines import Lines
from ..report.render.ansi import Screen
from ..report.render.captions import Heading, described
from ..report.render.display_text import one_line
from ..report.render.terminal_diff import draw_diff, draw_heading
from ..stream.errors import ForeignFormatWarning, HistoryError, warn
from ..stream.framing import bounded
from ..stream.history import History, Text, git_file_of
from ..stream.inputs import Input, name_of, open_input
from .binary import holding_warnings, is_binary
from .comparing import comparing, how_to_compare, layout_of
from .external_diff import GitCall, real_paths, with_real_paths
from .output import open_output
from .picking import NumberedVersion, commit_for_other_files, pick
from .progress import ProgressBar
from .screen import present, save_page, under_gits_pager
from .signals import raising_on_signal
from .source import open_history_or_document, options_of, version_files
from .titles import title_of


def _heading(title: str, old: NumberedVersion, new: NumberedVersion, arguments: Namespace) -> Heading:
    if call := arguments.git_call:
        import filecmp

        recoded = old.version.text == new.version.text and not filecmp.cmp(call.files[0], call.files[1], shallow=False)
        note = "the same text, with another encoding, byte-order mark or compression"
        return Heading(one_line(call.title), call.notes + [note] * (recoded and os.devnull not in call.files))
    if version_files(arguments):
        names = [old.version.name or "nothing", new.version.name or ""]
        if paths := real_paths(arguments):
            names = list(dict.fromkeys(paths.get(name, name) for name in names))
        return Heading(one_line(" → ".join(names)))
    sides = described(*old) if old.number != -1 else "nothing", described(*new)
    if old.version.id is None and new.version.id is None:
        return Heading(f"{title}: {sides[0]} → {sides[1]}")
    return Heading(title, [f"from {sides[0]}", f"to   {sides[1]}"])


def _say_only(heading: Heading, arguments: Namespace) -> None:
    if arguments.html is not None:
        from ..report.render.html_diff import note_page

        save_page(arguments.html, note_page(heading))
    elif arguments.format == "auto":
        present(arguments, lambda screen: [draw_heading(heading, [], screen._replace(wraps=False))])


def _stored(file: str, arguments: Namespace) -> bytes:
    with ExitStack() as resources:
        source = open_input(file, resources)
        return b"".join(bounded(source.chunks(), b"", arguments.max_version_size, source.name))


def _write_unified(old: str, new: str, past: Text, final: Text, arguments: Namespace) -> bool:
    from ..report.render.unified import unified_pair

    data = [text if isinstance(text, bytes) else text.encode(errors="surrogateescape") for text in (past, final)]
    with open_output(None) as output:
        output.write(b"".join(unified_pair(old, new, data[0], data[1], arguments.context)))
    return past != final


def _show_whole_commit(commit: str, history: History, arguments: Namespace) -> bool:
    from ..stream.commits import read_git_change
    from .show_changes import show_changes

    file = git_file_of(history)
    assert file
    warn(f"{arguments.to} does not change {arguments.git}, so all of that commit is shown")
    change = read_git_change([commit], False, False, [], file.repository.folder, options_of(arguments))
    return show_changes(iter([change]), arguments.to, arguments)


def show_versions(arguments: Namespace, source: Input | None = None) -> bool:
    """Returns whether the two differ. `source` is the one file that the arguments name, if that is open already."""
    if arguments.format == "unified" and len(version_files(arguments)) == 2 and arguments.at is arguments.to is None:
        old_file, new_file = version_files(arguments)  # a patch is for their own bytes, whatever the encoding
        return _write_unified(
            name_of(old_file), name_of(new_file), _stored(old_file, arguments), _stored(new_file, arguments), arguments
        )
    with holding_warnings() as held_warnings, open_history_or_document(arguments, source) as history:
        if arguments.at is None and arguments.to and (commit := commit_for_other_files(arguments.to, history)):
            return _show_whole_commit(commit, history, arguments)
        with raising_on_signal(), ProgressBar("Reading", lambda: len(history)) as bar:
            old, new = pick(history, arguments, bar.advance)
        heading = _heading(title := title_of(history, arguments), old, new, arguments)
        if binary := is_binary(old.version) or is_binary(new.version):
            held_warnings[:] = [
                held for held in held_warnings if held.category is ForeignFormatWarning and not arguments.git_call
            ]
        for warning in held_warnings:
            warning.message = with_real_paths(str(warning.message), arguments)
    past, final = old.version.text, new.version.text
    paths = [with_real_paths(side.version.name or title, arguments) for side in (old, new)]
    if arguments.format == "unified":
        return _write_unified(f"a/{paths[0]}", f"b/{paths[1]}", past, final, arguments)
    if binary:
        if past != final or arguments.git_call or arguments.html:
            line = f"Binary files {'differ' if past != final else 'are the same'}: {heading.title}"
            _say_only(Heading(line), arguments)
        return past != final
    with comparing():
        # The two have one path, since no move here comes from another file.
        (view,) = compare_pairs([(Lines(past, paths[1]), Lines(final, paths[1]))], how_to_compare(arguments))

    def draw(screen: Screen) -> Iterator[str]:
        # A pipe gets nothing for two equal versions, as from diff.
        if view.differs or screen.wraps or arguments.git_call:
            yield from draw_diff(view, heading, screen, layout_of(arguments))
        if arguments.git_call:
            yield "\n"

    if arguments.html is not None:
        from ..report.render.html_diff import diff_page

        save_page(arguments.html, diff_page(view, heading, layout_of(arguments)))
    if arguments.format == "json":
        from ..report.render.json_change import json_pair

        with open_output(None) as output:
            output.write(json_pair(paths[0], paths[1], view))
    elif arguments.html is None:
        present(arguments, draw)
    return view.differs


def _show_as_change(call: GitCall, arguments: Namespace) -> bool | None:
    """git leaves its attributes to an external diff. Returns None if those and the format need nothing special."""
    from ..stream.attributes import DiffAttributes
    from ..stream.change import Change, FileChange, FileDecoder
    from ..stream.repository import Git

    try:
        attributes = DiffAttributes(Git(os.curdir, call.new_path), [call.old_path, call.new_path])
    except HistoryError:  # there is no repository, as with git diff --no-index
        attributes = None
    if arguments.format == "auto" and not (attributes and attributes.apply):
        return None
    from .show_changes import show_changes

    old_mode, new_mode = call.known_modes
    file = FileChange(
        old_mode and call.old_path, new_mode and call.new_path, (), old_mode, new_mode, "copied" in call.notes
    )
    old, new = (_stored(name, arguments) for name in call.files)
    decoder = FileDecoder(options_of(arguments))
    file = attributes.with_texts(file, old, new, decoder) if attributes else decoder.with_texts(file, old, new)
    return show_changes(iter([Change([file])]), call.title, arguments)


def show_for_git(call: GitCall, arguments: Namespace) -> bool:
    """git gives up on all the other files if this fails, so a file that cannot be read only gets a note."""
    notes = call.notes
    try:
        try:
            if call.files:
                differs = _show_as_change(call, arguments)
                return show_versions(arguments) if differs is None else differs
        except HistoryError as error:
            if arguments.format != "auto":
                raise
            notes.append(one_line(with_real_paths(f"not compared: {error}", arguments)))
        _say_only(Heading(one_line(call.title), notes), arguments)
    except BrokenPipeError:
        # git would complain of a failure, unless its own pager is what has quit.
        if under_gits_pager():
            raise
    return True
