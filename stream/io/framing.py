"""Split stored bytes into records at a separator, forwards and from the end, never holding more than one."""

from collections.abc import Iterable, Iterator

from ..errors import HistoryError, too_large
from . import inputs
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


def records(chunks: Iterable[bytes], separator: bytes, limit: int, what: str) -> Iterator[bytes]:
    """Each record that a separator ends, without it."""
    pieces: list[bytes] = []
    for chunk in bounded(chunks, separator, limit, what):
        start = 0
        while (end := chunk.find(separator, start)) >= 0:
            record = b"".join([*pieces, chunk[start:end]])
            if len(record) > limit:
                raise too_large(what, limit)
            pieces, start = [], end + 1
            yield record
        pieces.append(chunk[start:])


def blocks(stored: Stored, separator: bytes, limit: int, what: str) -> Iterator[tuple[bytes, list[int]]]:
    """The same records, several to a block, with the start and the end of each. `stored` ends in a separator."""
    at, size = stored.start, inputs.BUFFER_SIZE
    while at < stored.end:
        block, start = stored.read(at, min(at + size, stored.end)), 0
        bounds: list[int] = []
        while 0 <= (end := block.find(separator, start)) <= start + limit:
            bounds += start, end
            start = end + 1
            if len(bounds) == 2 * MOST_RECORDS:
                yield block, bounds
                bounds = []
        if start:
            if bounds:
                yield block, bounds
            # The next record is most often about as long as the last one.
            last = start - block.rfind(separator, 0, start - 1)
            size = max(inputs.BUFFER_SIZE, last + last // 4)
        elif len(block) > limit:
            raise too_large(what, limit)
        elif at + size >= stored.end:
            raise HistoryError(f"{what} changed while it was being read")
        else:
            size = min(2 * size, limit + 1)
        at += start
