"""Which of many pairs of texts have a run of some length in common, from one index of them all."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy

from ..align.items import is_text
from ..align.symbols import symbols_of

_FACTOR = numpy.uint64(0x9E3779B97F4A7C15)
_Array = numpy.ndarray[Any, Any]


def _run_hashes(text: Any, length: int, numbers: dict[Hashable, int]) -> _Array:
    """Sorted, and each once. `numbers` are those that items have been given so far."""
    codes = symbols_of(text) if is_text(text) else [numbers.setdefault(item, len(numbers)) for item in text]
    symbols = numpy.asarray(codes, numpy.uint64)
    hashes = numpy.zeros(max(len(symbols) - length + 1, 0), numpy.uint64)
    for at in range(length):
        hashes += symbols[at : at + len(hashes)]
        hashes *= _FACTOR
    hashes.sort()
    return hashes[numpy.concatenate(([True], hashes[1:] != hashes[:-1]))] if len(hashes) else hashes


def share_a_run(queries: Sequence[Any], choices: Sequence[Any], length: int) -> _Array:
    """A matrix of truths, with a row for each query."""
    shared, numbers = numpy.zeros((len(queries), len(choices)), bool), dict[Hashable, int]()
    if not choices:
        return shared
    own = [_run_hashes(choice, length, numbers) for choice in choices]
    order = (hashes := numpy.concatenate(own)).argsort(kind="stable")
    hashes, owners = hashes[order], numpy.repeat(numpy.arange(len(own), dtype=numpy.int32), list(map(len, own)))[order]
    for row, query in zip(shared, queries, strict=True):
        sought = _run_hashes(query, length, numbers)
        starts = hashes.searchsorted(sought)
        counts = hashes.searchsorted(sought, "right") - starts
        row[owners[numpy.repeat(starts - counts.cumsum() + counts, counts) + numpy.arange(counts.sum())]] = True
    return shared
