"""What a reader raises and warns. Each message is one line that names the input and the cause."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ..errors import BadInputError

_is_quiet = ContextVar("is_quiet", default=False)


class HistoryError(BadInputError):
    """The input cannot be read as a history."""


class DamagedError(HistoryError):
    """Compressed data is damaged. A checksum comes last, so what was unpacked before may be wrong too."""


class HistoryWarning(UserWarning):
    """The input was read, but perhaps not as its owner meant it."""


class ForeignFormatWarning(HistoryWarning):
    """A version is a file such as a PDF, whose bytes are compared and not the text in them."""


def warn(message: str, category: type[HistoryWarning] = HistoryWarning) -> None:
    if not _is_quiet.get():
        warnings.warn(message, category, stacklevel=2)


@contextmanager
def quietly() -> Iterator[None]:
    """Within this, `warn` does nothing in this thread. `warnings.catch_warnings` would silence all of them."""
    before = _is_quiet.set(True)
    try:
        yield
    finally:
        _is_quiet.reset(before)


def too_large(what: str, limit: int) -> HistoryError:
    return HistoryError(f"{what} is longer than {limit:,} bytes; --max-version-size raises that limit")


def too_few(name: str, count: int, advice: str = "") -> HistoryError:
    found = "only one version" if count else "no versions"
    return HistoryError(f"{name} has {found}, and a history needs two{advice and '; '}{advice}")


def cut_short(name: str, compression: str) -> HistoryError:
    return HistoryError(f"{name} is truncated: its {compression} data ends too soon")


def damaged(name: str, compression: str, cause: object) -> HistoryError:
    return DamagedError(f"{name} has {compression} data that cannot be unpacked: {cause}")
