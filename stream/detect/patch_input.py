"""Open an input that may be a patch, so that it can still be read as a history if it is not."""

import re
from collections.abc import Iterator
from contextlib import ExitStack
from typing import NamedTuple

from ..changes.patch_text import ANY_HUNK_HEADER
from ..errors import HistoryError
from ..io.compression import SIGNATURE_SIZE, compression_of, unpacked
from ..io.encoding import SAMPLE_SIZE, to_utf8
from ..io.inputs import BUFFER_SIZE, Input, Location, open_input
from ..io.prolog import export_prolog
from ..io.scratch import Scratch
from ..options import Options
from .patch_start import starts_patch
from .recognition import format_by_content, format_by_name

_LONGEST_HUNK_HEADER = 256
_BINARY_PATCHES = {b"\xd6\xc3\xc4\0": "a VCDIFF patch", b"rs\x026": "an rdiff delta"}


class MaybePatch(NamedTuple):
    is_patch: bool  # an empty input is one too: that of no change
    source: Input  # unpacked and in UTF-8 if it is a patch, and else as it was stored


class _Replayable:
    """An input that can be read from its start again. What a pipe gives is kept for that, until the last reading."""

    def __init__(self, source: Input, resources: ExitStack) -> None:
        self._source, self._rest, self._kept = source, source.chunks(), Scratch(resources)

    def _chunks(self, is_last: bool) -> Iterator[bytes]:
        size = self._kept.size
        yield from (self._kept.read(at, min(at + BUFFER_SIZE, size)) for at in range(0, size, BUFFER_SIZE))
        for chunk in self._rest:
            self._kept.append(b"" if is_last else chunk)
            yield chunk

    def again(self, is_last: bool = False) -> Input:
        stored = self._source.stored
        return Input(self._source.name, stored.chunks() if stored else self._chunks(is_last), stored)


def _as_text(source: Input, options: Options, resources: ExitStack, promptly: bool) -> tuple[Input, str]:
    """With the name that it has unpacked. Plain text is known by so little that a pipe is not waited for."""
    start, name = source.peek(1 if promptly else SIGNATURE_SIZE), source.name
    if options.encoding or compression_of(start) or b"\0" in start or not start[:1].isascii():
        source, name = unpacked(source, resources)
        if kind := _BINARY_PATCHES.get(source.peek(4)):
            raise HistoryError(f"{source.name} is {kind}, which has no lines to show; bdiff apply OLD PATCH applies it")
        source = to_utf8(source, options.encoding)
    return source, name


def _has_hunk_header(source: Input) -> bool:
    tail = b""
    for chunk in source.chunks():
        if (b"@@ -" in (text := tail + chunk) or b"## -" in text) and re.search(ANY_HUNK_HEADER, text):
            return True
        tail = text[-_LONGEST_HUNK_HEADER:]
    return False


def _is_patch(source: Input, name: str, location: Location, options: Options) -> bool:
    head = source.peek_more(0)
    while not starts_patch(head[:SAMPLE_SIZE]):
        if len(head) >= SAMPLE_SIZE or len(head) == len(head := source.peek_more(len(head))):
            break
    else:
        return True
    text = head[:SAMPLE_SIZE].decode(errors="replace")
    if _starts_encoded_mail(head):
        return True
    if export_prolog(text) or format_by_name(name) or format_by_content(text) or not _has_hunk_header(source):
        return not head
    from .tracked import is_tracked_document

    return location == "-" or not isinstance(location, str) or not is_tracked_document(location, options.encoding)


def _starts_encoded_mail(head: bytes) -> bool:
    """Its hunks may not show until it is decoded."""
    header = head.replace(b"\r\n", b"\n").partition(b"\n\n")[0].lower()
    return b"\ncontent-transfer-encoding: " in header and re.search(rb"(?m)^subject: .*\[.*patch", header) is not None


def open_patch(location: Location, options: Options, resources: ExitStack, is_patch: bool = False) -> MaybePatch:
    """It waits for no more of a pipe than it needs, so that `git log -p` can be shown as it is written."""
    raw = _Replayable(open_input(location, resources, promptly=True), resources)
    if not is_patch:
        with ExitStack() as trial:
            if not _is_patch(*_as_text(raw.again(), options, trial, promptly=False), location, options):
                return MaybePatch(False, raw.again(is_last=True))
    return MaybePatch(True, _as_text(raw.again(is_last=True), options, resources, promptly=is_patch)[0])
