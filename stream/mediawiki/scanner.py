"""Find tags in a stream of XML without parsing it. A tag in a comment, in CDATA or in an instruction is no tag."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..errors import HistoryError

# A tag is reported only when this much follows it, which holds a page's title and id, or the start of the next export.
LOOKAHEAD = 1 << 12
_CLOSERS = {b"<!--": b"-->", b"<![CDATA[": b"]]>", b"<?": b"?>"}


class ScannedXml(NamedTuple):
    data: bytes  # joined, these are the input
    ahead: memoryview | None  # if one of the tags comes next, the input from there on
    closer: bytes  # what is awaited to end a comment or the like


def _ended(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """With an empty chunk last, even before an error, so that what was held back is given."""
    try:
        yield from chunks
    except HistoryError:
        yield b""
        raise
    yield b""


def scan_xml(chunks: Iterable[bytes], tags: bytes) -> Iterator[ScannedXml]:
    """`tags` is a pattern for what follows the `<` of those that are wanted."""
    marks = re.compile(rb"<(?:%b|!--|!\[CDATA\[|\?)" % tags)
    data, at, closer = b"", 0, b""
    for chunk in _ended(chunks):
        data += chunk
        given, end = 0, len(data) - LOOKAHEAD * bool(chunk)
        while at < end:
            if closer:
                found = data.find(closer, at)
                at, closer = (end, closer) if found < 0 else (found + len(closer), b"")
            elif not (mark := marks.search(data, at)) or mark.start() >= end:
                at = end
            else:
                at, closer = mark.end(), _CLOSERS.get(mark[0], b"")
                if not closer:
                    yield ScannedXml(data[given : mark.start()], memoryview(data)[mark.start() :], closer)
                    given = mark.start()
        end = max(given, end)
        yield ScannedXml(data[given:end], None, closer)
        data, at = data[end:], max(at - end, 0)
