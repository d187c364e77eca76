"""Arrays sized for the worst case, of which a kernel usually touches a small part."""

import mmap
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Element = TypeVar("Element", bound=np.generic)

_CACHE_LINE = 64
_LEAST_MAPPED_BYTES = 1 << 16


def workspace(length: int, element: type[Element]) -> NDArray[Element]:
    """An array with any content. It starts on a cache line, so that no vector straddles two.

    A large one is mapped directly, so only its touched pages take memory, and all go back when it is freed.
    From malloc they would be pages that earlier arrays had touched, and memory would creep up on a long run.
    """
    size = length * np.dtype(element).itemsize
    if size >= _LEAST_MAPPED_BYTES:
        try:
            return np.frombuffer(mmap.mmap(-1, size, access=mmap.ACCESS_COPY), element)
        except OSError:
            raise MemoryError from None
    raw = np.empty(size + _CACHE_LINE, np.uint8)
    return raw[-raw.ctypes.data % _CACHE_LINE :][:size].view(element)
