"""Choose the reader for a source."""

from collections.abc import Sequence
from contextlib import ExitStack

from bdiff.stream.encoding import codec_name, to_utf8
from bdiff.stream.faults import HistoryError, too_few
from bdiff.stream.files import read_files
from bdiff.stream.history import History, Source
from bdiff.stream.inputs import Location, open_input
from bdiff.stream.options import DEFAULT_MAX_VERSION_SIZE, FORMATS, Options
from bdiff.stream.separated import read_separated


def read_history(
    source: Location | Sequence[Location],
    *,
    format: str = "auto",
    encoding: str | None = None,
    as_bytes: bool = False,
    max_version_size: int = DEFAULT_MAX_VERSION_SIZE,
) -> History:
    """Open a history: a path, `-` or a binary file that holds one, or a list of files with one version each.

    Raises OSError if the source cannot be read, and HistoryError if it is not a history. A fault in a past
    version may only show when that version is reached.
    """
    if format not in FORMATS:
        raise HistoryError(f"the format must be one of {', '.join(FORMATS)}, not {format!r}")
    if as_bytes and encoding is not None:
        raise HistoryError("--bytes decodes nothing, so it cannot go with --encoding")
    options = Options(None if encoding is None else codec_name(encoding), as_bytes, max_version_size)
    with ExitStack() as resources:
        if isinstance(source, str | bytes) or not isinstance(source, Sequence):
            opened = _read_one(source, format, options, resources)
        elif format != "auto":
            raise HistoryError(f"--from {format} reads one file, but with several each is one version")
        elif len(source) < 2:
            raise too_few("the list of files", len(source))
        else:
            opened = read_files(source, options, resources)
        return History(opened, resources.pop_all())


def _read_one(location: Location, format: str, options: Options, resources: ExitStack) -> Source:
    source = to_utf8(open_input(location, resources), options, nul_separates=format == "nul")
    guessed = format == "auto"
    if guessed:
        format = "jsonl" if source.name.lower().endswith((".jsonl", ".ndjson")) else "lines"
    return read_separated(source, format, guessed, options, resources)
