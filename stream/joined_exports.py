"""Make one export of several that follow each other, as `cat` joins them."""

import re
from collections.abc import Iterable, Iterator

from .errors import HistoryError
from .inputs import Input

# What starts markup in which a tag is no tag, and what ends it.
CLOSERS = {b"<!--": b"-->", b"<![CDATA[": b"]]>", b"<?": b"?>"}

_MARKS = re.compile(rb"<(?:/(?:\w+:)?mediawiki\s*>|!--|!\[CDATA\[|\?)")
_ROOT = rb"""(?:\s++|\xef\xbb\xbf|<\?.*?\?>|<!--.*?-->)*+
    <(?:\w+:)?mediawiki (?=[\s/>]) (?:[^>"'/]++|"[^"]*+"|'[^']*+')*+"""
_NEXT_EXPORT = re.compile(rb"(?:%b/>)*+ %b>" % (_ROOT, _ROOT), re.VERBOSE | re.DOTALL)
# A mark is looked at only when this much follows it, which holds the start of the next export.
_LOOKAHEAD = 1 << 12


def ended(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """With an empty chunk last, even before an error, so that what was held back is given."""
    try:
        yield from chunks
    except HistoryError:
        yield b""
        raise
    yield b""


def _joined(chunks: Iterable[bytes]) -> Iterator[bytes]:
    data, at, closer = b"", 0, b""
    for chunk in ended(chunks):
        data += chunk
        given, end = 0, len(data) - _LOOKAHEAD * bool(chunk)
        while at < end:
            if closer:
                found = data.find(closer, at)
                at, closer = (end, closer) if found < 0 else (found + len(closer), b"")
            elif not (mark := _MARKS.search(data, at)) or mark.start() >= end:
                at = end
            else:
                at, closer = mark.end(), CLOSERS.get(mark[0], b"")
                if not closer and (following := _NEXT_EXPORT.match(data, at)):
                    # The line ends stay, so that a message names the right line.
                    yield data[given : mark.start()] + b"\n" * data.count(b"\n", mark.start(), following.end())
                    given = at = following.end()
        end = max(given, end)
        yield data[given:end]
        data, at = data[end:], max(at - end, 0)


def as_one_export(source: Input) -> Input:
    """`source` is in UTF-8. The end tag of each export but the last goes, with the start tag of the next."""
    return Input(source.name, filter(None, _joined(source.chunks())))
