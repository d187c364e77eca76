"""A byte for each symbol of the final version, so that a sweep compares 64 cells at once."""

from ..native import I32, I64, U8, Struct, kernel, workspace
from .intervals import sort

UNCODED = 0  # a symbol that the final version lacks, or that is too rare for a code of its own
FILLER_CODE = 255  # matches no cell
MOST_CODES = 254
_SHARED_CODES = 128  # the codes of the least frequent symbols, which the uncoded ones share
_SYMBOLS = 0x110000


class Alphabet(Struct):
    # By symbol. Each table's last entry stands for all larger symbols.
    codes: U8  # the most frequent have a code each, and a sweep compares the rest in full
    shared_codes: U8  # every symbol has one, for a scan, which can afford a few false matches
    counts: I32
    ranked: I64  # each symbol of the final version, below its count
    size: int = 0
    has_uncoded: int = 0


def new_alphabet(final_length: int) -> Alphabet:
    codes, shared_codes, counts = workspace(_SYMBOLS + 1, U8), workspace(_SYMBOLS + 1, U8), workspace(_SYMBOLS, I32)
    ranked = workspace(min(final_length, _SYMBOLS), I64)
    return Alphabet(codes=codes, shared_codes=shared_codes, counts=counts, ranked=ranked)


@kernel
def code_of(codes: U8, symbol: int) -> int:
    return codes[min(symbol & 0xFFFFFFFF, len(codes) - 1)]


@kernel
def assign_codes(alphabet: Alphabet, final: I32) -> None:
    """Only the last text's symbols are cleared, so the time does not depend on the size of the tables."""
    codes, shared_codes, counts, ranked = alphabet.codes, alphabet.shared_codes, alphabet.counts, alphabet.ranked
    for k in range(alphabet.size):
        symbol = ranked[k] & 0xFFFFFFFF
        codes[symbol] = shared_codes[symbol] = counts[symbol] = 0
    size = 0
    for column in range(len(final)):
        if not counts[final[column]]:
            ranked[size] = final[column]
            size += 1
        counts[final[column]] += 1
    alphabet.size, alphabet.has_uncoded = size, size > MOST_CODES
    if alphabet.has_uncoded:
        for k in range(size):
            ranked[k] |= -counts[ranked[k]] << 32
        sort(ranked, size)
    for k in range(size):
        symbol = ranked[k] & 0xFFFFFFFF
        codes[symbol] = k + 1 if k < MOST_CODES else UNCODED
        shared_codes[symbol] = k + 1 if k < MOST_CODES else MOST_CODES - (k - MOST_CODES) % _SHARED_CODES
