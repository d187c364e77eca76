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


class GapError(HistoryError):
    """Revisions are missing between two batches."""

    def __str__(self) -> str:
        return f"{self.args[0]}, so the next author would get the missing text; to accept that, add --allow-gaps"


class NotTextError(HistoryError):
    """A version is a binary file, or one such as a PDF."""

    def __str__(self) -> str:
        return f"{self.args[0]}; to compare its bytes, add --bytes"


class HistoryWarning(UserWarning):
    """The input was read, but has a fault that no flag can mend, such as a deleted revision."""


def warn(message: str) -> None:
    if not _is_quiet.get():
        warnings.warn(message, HistoryWarning, stacklevel=2)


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
