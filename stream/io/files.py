"""Histories with one version a file."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack

from ..errors import ForeignFormatWarning, HistoryError
from ..history import HistorySource, Text, Version
from ..options import Options
from .binary import is_binary
from .compression import unpacked
from .encoding import SAMPLE_SIZE, Decoder, file_in_utf8
from .foreign import foreign_format
from .framing import bounded
from .inputs import Input, Location, Spool, Stored, is_regular_file, name_of, open_input
from .numbering import warn_if_out_of_order
from .prolog import export_prolog

_API_REPLY = r'(?s)\s*\{.{0,999}?"query"\s*:.{0,999}?"revisions"\s*:'


def whole_text(source: Input, options: Options, decoder: Decoder) -> Text:
    """A version that is a whole file. Its line ends are content, and its byte-order mark is not."""
    name = source.name
    with ExitStack() as resources:
        if not options.as_bytes:
            source = unpacked(source, resources)[0]
            if message := foreign_format(source):
                decoder.warn_once("nul", lambda: message, ForeignFormatWarning)
            source = file_in_utf8(source, options)
        data = b"".join(bounded(source.chunks(), b"", options.max_version_size, name))
    if not options.as_bytes and options.encoding is None and is_binary(data):
        advice = "if it is binary, add --bytes; if it is UTF-16, add --encoding"
        decoder.warn_once("nul", lambda: f"{name} holds a NUL, and is read as text; {advice}")
    return decoder.text(data, lambda: name)


def check_one_standard_input(locations: Sequence[Location]) -> None:
    if sum(location == "-" for location in locations) > 1:
        raise HistoryError("standard input can be only one of the versions")


def read_files(
    locations: Sequence[Location], newest_first: bool, options: Options, resources: ExitStack
) -> HistorySource:
    check_one_standard_input(locations)
    decoder, limit = Decoder(options), options.max_version_size
    if all(isinstance(one, str | os.PathLike) and os.path.isfile(one) for one in locations):
        warn_if_out_of_order(list(map(name_of, locations)), newest_first)
    locations = locations[::-1] if newest_first else locations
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
            text = whole_text(source, options, decoder)
        if isinstance(text, str) and export_prolog(text[:SAMPLE_SIZE]):
            advice = "to read the revisions of all the files as one history, add --from mediawiki"
            decoder.warn_once("export", lambda: f"{name} is a MediaWiki export, but is read as one version; {advice}")
        elif isinstance(text, str) and text.startswith("{") and re.match(_API_REPLY, text):
            advice = "to read the revisions of all the files as one history, add --from json"
            decoder.warn_once("reply", lambda: f"{name} is a wiki's API reply, but is read as one version; {advice}")
        return Version(text, name=name)

    def pasts() -> Iterator[Version]:
        return map(version, range(len(locations) - 1))

    return HistorySource(version(len(locations) - 1), pasts, lambda: len(locations))
