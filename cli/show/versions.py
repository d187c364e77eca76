"""Two versions as a change of one file: two files, two of a history, or those that git gives its external diff."""

import os
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial

from ...report.render.layout.captions import Heading, described
from ...report.render.layout.display_text import one_line
from ...stream.change import Change, FileChange, Hunk
from ...stream.detect.source import Reading, Source
from ...stream.errors import HistoryError
from ...stream.git import git_file_of
from ...stream.history import Text
from ...stream.io.binary import is_binary, is_binary_as_stored
from ...stream.io.encoding import encoding_notes
from ...stream.io.framing import bounded
from ...stream.io.inputs import Input, Location, name_of, open_input
from ...stream.options import Selection
from ..sources.external_diff import GitCall, real_paths, with_real_paths
from ..sources.opening import history_of
from ..sources.picking import NumberedVersion, commit_for_other_files, pick
from ..sources.titles import title_of
from ..terminal.messages import holding_warnings
from ..terminal.progress import ProgressBar
from .request import PairNames, Resolved, ShowRequest


def _heading(title: str, old: NumberedVersion, new: NumberedVersion, request: ShowRequest) -> Heading:
    if call := request.git_call:
        import filecmp

        is_same = (old.version.text, old.mark) == (new.version.text, new.mark) and os.devnull not in call.files
        is_repacked = is_same and not filecmp.cmp(call.files[0], call.files[1], shallow=False)
        return Heading(
            one_line(call.title), call.notes + (["the same text, with another compression"] if is_repacked else [])
        )
    if request.source.version_files:
        names = [old.version.name or "nothing", new.version.name or ""]
        if paths := real_paths(None, request.source.files):
            names = list(dict.fromkeys(paths.get(name, name) for name in names))
        return Heading(one_line(" → ".join(names)))
    sides = described(*old[:2]) if old.number != -1 else "nothing", described(*new[:2])
    if old.version.id is None and new.version.id is None:
        return Heading(f"{title}: {sides[0]} → {sides[1]}")
    return Heading(title, [f"from {sides[0]}", f"to   {sides[1]}"])


def stored_bytes(file: Location | Input, source: Source) -> bytes:
    with ExitStack() as resources:
        opened = open_input(file, resources)
        return b"".join(bounded(opened.chunks(), b"", source.max_version_size, opened.name))


def _encoded(text: Text) -> bytes:
    return text if isinstance(text, bytes) else text.encode(errors="surrogateescape")


def as_change(
    past: Text, final: Text, binary: bool, names: PairNames, request: ShowRequest, notes: Sequence[str] = ()
) -> Resolved:
    file = FileChange(names.new, names.new, is_binary=binary, notes=notes if request.format != "unified" else ())
    if request.format == "stat":
        file = file._replace(old=names.old or names.new, stored=(_encoded(past), _encoded(final)))
    if request.format == "unified":
        file = file._replace(stored=(_encoded(past), _encoded(final)))
    elif binary:
        verdict = "are the same" if past == final else "differ"
        names = names._replace(heading=Heading(f"Binary files {verdict}: {names.heading.title}"))
    else:
        file = file._replace(hunks=[Hunk(past, final)])
    return Resolved([Change([file] if past != final or file.hunks or file.notes else [])], pair=names, folder=os.curdir)


