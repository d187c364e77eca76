"""What xdelta3 puts in the application header: NEW's name and compression, and then the same for OLD.

From 3.2, a compression may have a level, as in `G6`, and a name may end in `#` and the file's BLAKE3 digest.
"""

import re
from typing import NamedTuple, Protocol

_FILE = rb"[^/]*?(?:#([0-9a-fA-F]{64}))?/([BGYZ][0-9]?)?"
_HEADER = re.compile(rb"%b(?:/%b)?" % (_FILE, _FILE))


class XdeltaHeader(NamedTuple):
    was_unpacked: bool = False  # so that the patch is between the files' contents, and not the files
    new_digest: bytes | None = None
    old_digest: bytes | None = None


class Hash(Protocol):
    def update(self, data: bytes | memoryview, /) -> object: ...
    def digest(self) -> bytes: ...


def new_blake3() -> Hash:
    from blake3 import blake3

    return blake3()


def xdelta_header_in(header: bytes) -> XdeltaHeader:
    if header.count(b"/") not in (1, 3) or not (found := _HEADER.fullmatch(header)):
        return XdeltaHeader()
    new, old = (digest and bytes.fromhex(digest.decode()) for digest in found.group(1, 3))
    return XdeltaHeader(any(found.group(2, 4)), new, old)
