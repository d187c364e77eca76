"""Make one export of several that follow each other, as `cat` joins them."""

import re
from collections.abc import Iterable, Iterator

from ..io.inputs import Input
from .scanner import scan_xml

_ROOT = rb"""(?:\s++|\xef\xbb\xbf|<\?.*?\?>|<!--.*?-->)*+
    <(?:\w+:)?mediawiki (?=[\s/>]) (?:[^>"'/]++|"[^"]*+"|'[^']*+')*+"""
_NEXT_EXPORT = re.compile(rb"</[^>]*> (?:%b/>)*+ %b>" % (_ROOT, _ROOT), re.VERBOSE | re.DOTALL)


def _joined(chunks: Iterable[bytes], between: bytes) -> Iterator[bytes]:
    unwanted = 0
    for data, ahead, _ in scan_xml(chunks, rb"/(?:\w+:)?mediawiki\s*>"):
        # The line ends stay, so that a message names the right line.
        yield b"\n" * data.count(b"\n", 0, unwanted) + data[unwanted:]
        if following := _NEXT_EXPORT.match(ahead or b""):
            yield between
        unwanted = following.end() if following else max(unwanted - len(data), 0)


def as_one_export(source: Input, between: bytes = b"") -> Input:
    """`source` is in UTF-8. The end tag of each export but the last, with the next start tag, becomes `between`."""
    return Input(source.name, filter(None, _joined(source.chunks(), between)))