def resolve_versions(request: ShowRequest, reading: Reading, resources: ExitStack) -> Resolved:
    source, paths = reading.source, real_paths(request.git_call, request.source.files)
    if request.format == "unified" and len(source.version_files) == 2 and not source.picks_versions:
        # A patch is for their own bytes, whatever the encoding.
        stored = [stored_bytes(file, source) for file in reading.locations]
        binary = any(is_binary_as_stored(data, source.options) for data in stored)
        old_name, new_name = map(name_of, source.version_files)
        return as_change(stored[0], stored[1], binary, PairNames(Heading(""), old_name, new_name), request)
    with holding_warnings() as held_warnings:
        history = history_of(reading, resources)
        file, title = git_file_of(history), title_of(history, source)
        if file and request.at is None and request.to and (commit := commit_for_other_files(request.to, history)):
            from ...stream.git.commits import read_git_change

            return Resolved(
                [read_git_change([commit], False, False, [], file.repository.folder, source.options)], request.to
            )
        with ProgressBar("Reading", lambda: len(history)) as bar:
            old, new = pick(history, source, request.at, request.to, bar.advance)
        for warning in held_warnings:
            warning.message = with_real_paths(str(warning.message), paths)
    binary = source.has_whole_files and (is_binary(old.version.text) or is_binary(new.version.text))
    has_both = old.number != -1 and os.devnull not in source.files
    notes = encoding_notes(old.mark, new.mark, old.version.text == new.version.text) if has_both else []
    old_name, new_name = (
        prefix * (request.format == "unified") + with_real_paths(side.version.name or title, paths)
        for prefix, side in (("a/", old), ("b/", new))
    )
    names = PairNames(_heading(title, old, new, request), old_name, new_name)
    return as_change(old.version.text, new.version.text, binary, names, request, notes)


def resolve_named_files(request: ShowRequest) -> Resolved:
    """For REV:PATH REV:PATH."""
    from ...stream.git.named_files import read_named_files

    words = request.source.files
    file = read_named_files(words, request.source.options, partial(stored_bytes, source=request.source))
    title, old, new = one_line(" → ".join(words)), file.old or "", file.new or ""
    if not file.hunks:
        title = f"Binary files {'differ' if file.is_binary else 'are the same'}: {title}"
    prefixes = ("a/", "b/") if request.format == "unified" else ("", "")
    names = PairNames(Heading(title), prefixes[0] + old, prefixes[1] + new)
    is_same = not file.is_binary and (file.stored is None or file.stored[0] == file.stored[1])
    file = file._replace(old=old if request.format == "stat" else new)
    return Resolved([Change([] if is_same and (request.format != "auto" or not file.hunks) else [file])], pair=names)


def _by_attributes(call: GitCall, request: ShowRequest) -> Resolved:
    """git leaves its attributes to an external diff."""
    from ...stream.git.attributes import DiffAttributes
    from ...stream.git.command import Git
    from ...stream.io.file_decoder import FileDecoder

    try:
        # git runs this at the top, but under diff.relative or --relative it names files from where the user is.
        git, prefix = Git(os.curdir, call.new_path), os.environ.get("GIT_PREFIX", "")
        is_relative = prefix and (
            prefix + call.new_path in call.files or (call.new_path not in call.files and git.switch("diff.relative"))
        )
        attributes = DiffAttributes(git, [call.old_path, call.new_path], prefix * bool(is_relative))
    except HistoryError:  # there is no repository, as with git diff --no-index
        attributes = None
    if request.format == "auto" and not (attributes and attributes.apply):
        source = request.source._replace(selection=Selection("files"))
        with ExitStack() as resources:
            return resolve_versions(
                request._replace(source=source), Reading("files", source, locations=call.files), resources
            )
    old_mode, new_mode = call.known_modes
    file = FileChange(
        old_mode and call.old_path, new_mode and call.new_path, (), old_mode, new_mode, "copied" in call.notes
    )
    old, new = (stored_bytes(name, request.source) for name in call.files)
    decoder = FileDecoder(request.source.options)
    file = attributes.with_texts(file, old, new, decoder) if attributes else decoder.with_texts(file, old, new)
    return Resolved([Change([file])], call.title)


def resolve_git_call(call: GitCall, request: ShowRequest) -> Resolved:
    """git gives up on all the other files if this fails, so a file that cannot be read only gets a note."""
    notes = call.notes
    try:
        if call.files:
            return _by_attributes(call, request)
    except HistoryError as error:
        if request.format != "auto":
            raise
        notes.append(one_line(with_real_paths(f"not compared: {error}", real_paths(call, ()))))
    file = FileChange(call.new_path, call.new_path)
    return Resolved([Change([file])], pair=PairNames(Heading(one_line(call.title), notes)))
