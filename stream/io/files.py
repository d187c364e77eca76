"""Histories with one version a file."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack

from ..errors import HistoryError, NotTextError
from ..history import HistorySource, Text, Version
from ..options import Options
from .binary import is_binary
from .compression import unpacked
from .encoding import LONGEST_MARK, Decoder, file_in_utf8, mark_in
from .foreign import foreign_format
from .framing import bounded
from .inputs import Input, Location, Spool, Stored, is_regular_file, name_of, open_input


def whole_text(source: Input, options: Options, decoder: Decoder) -> Text:
    """A version that is a whole file. Its line ends are content, and its byte-order mark is not."""
    name, cause = source.name, None
    with ExitStack() as resources:
        if not options.as_bytes:
            source = unpacked(source, resources)[0]
            cause = foreign_format(source)
            if mark := mark_in(source.peek(LONGEST_MARK)):
                decoder.marks[name] = mark
        data = b"".join(bounded(file_in_utf8(source, options).chunks(), b"", options.max_version_size, name))
    if not options.as_bytes and options.encoding is None and is_binary(data):
        cause = cause or f"{name} is a binary file; if it is text in UTF-16 with no mark, name that with --encoding"
    if cause and not options.takes_binary:
        raise NotTextError(cause)
    return data.decode(errors="surrogateescape") if cause else decoder.text(data, lambda: name)


def check_one_standard_input(locations: Sequence[Location | Input]) -> None:
    if sum(location == "-" for location in locations) > 1:
        raise HistoryError("standard input can be only one of the versions")


def read_files(locations: Sequence[Location | Input], options: Options, resources: ExitStack) -> HistorySource:
    """They come oldest first."""
    decoder, limit = Decoder(options), options.max_version_size
    # A pipe can be read only once, so those are put away now.
    once = [number for number, location in enumerate(locations) if not is_regular_file(location)]
    spooled: dict[int, Stored] = {}
    if once:
        spool = Spool(resources)
        for number in once:
            with ExitStack() as opened:
                source = open_input(locations[number], opened)
                spooled[number] = spool.append(bounded(source.chunks(), b"", limit, source.name))

    # The files are opened later, when the working folder may be another. abspath would misread `link/..`.
    paths = [
        os.path.join(os.getcwd(), one) if isinstance(one, str | os.PathLike) and not os.path.isabs(one) else one
        for one in locations
    ]

    def version(number: int) -> Version:
        name = name_of(locations[number])
        with ExitStack() as opened:
            if stored := spooled.get(number):
                source = Input(name, stored.chunks(), stored)
            else:
                source = open_input(paths[number], opened)
                source.name = name
            return Version(whole_text(source, options, decoder), name=name)

    def pasts() -> Iterator[Version]:
        return map(version, range(len(locations) - 1))

    return HistorySource(
        version(len(locations) - 1),
        pasts,
        lambda: len(locations),
        mark_of=lambda one: decoder.marks.get(one.name or "", b""),
    )
