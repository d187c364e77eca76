"""The flat arrays that kernels take: numpy arrays, or memoryviews, so that a run need not import numpy."""

import ctypes
import mmap
from array import array as Array
from typing import Any, Literal, Protocol

_CACHE_LINE = 64
_LEAST_MAPPED_BYTES = 1 << 16


class Buffer(Protocol):
    def __len__(self) -> int: ...
    def __getitem__(self, at: Any, /) -> Any: ...
    def __setitem__(self, at: Any, value: Any, /) -> None: ...


class U8(Buffer, Protocol):
    """Unsigned bytes."""


class I32(Buffer, Protocol):
    """Signed 32-bit ints."""


class I64(Buffer, Protocol):
    """Signed 64-bit ints."""


ITEM_SIZES: dict[Any, int] = {U8: 1, I32: 4, I64: 8}
_FORMATS: dict[int, Literal["B", "i", "q"]] = {1: "B", 4: "i", 8: "q"}
_ACCEPTED = {("B", 1), ("i", 4), ("l", 4), ("l", 8), ("q", 8)}

# Room for a Py_buffer, whose first member is the address.
_PyBuffer = ctypes.c_size_t * 16
_get_buffer = ctypes.PYFUNCTYPE(ctypes.c_int, ctypes.py_object, _PyBuffer, ctypes.c_int)(
    ("PyObject_GetBuffer", ctypes.pythonapi)
)
_release_buffer = ctypes.PYFUNCTYPE(None, _PyBuffer)(("PyBuffer_Release", ctypes.pythonapi))


def address_of(array: Any, item_size: int) -> int:
    """Where an array's data starts, once it is known to be what the kernel was compiled for."""
    if type(array) is Array and (array.typecode, item_size) in _ACCEPTED and array.itemsize == item_size:
        return array.buffer_info()[0]
    view = memoryview(array)
    if view.itemsize != item_size or (view.format, item_size) not in _ACCEPTED or view.strides != (item_size,):
        raise TypeError(f"expected a flat, contiguous array of {8 * item_size}-bit ints")
    if view.nbytes and not view.readonly:
        return ctypes.addressof(ctypes.c_char.from_buffer(view))
    exported = _PyBuffer()
    _get_buffer(view, exported, 0)
    address: int = exported[0]
    _release_buffer(exported)
    return address


def workspace(length: int, kind: Any) -> memoryview:
    """Zeros, sized for the worst case. They start on a cache line, so that no vector straddles two.

    A large array is mapped directly, so only its touched pages take memory, and all go back when it is freed.
    From malloc they would be pages that earlier arrays had touched, and memory would creep up on a long run.
    """
    item_size = ITEM_SIZES[kind]
    size = max(length, 1) * item_size
    if size >= _LEAST_MAPPED_BYTES:
        try:
            mapped = mmap.mmap(-1, size, access=mmap.ACCESS_COPY)
        except OSError:
            raise MemoryError from None
        raw = memoryview(mapped)
    else:
        raw = memoryview(bytearray(size + _CACHE_LINE))
        raw = raw[-ctypes.addressof(ctypes.c_char.from_buffer(raw)) % _CACHE_LINE :][:size]
    return raw.cast(_FORMATS[item_size])[:length]
