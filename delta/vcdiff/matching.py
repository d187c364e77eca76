"""Find the copies that make NEW of OLD, window by window."""

from collections.abc import Callable, Iterable, Iterator

from ...chunking.copies import Copies
from ...native import I64, entry_point, workspace
from ...stream.io.inputs import Stored
from ..blocks import COLUMN, COPY_FIELDS, LENGTH, POSITION, BufferFiller, CopiedStretch
from .chunk_matches import OldIndex
from .finder import PatchEffort, new_finder
from .parse import OptimalParser, new_parser, parse
from .source_buffer import Sizes, SourceBuffer, TargetWindow
from .texts import Texts, address_at

# Up to this many bytes in OLD and NEW together, the thorough search takes about a second at worst. Larger pairs get
# the quick search, whose patches are a little larger.
SMALL_PAIR = 1 << 20


def _effort(size: int) -> PatchEffort:
    if size <= SMALL_PAIR:
        return PatchEffort(depth=128, long_enough=128, tail=1 << 14, thorough=True)
    return PatchEffort(depth=4, long_enough=48, tail=64, thorough=False)


def loaded_windows(
    old: Stored, new: Iterable[bytes], advance: Callable[[int], None], sizes: Sizes
) -> Iterator[tuple[OptimalParser, TargetWindow, memoryview]]:
    """Each with the parser that is ready for it, and its bytes. An empty NEW has one window."""
    index, source_buffer, parser = OldIndex(old, sizes.block, advance), SourceBuffer(old, sizes), None
    for length in BufferFiller(new).lengths(source_buffer.data[: sizes.block]):
        parser = parser or new_parser(
            new_finder(source_buffer.texts, _effort(old.size + length), sizes.block), sizes.block
        )
        for window in source_buffer.windows(length, index.chunk_matches(source_buffer.data[:length])):
            yield parser, window, source_buffer.data[window.columns.start : window.columns.stop]
        advance(length)


@entry_point
def _locate(texts: Texts, copies: Copies, segment_start: int, located: I64) -> int:
    for k in range(copies.count):
        located[COPY_FIELDS * k + COLUMN] = copies.column[k] - texts.start[0]
        located[COPY_FIELDS * k + POSITION] = segment_start + address_at(texts, copies.source_start[k])
        located[COPY_FIELDS * k + LENGTH] = copies.length[k]
    return 0


def stretches_copied_from_old(
    old: Stored, new: Iterable[bytes], advance: Callable[[int], None], sizes: Sizes
) -> Iterator[CopiedStretch]:
    """For librsync's format, which has no runs and no copies from NEW."""
    for parser, window, data in loaded_windows(old, new, advance, sizes):
        parser.finder.old_only_cost = 3 if old.size <= 1 << 16 else 5  # a start of 2 or 4 bytes, and a length
        parse(parser, window.candidates)
        located = workspace(COPY_FIELDS * parser.copies.count, I64)
        _locate(parser.finder.texts, parser.copies, window.segment.start, located)
        yield CopiedStretch(data, located)
