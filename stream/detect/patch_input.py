"""Open an input that may be a patch, so that it can still be read as a history if it is not."""

from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain
from typing import NamedTuple

from ..io.compression import SIGNATURE_SIZE, compression_of, unpacked
from ..io.encoding import SAMPLE_SIZE, to_utf8
from ..io.inputs import Input, Location, open_input
from ..options import Options
from .patch_start import starts_patch


class MaybePatch(NamedTuple):
    is_patch: bool  # an empty input is one too: that of no change
    source: Input  # unpacked and in UTF-8 if it is a patch, and else as it was stored


def open_patch(location: Location, options: Options, resources: ExitStack, is_patch: bool = False) -> MaybePatch:
    """It waits for no more of a pipe than it needs, so that `git log -p` can be shown as it is written."""
    raw = open_input(location, resources, promptly=True)
    chunks, seen = raw.chunks(), []

    def noted() -> Iterator[bytes]:
        for chunk in chunks:
            if raw.stored is None and not is_patch:
                seen.append(chunk)
            yield chunk

    source = Input(raw.name, noted(), raw.stored)
    start = source.peek(1 if is_patch else SIGNATURE_SIZE)
    if options.encoding or compression_of(start) or b"\0" in start or not start[:1].isascii():
        source = to_utf8(unpacked(source, resources)[0], options.encoding)
    head = source.peek_more(0)
    while not (is_patch := is_patch or starts_patch(head[:SAMPLE_SIZE])) and len(head) < SAMPLE_SIZE:
        if len(head) == len(head := source.peek_more(len(head))):
            break
    if is_patch or not start:
        return MaybePatch(True, source)
    return MaybePatch(False, Input(raw.name, raw.stored.chunks() if raw.stored else chain(seen, chunks), raw.stored))
