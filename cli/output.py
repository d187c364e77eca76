"""Where results go: standard output, or a file that is replaced only on success."""

import errno
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from ..errors import BadInputError
from ..stream.io.replacing import PUBLIC, naming, replacing
from .signals import raising_on_signal

_WRITE_CHARACTERS = 1 << 15
FLUSH = "\0"  # as a part of a report, it has all before it written at once


class Output:
    """Unbuffered, so that each line is out as soon as it is ready and nothing is left to fail at exit."""

    def __init__(self, descriptor: int, name: str) -> None:
        self._descriptor, self._name = descriptor, name
        self.is_standard = descriptor == 1
        self._write: Callable[[memoryview], int] = partial(os.write, descriptor)
        if sys.platform == "win32" and self.is_terminal():
            # A console would take the bytes to be in its code page. Python's own file for one takes UTF-8.
            self._write = open(descriptor, "wb", buffering=0, closefd=False).write  # noqa: SIM115

    def is_terminal(self) -> bool:
        return os.isatty(self._descriptor)

    def write(self, text: str | bytes | memoryview) -> None:
        rest = memoryview(text.encode(errors="backslashreplace") if isinstance(text, str) else text)
        with naming(self._name), _closed_pipe_as_such():
            while rest:
                try:
                    rest = rest[self._write(rest) :]
                except BlockingIOError:  # another process that shares the pipe has made it non-blocking
                    import select

                    select.select([], [self._descriptor], [])


@contextmanager
def _closed_pipe_as_such() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if sys.platform == "win32" and error.errno == errno.EINVAL:
            raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from None
        raise


def _descriptor_named(path: str) -> int | None:
    """A name such as /dev/stdout means the open descriptor, not the file that it happens to lead to."""
    if path in ("-", "/dev/stdout"):
        return 1
    numbered = re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]{1,9})", path)
    return 2 if path == "/dev/stderr" else int(numbered[1]) if numbered else None


def _is_replaceable(path: str) -> bool:
    """A device or a pipe, such as /dev/null, is written to in place."""
    return not os.path.exists(path) or os.path.isfile(path)


def is_among(path: str, inputs: Sequence[str]) -> bool:
    """Whether it is the same file as one of them, under any name."""
    found = (os.fstat(0) if file == "-" else os.stat(file) for file in inputs if file == "-" or os.path.exists(file))
    return os.path.exists(path) and any(os.path.samestat(os.stat(path), status) for status in found)


def check_output(flag: str, path: str | None, inputs: Sequence[str], other_output: str | None = None) -> None:
    """Fail now, before the work, if `open_output` would, or if something would be lost."""
    if path is None or _descriptor_named(path) is not None:
        return
    if not path:
        raise BadInputError(f"{flag} needs a file name")
    if os.path.isfile(path) and is_among(path, inputs):
        raise BadInputError(f"{flag} {path} would replace the input")
    if other_output and _is_replaceable(path) and os.path.realpath(path) == os.path.realpath(other_output):
        raise BadInputError(f"{flag} {path} would replace the other output")
    with naming(path):
        if os.path.isdir(path) or not os.path.basename(path):
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        if os.path.exists(path) and not os.access(path, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        if _is_replaceable(path):
            import tempfile

            tempfile.TemporaryFile(dir=os.path.dirname(os.path.realpath(path))).close()


@contextmanager
def open_binary_output(path: str | None, what: str) -> Iterator[Output]:
    with open_output(path) as output:
        if output.is_terminal():
            raise BadInputError(f"{what} is binary, so it is not written to a terminal; use -o FILE or a pipe")
        yield output


@contextmanager
def open_output(path: str | None, mode: int = PUBLIC) -> Iterator[Output]:
    """`mode` is for a new file."""
    path = "-" if path is None else path
    if (named := _descriptor_named(path)) is not None:
        if named == 1 and sys.stdout is None:
            raise OSError(errno.EBADF, "it is closed", "standard output")
        yield Output(named, "standard output" if named == 1 else path)
    elif _is_replaceable(path):
        with replacing(path, mode) as file:
            yield Output(file.fileno(), path)
    else:
        with open(path, "wb") as device:
            yield Output(device.fileno(), path)


def write_all(output: Output, parts: Iterable[str]) -> None:
    held, size = [], 0
    for part in parts:
        if part is not FLUSH:
            held.append(part)
        if part is FLUSH or (size := size + len(part)) >= _WRITE_CHARACTERS:
            output.write("".join(held))
            held, size = [], 0
    output.write("".join(held))


def write_out(parts: Iterable[str]) -> None:
    with open_output(None) as output:
        write_all(output, parts)


def save_page(path: str, parts: Iterable[str]) -> None:
    with raising_on_signal(), open_output(path) as output:
        write_all(output, parts)
