"""Find the parts of a text that only repeat its own earlier text, as after a paragraph is pasted many times."""

from ..native import I32, kernel
from ..native.vector import subarray
from .copies import Copies, append
from .index import Index, build_index
from .prefixes import common_prefix


@kernel
def find_repeats(index: Index, copies: Copies, text: I32, searched: int, shortest: int) -> None:
    """Set `copies` to repeats of at least `shortest` symbols that start within the first `searched`.

    Each chunk is compared with the first that has its key.
    """
    build_index(index, subarray(text, 0, min(searched, len(text))))
    starts, groups = index.chunks.start, index.group
    copies.count = compared = 0
    for chunk in range(index.chunks.count):
        start, first = starts[chunk], starts[groups[chunk]]
        if start >= compared and first < start:
            length = common_prefix(text, first, text, start, len(text) - start)
            if length >= shortest:
                append(copies, start, first, length)
            compared = start + length
