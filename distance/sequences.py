"""Texts, bytes and sequences of integers, as the kernels see them."""

import operator
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ..align.symbols import symbols_of
from ..errors import BadInputError
from .results import Symbols

SequenceInput = str | bytes | Iterable[int]
Ints = np.ndarray[Any, np.dtype[np.int64]]

# The automaton numbers its edges in 32 bits, and the difference of two symbols must fit in 64.
MAX_LENGTH = 1 << 28
_MAX_SYMBOL = (1 << 62) - 1


class SequencePair(NamedTuple):
    a: Symbols
    b: Symbols

    def points(self) -> tuple[Ints, Ints]:
        return _points(self.a), _points(self.b)


def _points(symbols: Symbols) -> Ints:
    return np.array(symbols if isinstance(symbols, tuple) else symbols_of(symbols), np.int64)


def _checked_symbols(given: SequenceInput, name: str) -> Symbols:
    symbols: Symbols
    if isinstance(given, str):
        symbols = given
    elif isinstance(given, bytes | bytearray):
        symbols = bytes(given)
    else:
        try:
            symbols = tuple(map(operator.index, given))
        except TypeError:
            raise TypeError(f"{name} must be str, bytes or a sequence of integers") from None
        if max(map(abs, symbols), default=0) > _MAX_SYMBOL:
            raise BadInputError(f"{name} holds an integer past the limit of 62 bits and a sign")
    if len(symbols) > MAX_LENGTH:
        raise BadInputError(f"{name} has {len(symbols):,} symbols, past the limit of {MAX_LENGTH:,}")
    return symbols


def pair_of(a: SequenceInput, b: SequenceInput) -> SequencePair:
    pair = SequencePair(_checked_symbols(a, "A"), _checked_symbols(b, "B"))
    if any(isinstance(pair.a, kind) != isinstance(pair.b, kind) for kind in (str, bytes)):
        raise TypeError("A and B must both be str, both bytes, or both sequences of integers")
    return pair


def ranked(a: Ints, b: Ints) -> tuple[Ints, Ints, int]:
    """Each symbol as its number in the alphabet of the two, and the size of that."""
    alphabet, ranks = np.unique(np.concatenate([a, b]), return_inverse=True)
    return ranks[: len(a)].astype(np.int64), ranks[len(a) :].astype(np.int64), len(alphabet)
