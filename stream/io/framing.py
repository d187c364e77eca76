"""Split bytes into records at a separator, forwards and from the end."""

from collections.abc import Iterable, Iterator

from ..errors import too_large
from .inputs import Stored

MOST_RECORDS = 4096


def bounded(chunks: Iterable[bytes], separators: bytes, limit: int, what: str) -> Iterator[bytes]:
    """Pass chunks on, but stop as soon as more than `limit` bytes have gone by without one of `separators`."""
    length = 0
    for chunk in chunks:
        last = max((chunk.rfind(separator) for separator in separators), default=-1)
        length = length + len(chunk) if last < 0 else len(chunk) - last - 1
        if length > limit:
            raise too_large(what, limit)
        yield chunk


def without_trailing(stored: Stored, unwanted: bytes) -> Stored:
    for at, chunk in stored.chunks_backwards():
        if kept := chunk.rstrip(unwanted):
            return stored._replace(end=at + len(kept))
    return stored._replace(end=stored.start)


def find_last(stored: Stored, separator: bytes) -> int | None:
    for at, chunk in stored.chunks_backwards():
        if (found := chunk.rfind(separator)) >= 0:
            return at + found
    return None


def count(stored: Stored, separator: bytes) -> int:
    return sum(chunk.count(separator) for chunk in stored.chunks())


def whole_records(chunks: Iterable[bytes], separator: bytes, limit: int, what: str) -> Iterator[tuple[bytes, int, int]]:
    """Each chunk with the range of it that is whole records, as soon as it has come.

    A record that lies across chunks is given apart, so that no other is copied. Only the last may lack its separator.
    """
    pieces: list[bytes] = []
    for chunk in bounded(chunks, separator, limit, what):
        start, end = 0, chunk.rfind(separator) + 1
        if end and pieces:
            start = chunk.find(separator) + 1
            joined, pieces = b"".join([*pieces, chunk[:start]]), []
            yield joined, 0, len(joined)
        if start < end:
            yield chunk, start, end
        if end < len(chunk):
            pieces.append(chunk[end:])
    if last := b"".join(pieces):
        yield last, 0, len(last)


def blocks(chunks: Iterable[bytes], separator: bytes, limit: int, what: str) -> Iterator[tuple[bytes, list[int]]]:
    """The same, with the start and the end of each record in turn."""
    for block, start, stop in whole_records(chunks, separator, limit, what):
        bounds: list[int] = []
        while start < stop:
            end = found if (found := block.find(separator, start)) >= 0 else stop
            if end - start > limit or len(bounds) == 2 * MOST_RECORDS:
                yield block, bounds
                bounds = []
            if end - start > limit:
                raise too_large(what, limit)
            bounds += start, end
            start = end + 1
        yield block, bounds


def records_in(block: bytes, bounds: list[int]) -> Iterator[bytes]:
    return (block[start:end] for start, end in zip(bounds[::2], bounds[1::2], strict=True))
