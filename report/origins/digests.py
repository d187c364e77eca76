"""The digest of a version's text, which a saved state holds too."""

import xxhash

from ...align.symbols import Text, symbols_of


def digest_of_symbols(symbols: memoryview) -> int:
    return xxhash.xxh3_64_intdigest(symbols)


def digest_of(text: Text) -> int:
    return digest_of_symbols(symbols_of(text))
