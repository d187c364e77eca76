"""Open a history with the reader that the rules have chosen."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from itertools import chain
from typing import cast

from ..errors import HistoryError, too_few
from ..history import History, HistorySource, Version
from ..io.encoding import to_utf8
from ..io.files import read_files
from ..io.foreign import foreign_format
from ..io.framing import blocks, records_in
from ..io.inputs import Input, Location, name_of, open_input
from ..io.prolog import checked_prolog
from ..options import DEFAULT_MAX_VERSION_SIZE, Selection, fields_in
from ..records.separated import SeparatedHistory
from .recognition import RECORD_FORMATS, OpenedInput
from .rules import decide
from .source import Reading, Source, is_table


def read_history(
    source: Location | Sequence[Location],
    *,
    format: str = "auto",
    page: str | None = None,
    field: str | Mapping[str, str] | None = None,
    newest_first: bool = False,
    git: bool = False,
    rev: str | None = None,
    worktree: bool = False,
    encoding: str | None = None,
    as_bytes: bool = False,
    max_version_size: int = DEFAULT_MAX_VERSION_SIZE,
    dialect: str = "auto",
    textconv: bool = False,
    allow_gaps: bool = False,
) -> History:
    """Open a history as the main job does: a path, `-` or a binary file, or a list of those. Or a table.

    With `git`, the source is the path of a file in a repository. `field` names the text, or fields by their roles.

    Raises OSError if the source cannot be read, and HistoryError if it is not a history. An error in a past
    version may only show when that version is reached.
    """
    fields = dict(field) if isinstance(field, Mapping) else fields_in([] if field is None else [field])
    selection = Selection(format, None if page is None else str(page), fields, newest_first, dialect, allow_gaps)
    if is_table(source):
        reading = Source(selection=selection, as_bytes=as_bytes, max_version_size=max_version_size, job="trace")
        return read_table(source, reading)
    is_list = isinstance(source, Sequence) and not isinstance(source, str | bytes)
    locations = list(cast(Sequence[Location], source)) if is_list else [cast(Location, source)]
    if (git or rev is not None or worktree) and not isinstance(source, str | os.PathLike):
        raise TypeError("with git, the source must be one path")
    if not locations or (is_list and len(locations) < 2 and not selection.flag):
        raise too_few("the list of files", len(locations))
    names = tuple(os.fspath(one) if isinstance(one, str | os.PathLike) else name_of(one) for one in locations)
    given = Source(
        () if git else names,
        selection,
        names[0] if git else None,
        rev,
        worktree,
        encoding,
        as_bytes,
        max_version_size,
        textconv=textconv,
    )
    return open_source(given, locations)


def read_table(table: object, source: Source) -> History:
    from ..records.in_memory import as_json_array
    from ..records.reader import RecordHistory

    with ExitStack() as resources:
        records = RecordHistory(name := "the table", "json", source.selection, source.options, resources)
        try:
            return History(records.stored([Input(name, as_json_array(table))]), resources.pop_all())
        except HistoryError as error:
            advice = (
                ". In Python such a flag is a keyword of read_history(table), as in field=NAME or field={ROLE: NAME}"
            )
            raise HistoryError(str(error) + advice * (" --" in str(error))) from None


def open_source(source: Source, locations: Sequence[Location] | None = None) -> History:
    with ExitStack() as resources:
        return History(history_in(decide(source, resources, locations), resources), resources.pop_all())


def _in_utf8(opened: OpenedInput, format: str, source: Source) -> Input:
    """A format with a syntax is decoded even under --bytes, which then compares each text's UTF-8."""
    selection, name, options = source.selection, opened.name, source.options
    if selection.fields and format not in RECORD_FORMATS:
        raise HistoryError(f"--field names the text of a record or a row, but {name} is read as {format}")
    if selection.dialect != "auto" and format not in ("csv", "tsv"):
        raise HistoryError(f"--dialect is for a table, but {name} is read as {format}")
    if selection.page is not None and format not in ("mediawiki", *RECORD_FORMATS):
        raise HistoryError(f"--page picks a page of a MediaWiki export or a table, but {name} is read as {format}")
    if format not in ("lines", "nul") and (message := foreign_format(opened.source)):
        raise HistoryError(message)
    if format in ("lines", "nul") and options.as_bytes:
        return opened.source
    if format == "mediawiki":
        return to_utf8(opened.source, options.encoding, checked_prolog(opened.head, name, options.encoding).encoding)
    # A version may hold NULs, but a header or a line end has none.
    if (
        format != "nul"
        and "\0" in opened.head
        and re.match(r"[^\n]*(?:\0\n|\n\0)" if format == "lines" else r"[^\n]*\n?\0", opened.head)
        and not options.encoding
    ):
        raise HistoryError(
            f"{name} holds NULs, as UTF-16 with no byte-order mark does; name its encoding with --encoding"
        )
    return to_utf8(opened.source, options.encoding)


