"""Find the parts of a text that only repeat its own earlier text, as after a paragraph is pasted many times."""

from ..native import I32, kernel
from .copies import Copies, append
from .index import Index, build_index
from .prefixes import common_prefix


@kernel
def find_repeats(index: Index, copies: Copies, text: I32, shortest: int) -> None:
    """Set `copies` to repeats of at least `shortest` symbols. Each chunk is compared with the first like it."""
    build_index(index, text)
    starts, groups = index.chunks.start, index.group
    copies.count = compared = 0
    for chunk in range(index.chunks.count):
        start, first = starts[chunk], starts[groups[chunk]]
        if start >= compared and first < start:
            length = common_prefix(text, first, text, start, len(text) - start)
            if length >= shortest:
                append(copies, start, first, length)
            compared = start + length
