"""Bytes from a path, a pipe or an open file: as a stream of chunks, and stored where they can be read again."""

import errno
import io
import itertools
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import IO, NamedTuple, cast

# Smaller reads cost more calls, and larger ones memory. No result depends on it, which the tests check down to 1.
BUFFER_SIZE = 1 << 20

Path = str | os.PathLike[str]
Location = Path | IO[bytes]


class Stored(NamedTuple):
    """The bytes from `start` to `end` of a file that can seek."""

    file: IO[bytes]
    start: int
    end: int

    @property
    def size(self) -> int:
        return self.end - self.start

    def _check_read(self, got: int, wanted: int) -> None:
        if got != wanted:
            raise OSError(errno.EIO, "the file became shorter while it was being read", self.file.name)

    def read(self, start: int, end: int) -> bytes:
        self.file.seek(start)
        data = self.file.read(end - start)
        self._check_read(len(data), end - start)
        return data

    def read_into(self, buffer: memoryview, start: int) -> None:
        self.file.seek(start)
        self._check_read(cast(io.BufferedIOBase, self.file).readinto(buffer), len(buffer))

    def chunks(self, size: int | None = None) -> Iterator[bytes]:
        size = size or BUFFER_SIZE
        for at in range(self.start, self.end, size):
            yield self.read(at, min(at + size, self.end))

    def chunks_backwards(self) -> Iterator[tuple[int, bytes]]:
        """Each chunk with its offset."""
        for end in range(self.end, self.start, -BUFFER_SIZE):
            at = max(end - BUFFER_SIZE, self.start)
            yield at, self.read(at, end)


class Input:
    """A stream that is read once. `stored` is set if the same bytes can also be had by seeking."""

    def __init__(self, name: str, chunks: Iterable[bytes], stored: Stored | None = None, until: bytes = b"") -> None:
        """Peeking does not wait once one of the bytes `until` has come, since the next version may be hours away."""
        self.name, self.stored, self.until = name, stored, until
        self._rest = iter(chunks)
        self._head = b""

    def peek(self, size: int) -> bytes:
        while len(self._head) < size and not any(byte in self._head for byte in self.until) and self._read_more():
            pass
        return self._head[:size]

    def _read_more(self) -> bool:
        self._head += (chunk := next(self._rest, None)) or b""
        return chunk is not None

    def peek_more(self, size: int) -> bytes:
        """All that has come, once that is more than `size` bytes or the input has ended."""
        while len(self._head) <= size and self._read_more():
            pass
        return self._head

    def with_chunks(self, chunks: Iterable[bytes]) -> "Input":
        """For what is made of this one's bytes."""
        return Input(self.name, chunks, until=self.until)

    def again(self) -> "Input":
        """The same bytes, without using them up. As much of a pipe as is read so stays in memory."""

        def chunks() -> Iterator[bytes]:
            done = 0
            while chunk := self.peek_more(done)[done:]:
                done += len(chunk)
                yield chunk

        return Input(self.name, self.stored.chunks() if self.stored else chunks(), self.stored, self.until)

    def skip(self, size: int) -> None:
        """Drop bytes that have been peeked at."""
        self._head = self._head[size:]
        if self.stored is not None:
            self.stored = self.stored._replace(start=self.stored.start + size)

    def chunks(self) -> Iterator[bytes]:
        return filter(None, itertools.chain([self._head], self._rest))

    def store(self, resources: ExitStack) -> Stored:
        """The bytes where they already lie, or else in a temporary file."""
        return self.stored or Spool(resources).append(self.chunks())


def name_of(location: Location | Input, nameless: str = "the input") -> str:
    name = os.fspath(location) if isinstance(location, str | os.PathLike) else getattr(location, "name", None)
    return "standard input" if name in ("-", "<stdin>") else name if isinstance(name, str) else nameless


def is_regular_file(location: Location | Input) -> bool:
    """Whether `location` can be opened again later. Raises OSError if it is missing or a folder."""
    if not isinstance(location, str | os.PathLike) or location == "-":
        return False
    status = os.stat(location)
    if stat.S_ISDIR(status.st_mode):
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), os.fspath(location))
    # Files under /proc claim to be empty.
    return stat.S_ISREG(status.st_mode) and status.st_size > 0


def open_input(
    location: Location | Input, resources: ExitStack, nameless: str = "the input", promptly: bool = False
) -> Input:
    """`-` is standard input. An open file is read from where it stands, and is left open.

    Read `promptly`, a pipe gives what it has, and not whole buffers.
    """
    if isinstance(location, Input):
        return location
    if location == "-":
        if sys.stdin is None:
            raise OSError(errno.EBADF, "it is closed", "standard input")
        file: IO[bytes] = sys.stdin.buffer
    elif isinstance(location, str | os.PathLike):
        file = resources.enter_context(open(location, "rb"))  # noqa: SIM115
    elif isinstance(location, io.TextIOBase) or not hasattr(location, "read"):
        raise TypeError(f"expected a path or a file opened in binary mode, not {type(location).__name__}")
    else:
        file = location
    if stored := _extent(file):
        return Input(name_of(location, nameless), stored.chunks(), stored)
    return Input(name_of(location, nameless), _read_to_end(file, promptly))


def _read_to_end(file: IO[bytes], promptly: bool) -> Iterator[bytes]:
    # On a non-blocking pipe, read1 does not tell an empty pipe from its end.
    promptly = (
        promptly and isinstance(file, io.BufferedReader) and (os.name != "posix" or os.get_blocking(file.fileno()))
    )
    read = cast(io.BufferedReader, file).read1 if promptly else file.read
    while (chunk := read(BUFFER_SIZE)) != b"":
        if chunk is None:  # a non-blocking pipe with nothing in it yet
            import select

            select.select([file], [], [])
        else:
            yield chunk


def _extent(file: IO[bytes]) -> Stored | None:
    """Only a plain file seeks cheaply: a gzip.GzipFile, say, would start again for each step back."""
    if not isinstance(file, io.BufferedReader | io.BufferedRandom) or not isinstance(file.raw, io.FileIO):
        return None
    status = os.fstat(file.fileno())
    if not stat.S_ISREG(status.st_mode) or status.st_size <= file.tell():
        return None
    return Stored(file, file.tell(), status.st_size)


class Spool:
    """A temporary file with no name, so that nothing is left of it however the process ends."""

    def __init__(self, resources: ExitStack) -> None:
        import tempfile

        self._file = resources.enter_context(tempfile.TemporaryFile(buffering=0))  # noqa: SIM115
        self._folder = tempfile.gettempdir()
        self._reader = io.BufferedReader(self._file)

    def append(self, chunks: Iterable[bytes | memoryview]) -> Stored:
        start = self._reader.seek(0, os.SEEK_END)  # a read may have moved the file
        for chunk in chunks:
            rest = memoryview(chunk)
            try:
                while rest:
                    rest = rest[self._file.write(rest) :]
            except OSError as error:
                raise OSError(error.errno, error.strerror, f"a temporary file in {self._folder}") from None
        return Stored(self._reader, start, self._file.tell())
