"""Compiling, caching and loading kernels.

A kernel is a plain function marked `@kernel`, or `@entry` if Python calls it. It takes ints, flat arrays
and `Record`s, and it neither allocates nor raises. In a kernel every element of an array reads as a 64-bit
int, and a negative index is out of bounds. Importing this package does not import numba.
"""

from bdiff.native.entry import Entry, entry, kernel
from bdiff.native.record import I32, I64, U8, Record
from bdiff.native.workspace import workspace

__all__ = ["I32", "I64", "U8", "Entry", "Record", "entry", "kernel", "workspace"]
