"""Histories in one input with a separator between versions: lines, JSON Lines, or NULs."""

from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from typing import Final

from ..errors import HistoryError, too_few, too_large, warn
from ..history import HistorySource, RawVersions, Text, Version
from ..io import framing
from ..io.encoding import Decoder
from ..io.inputs import Input, Spool, Stored
from ..io.json_text import Place, from_json, starts_like_json
from ..options import Options


def read_separated(source: Input, format: str, guessed: bool, options: Options, resources: ExitStack) -> HistorySource:
    """`source` is UTF-8 by now. A `guessed` format gets hints where the content suggests another."""
    name, limit, what = source.name, options.max_version_size, f"a version in {source.name}"
    separators = b"\0" if format == "nul" else b"\n\r"
    stored = source.stored or Spool(resources).append(framing.bounded(source.chunks(), separators, limit, what))
    stored = _without_ending(stored, format)
    # A lone CR ends lines only in a file with no LF between versions; elsewhere it is text.
    for separator in (separators[:1], separators[1:]):
        if separator and (last := framing.find_last(stored, separator)) is not None:
            break
    else:
        if format != "jsonl" or options.least_versions > 1 or not stored.size:
            raise _too_few(name, stored, format)
        separator, last = b"\n", stored.start - 1
    if stored.end - last - 1 > limit:
        raise too_large(what, limit)
    before, final_record = stored._replace(end=last + 1), stored.read(last + 1, stored.end)
    decoder, unit = Decoder(options), "record" if format == "nul" else "line"

    def count() -> int:
        return framing.count(before, separator) + 1

    def version(record: bytes, place: Place) -> Version:
        return separated_version(record, format, guessed, decoder, place)

    def raw_pasts() -> Iterator[RawVersions]:
        raw_format: Final = "json" if format == "jsonl" else "bytes" if options.as_bytes else "utf-8"
        done = 0
        for block, bounds in framing.blocks(before, separator, limit, what):
            if format != "nul":
                for k in range(1, len(bounds), 2):
                    bounds[k] -= block.endswith(b"\r", bounds[k - 1], bounds[k])
            yield RawVersions(block, bounds, raw_format, partial(text_in, block, bounds, done))
            done += len(bounds) // 2

    def text_in(block: bytes, bounds: list[int], done: int, k: int) -> Text:
        return version(block[bounds[2 * k] : bounds[2 * k + 1]], lambda: f"{name}, {unit} {done + k + 1}").text

    def pasts() -> Iterator[Version]:
        for records in raw_pasts():
            yield from map(Version, map(records.text, range(len(records.bounds) // 2)))

    # Reading the first version first makes an error that runs through the input show at its start.
    next(pasts(), None)
    final = version(final_record, lambda: f"{name}, {unit} {count()}")
    if format == "nul" and final_record in (b"\n", b"\r\n"):
        warn(f"{name} has a line end after its last NUL, which is read as the final version")
    return HistorySource(final, pasts, count, None if format == "jsonl" and options.as_bytes else raw_pasts)


def separated_version(record: bytes, format: str, guessed: bool, decoder: Decoder, place: Place) -> Version:
    if format == "jsonl":
        return Version(from_json(decoder.text(record, place), place))
    if format == "lines":
        _warn_about_line(record, guessed, decoder, place)
    return Version(decoder.text(record, place))


def _without_ending(stored: Stored, format: str) -> Stored:
    if format != "nul":
        return framing.without_trailing(stored, b"\r\n \t" if format == "jsonl" else b"\r\n")
    ends_in_nul = stored.end > stored.start and stored.read(stored.end - 1, stored.end) == b"\0"
    return stored._replace(end=stored.end - ends_in_nul)


def _too_few(name: str, stored: Stored, format: str) -> HistoryError:
    has_nul = format == "lines" and framing.find_last(stored, b"\0") is not None
    advice = "if NULs separate them, add --from nul" if has_nul else ""
    if format == "lines" and starts_like_json(
        stored.read(stored.start, min(stored.end, stored.start + 99)).decode("latin-1")
    ):
        advice = "if it is JSON, add --from json"
    return too_few(name, stored.end > stored.start, advice)


def _warn_about_line(line: bytes, guessed: bool, decoder: Decoder, place: Place) -> None:
    if guessed and b"\0" in line:
        advice = "if NULs separate the versions, add --from nul; if this is UTF-16, add --encoding"
        decoder.warn_once("nul", lambda: f"{place()} holds a NUL, which is read as text; {advice}")
    if guessed and b"\r" in line:
        advice = "only LF and CRLF end lines in an input that has them (--from lines says that this is meant)"
        decoder.warn_once("cr", lambda: f"{place()} holds a lone CR, which is read as text; {advice}")
