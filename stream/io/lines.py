"""Read a file of ASCII lines, such as scripts, once and in order, however it was saved."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack

from .compression import unpacked
from .encoding import to_utf8
from .framing import blocks, records_in
from .inputs import Input


def _ending_in_lf(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """CRLF and CR become LF."""
    last = b"\n"
    for chunk in chunks:
        rest = chunk.removeprefix(b"\n") if last == b"\r" else chunk
        yield rest.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        last = chunk[-1:]


def read_lines(source: Input, limit: int, resources: ExitStack) -> Iterator[str]:
    chunks = to_utf8(unpacked(source, resources)[0], chosen=None).chunks()
    for block in blocks(_ending_in_lf(chunks), b"\n", limit, f"a line of {source.name}"):
        yield from (line.decode(errors="replace") for line in records_in(*block))