def _several(reading: Reading, resources: ExitStack) -> tuple[str, Iterator[Input]]:
    """Their format, and the inputs. Each but the first is open only while it is read."""
    source, (first, *others) = reading.source, reading.locations
    opened = OpenedInput(open_input(first, resources), source.options.encoding, resources)
    format = opened.format_for(source.selection._replace(format=reading.format)).replace("jsonl", "json")
    if format in ("lines", "nul"):
        raise HistoryError(f"{source.selection.flag} reads one file that holds a history, not several files")

    def rest() -> Iterator[Input]:
        for location in others:
            with ExitStack() as own:
                yield _in_utf8(OpenedInput(open_input(location, own), opened.encoding, own), format, source)

    return format, chain([_in_utf8(opened, format, source)], rest())


def history_in(reading: Reading, resources: ExitStack) -> HistorySource:
    source, format, selection, options = (
        reading.source,
        reading.format,
        reading.source.selection,
        reading.source.options,
    )
    if reading.kind == "git":
        from ..git.file_history import read_git

        return read_git(
            source.inputs[0], source.rev, source.worktree, source.with_changes, options, resources, source.edited
        )
    if reading.kind != "history":  # two folders are no history, and this says so
        if len(locations := reading.locations or source.files) < options.least_versions:
            raise too_few("the list of files", len(locations))
        return read_files(locations, options, resources)
    if reading.opened:
        name, inputs = reading.opened.name, iter([_in_utf8(reading.opened, format, source)])
    else:
        name = f"the input ({name_of(reading.locations[0])} to {name_of(reading.locations[-1])})"
        format, inputs = _several(reading, resources)
    if format == "mediawiki":
        from ..mediawiki.reader import read_mediawiki

        return read_mediawiki(inputs, name, selection, options, resources)
    if format in RECORD_FORMATS:
        from ..records.reader import RecordHistory

        return RecordHistory(name, format, selection, options, resources).stored(inputs)
    is_guess = selection.format == "auto" and format == "lines"
    least_versions = 2 if is_guess and not source.growing_flag else options.least_versions
    history = SeparatedHistory(next(inputs), format, is_guess, options).stored(resources, least_versions)
    if selection.newest_first:
        from ..io.version_store import reversed_history

        return reversed_history(history, name, options, resources)
    return history


def arrivals_in(reading: Reading) -> Iterator[Iterable[Version]] | None:
    """Its versions in the groups that come together, each as soon as it has come. None if it has to be read whole."""
    if not (reading.opened and reading.opened.source.until):
        return None
    source, selection, options = (
        _in_utf8(reading.opened, reading.format, reading.source),
        reading.source.selection,
        reading.source.options,
    )
    if reading.format != "json":
        return SeparatedHistory(
            source, reading.format, selection.format == "auto" and reading.format == "lines", options
        ).arriving()
    from ..records.reader import RecordHistory

    lines = blocks(source.chunks(), b"\n", options.max_version_size, f"a version in {source.name}")
    return RecordHistory(source.name, "json", selection, options, None).arriving(records_in(*block) for block in lines)
