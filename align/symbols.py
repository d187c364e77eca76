"""Versions as kernels see them: arrays of code points, or of bytes."""

import sys
from collections.abc import Mapping

from ..errors import BadInputError

Text = str | bytes

# Places are 32-bit, with room for a workspace half as large again.
MAX_LENGTH = 1 << 30

_UTF32 = "utf-32-le" if sys.byteorder == "little" else "utf-32-be"


def check_text(text: Text) -> None:
    if not isinstance(text, str | bytes):
        raise TypeError(f"a version must be str or bytes, not {type(text).__name__}")
    if len(text) > MAX_LENGTH:
        raise BadInputError(f"a version of {len(text):,} characters is past the limit of {MAX_LENGTH:,}")


def check_pair(past: Text, final: Text) -> None:
    check_text(past)
    if isinstance(past, str) != isinstance(final, str):
        raise TypeError("the versions must be all str or all bytes")


def check_versions(versions: object) -> None:
    """Refuse what can be iterated, but would give letters, keys or the names of columns, or has no order."""
    if isinstance(versions, str | bytes):
        raise TypeError("expected an iterable of versions, not one text")
    if isinstance(versions, Mapping | set | frozenset) or hasattr(versions, "columns"):
        advice = 'pass the texts, oldest first, as in frame["text"] or list(texts.values())'
        raise TypeError(f"expected an iterable of versions, not a {type(versions).__name__}; {advice}")


def symbols_of(text: Text) -> memoryview:
    check_text(text)
    points = text.decode("latin-1") if isinstance(text, bytes) else text
    return memoryview(points.encode(_UTF32, "surrogatepass")).cast("i")


def text_from(symbols: memoryview) -> str:
    return str(symbols, _UTF32, "surrogatepass")
