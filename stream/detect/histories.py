"""Choose the reader for a source."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import chain
from typing import NamedTuple

from ..errors import HistoryError, too_few, warn
from ..history import History, HistorySource
from ..io.compression import unpacked
from ..io.encoding import head_of, reading_options, to_utf8
from ..io.files import check_one_standard_input, read_files
from ..io.foreign import foreign_format
from ..io.inputs import Input, Location, name_of, open_input
from ..io.prolog import check_no_dtd, export_prolog
from ..options import DEFAULT_MAX_VERSION_SIZE, DIALECTS, FORMATS, Options, Selection
from ..records.separated import read_separated
from .documents import SAMPLE_BYTES
from .doubts import warn_about_lines, warn_about_records
from .patch_start import starts_patch
from .recognition import RECORD_FORMATS, recognise


def read_history(
    source: Location | Sequence[Location] | Input,
    *,
    format: str = "auto",
    page: str | None = None,
    field: str | None = None,
    newest_first: bool = False,
    git: bool = False,
    rev: str | None = None,
    worktree: bool = False,
    encoding: str | None = None,
    as_bytes: bool = False,
    max_version_size: int = DEFAULT_MAX_VERSION_SIZE,
    dialect: str = "auto",
    textconv: bool = False,
) -> History:
    """Open a history: a path, `-` or a binary file that holds one, or a list of files with one version each.
    With a `format`, `page` or `field`, the files of a list hold one history between them. With `git`, the source is
    the path of a file in a repository.

    Raises OSError if the source cannot be read, and HistoryError if it is not a history. An error in a past
    version may only show when that version is reached.
    """
    options = reading_options(encoding, as_bytes, max_version_size)._replace(textconv=textconv)
    selection = Selection(format, None if page is None else str(page), field, newest_first, dialect)
    return open_source(source, selection, git, rev, worktree, options)


def open_source(
    source: Location | Sequence[Location] | Input,
    selection: Selection,
    git: bool,
    rev: str | None,
    worktree: bool,
    options: Options,
) -> History:
    if selection.format not in FORMATS:
        raise HistoryError(f"the format must be one of {', '.join(FORMATS)}, not {selection.format!r}")
    if selection.dialect not in DIALECTS:
        raise HistoryError(f"the dialect must be one of {', '.join(DIALECTS)}, not {selection.dialect!r}")
    if not git and (rev is not None or worktree):
        raise HistoryError("--rev and --worktree go with --git")
    with ExitStack() as resources:
        if git:
            if selection != Selection():
                raise HistoryError(f"{_flag_of(selection)} reads one file that holds a history, not git")
            if not isinstance(source, str | os.PathLike):
                raise TypeError("with git, the source must be one path")
            from ..git.file_history import read_git

            opened = read_git(os.fspath(source), rev, worktree, options)
        elif isinstance(source, str | bytes) or not isinstance(source, Sequence):
            opened = _read([source], selection, options, resources)
        elif selection.names_a_history and source:
            check_one_standard_input(source)
            opened = _read(source, selection, options, resources)
        elif len(source) < 2:
            raise too_few("the list of files", len(source))
        else:
            opened = read_files(source, selection.newest_first, options, resources)
        return History(opened, resources.pop_all())


def _flag_of(selection: Selection) -> str:
    if selection.format != "auto":
        return f"--from {selection.format}"
    if selection.dialect != "auto":
        return "--dialect"
    return "--page" if selection.page is not None else "--field" if selection.field is not None else "--newest-first"


class _OpenedInput(NamedTuple):
    source: Input  # unpacked, and in UTF-8 if it is to be decoded
    format: str


def _opened(location: Location | Input, selection: Selection, options: Options, resources: ExitStack) -> _OpenedInput:
    source, file_name = unpacked(open_input(location, resources), resources)
    if selection.format not in ("lines", "nul") and (message := foreign_format(source)):
        raise HistoryError(message)
    head = head_of(source, options.encoding)
    format, declared = recognise(head, source.name, file_name, selection, options.encoding), None
    if format == "mediawiki" and (prolog := export_prolog(head)):
        check_no_dtd(prolog, source.name)
        declared = prolog.encoding
    elif selection.format == "auto" and starts_patch(head.encode()):
        warn(f"{source.name} is a patch, but is read as one version a line; to read the patch, use bdiff show")
    # A format with a syntax is decoded even under --bytes, which then compares each text's UTF-8.
    if format not in ("lines", "nul") or not options.as_bytes:
        source = to_utf8(source, options.encoding, nul_separates=format == "nul", declared=declared)
    return _OpenedInput(source, format)


def _others(locations: Sequence[Location | Input], selection: Selection, options: Options) -> Iterator[Input]:
    """Each is open only while it is read."""
    for location in locations:
        with ExitStack() as resources:
            yield _opened(location, selection, options, resources).source


def _read(
    locations: Sequence[Location | Input], selection: Selection, options: Options, resources: ExitStack
) -> HistorySource:
    first, format = _opened(locations[0], selection, options, resources)
    name, rest = first.name, locations[1:]
    if rest:
        if format in ("lines", "nul"):
            raise HistoryError(f"{_flag_of(selection)} reads one file that holds a history, not several files")
        last = rest[-1].name if isinstance(rest[-1], Input) else name_of(rest[-1])
        name, format = f"the input ({name} to {last})", "json" if format == "jsonl" else format
    if selection.field is not None and format not in RECORD_FORMATS:
        raise HistoryError(f"--field names the text of a record or a row, but {name} is read as {format}")
    if selection.dialect != "auto" and format not in ("csv", "tsv"):
        raise HistoryError(f"--dialect is for a table, but {name} is read as {format}")
    sources = chain([first], _others(rest, selection._replace(format=format), options))
    if format == "mediawiki":
        from ..mediawiki.reader import read_mediawiki

        return read_mediawiki(sources, name, selection, options, resources)
    if format in RECORD_FORMATS:
        from ..records.reader import read_records

        history = read_records(sources, name, format, selection, options, resources)
        if selection.format == "auto":
            warn_about_records(name, history, format)
        return history
    if selection.page is not None:
        raise HistoryError(f"--page picks a page of a MediaWiki export or a table, but {name} is read as {format}")
    is_guess = selection.format == "auto" and format == "lines"
    sample = first.peek(SAMPLE_BYTES * is_guess)
    history = read_separated(first, format, is_guess, options, resources)
    if is_guess:
        warn_about_lines(name, history, sample)
    if selection.newest_first:
        from ..io.version_store import reversed_history

        return reversed_history(history, name, options, resources)
    return history
