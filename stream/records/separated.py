"""Histories in one input with a separator between versions: lines, JSON Lines of strings, or NULs."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from itertools import chain, takewhile
from typing import Final

from ..errors import HistoryError, too_few, too_large
from ..history import HistorySource, RawVersions, Text, Version
from ..io import framing
from ..io.encoding import Decoder
from ..io.inputs import Input, Spool, Stored
from ..io.json_text import from_json
from ..options import Options

_LINE_ENDS = b"\r\n"
_BLANKS = _LINE_ENDS + b" \t\x1a"  # the last ends a file in DOS
_ENDS_AFTER_NUL = b"\n", b"\r\n"  # as `echo` or an editor adds one


def nul_refusal(place: str) -> HistoryError:
    advice = (
        "if it is UTF-16, add --encoding; if NULs separate the versions, --from nul; if they are text, --from lines"
    )
    return HistoryError(f"{place} holds a NUL; {advice}")


class SeparatedHistory:
    """`source` is UTF-8 by now. If its format `is_guess`, what would be a fault of such a guess is refused."""

    def __init__(self, source: Input, format: str, is_guess: bool, options: Options) -> None:
        self._source, self._format, self._is_guess, self._options = source, format, is_guess, options
        self._decoder, self._what = Decoder(options), f"a version in {source.name}"
        self._separator = b"\0" if format == "nul" else b"\n"
        # Lines of only these are no versions at the end of the input.
        self._padding = _BLANKS if is_guess or format == "jsonl" else _LINE_ENDS

    def _text(self, record: bytes, number: Callable[[], int]) -> Text:
        def place() -> str:
            return f"{self._source.name}, {'record' if self._format == 'nul' else 'line'} {number()}"

        if self._format == "jsonl":
            return from_json(self._decoder.text(record, place), place)
        if self._is_guess and b"\0" in record:
            raise nul_refusal(place())
        return self._decoder.text(record, place)

    def _text_in(self, block: bytes, bounds: list[int], done: int, k: int) -> Text:
        return self._text(block[bounds[2 * k] : bounds[2 * k + 1]], lambda: done + k + 1)

    def _records(self, chunks: Iterable[bytes]) -> Iterator[RawVersions]:
        raw_format: Final = "json" if self._format == "jsonl" else "bytes" if self._options.as_bytes else "utf-8"
        done = 0
        for block, bounds in framing.blocks(chunks, self._separator, self._options.max_version_size, self._what):
            for k in range(1, len(bounds), 2) if self._format != "nul" else ():
                bounds[k] -= block.endswith(b"\r", bounds[k - 1], bounds[k])
            yield RawVersions(block, bounds, raw_format, partial(self._text_in, block, bounds, done))
            done += len(bounds) // 2

    def arriving(self) -> Iterator[Iterator[Version]]:
        """In the groups that came together. What may be padding waits until a version follows it."""
        held: list[Callable[[], Text]] = []

        def versions_in(raw: RawVersions) -> Iterator[Version]:
            for k, record in enumerate(framing.records_in(raw.data, raw.bounds)):
                held.append(partial(raw.text, k))
                if self._format == "nul" or record.strip(self._padding):
                    yield from (Version(text()) for text in held)
                    held.clear()

        return (
            versions_in(raw) for raw in self._records(self._source.chunks()) if not self._is_end_after_nul(raw.data)
        )

    def _is_end_after_nul(self, data: bytes) -> bool:
        return self._format == "nul" and data in _ENDS_AFTER_NUL

    def _without_ending(self, stored: Stored) -> Stored:
        if self._format == "nul":
            tail = stored.read(max(stored.end - 3, stored.start), stored.end)
            _, nul, rest = tail.rpartition(b"\0")
            return (
                stored._replace(end=stored.end - len(nul + rest)) if nul and rest in (b"", *_ENDS_AFTER_NUL) else stored
            )
        # The last line that is not padding keeps its own blanks.
        start = framing.without_trailing(stored, self._padding).end
        following = chain.from_iterable(stored._replace(start=start).chunks() if start > stored.start else ())
        return stored._replace(end=start + len(bytes(takewhile(lambda byte: byte not in _LINE_ENDS, following))))

    def stored(self, resources: ExitStack, least_versions: int) -> HistorySource:
        source, limit = self._source, self._options.max_version_size
        separators = b"\0" if self._format == "nul" else b"\n\r"
        stored = source.stored or Spool(resources).append(
            framing.bounded(source.chunks(), separators, limit, self._what)
        )
        stored = self._without_ending(stored)
        # A lone CR ends lines only in a file with no LF between versions; elsewhere it is text.
        if (last := framing.find_last(stored, self._separator)) is None and self._format != "nul":
            self._separator, last = b"\r", framing.find_last(stored, b"\r")
        if last is None:
            if least_versions > 1 or not stored.size:
                raise too_few(source.name, stored.size > 0)
            last = stored.start - 1
        if stored.end - last - 1 > limit:
            raise too_large(self._what, limit)
        before = stored._replace(end=last + 1)

        def count() -> int:
            return framing.count(before, self._separator) + 1

        def raw_pasts() -> Iterator[RawVersions]:
            return self._records(before.chunks())

        def pasts() -> Iterator[Version]:
            return (Version(raw.text(k)) for raw in raw_pasts() for k in range(len(raw.bounds) // 2))

        next(pasts(), None)  # so that an error that runs through the input shows at its start
        final = Version(self._text(stored.read(last + 1, stored.end), count))
        return HistorySource(
            final, pasts, count, None if self._format == "jsonl" and self._options.as_bytes else raw_pasts
        )
