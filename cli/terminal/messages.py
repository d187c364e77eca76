"""One-line messages on standard error."""

import contextlib
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager


def printable(text: str) -> str:
    """File names and users' text may hold line ends, escape codes or bidi overrides. Spell those out."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def to_stderr(text: str) -> None:
    # With nowhere to report, the exit code must still be the right one.
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            sys.stderr.write(text)
            sys.stderr.flush()


def say(message: str) -> None:
    to_stderr(f"bdiff: {printable(message)}\n")


def describe(error: OSError) -> str:
    cause = error.strerror or str(error)
    return cause if error.filename is None else f"{error.filename}: {cause}"


@contextmanager
def holding_warnings() -> Iterator[list[warnings.WarningMessage]]:
    """Show warnings only at the end, so that the caller can reword them."""
    with warnings.catch_warnings(record=True) as held:
        yield held
    for warning in held:
        warnings.showwarning(warning.message, warning.category, warning.filename, warning.lineno)
