"""Compiling, caching and loading kernels.

A kernel is a plain function marked `@kernel`, or `@entry` if Python calls it. It takes ints, flat arrays
and `Record`s, and it neither allocates nor raises. In a kernel every element of an array reads as a 64-bit
int, and a negative index is out of bounds. Importing this package imports neither numba nor numpy.
"""

from bdiff.native.buffers import I32, I64, U8, workspace
from bdiff.native.entry import Entry, entry, kernel
from bdiff.native.record import Record

__all__ = ["I32", "I64", "U8", "Entry", "Record", "entry", "kernel", "workspace"]
