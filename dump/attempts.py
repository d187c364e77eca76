"""Find the page that kills its worker, so that the next attempt at its batch can go on without it.

Each attempt keeps the number of its page in a slot of its own. One that ends removes the file, so deaths leave slots.
"""

import os
import struct
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from ..stream.io.replacing import remove
from .job import Job

ENDING = ".attempts"
_SLOT = struct.Struct("<q")
# One death may be chance. Dask gives a task up after more than three.
_DEATHS = 2


class Attempt:
    def __init__(self, file: IO[bytes]) -> None:
        earlier = file.read()
        self._file, self._place = file, len(earlier) - len(earlier) % _SLOT.size
        self._deaths = Counter(page for (page,) in _SLOT.iter_unpack(earlier[: self._place]))

    def begin(self, page: int) -> bool:
        """False if this page is to be passed over."""
        self._file.seek(self._place)
        self._file.write(_SLOT.pack(page))
        return self._deaths[page] < _DEATHS


def _creating(path: str, flags: int) -> int:
    return os.open(path, flags | os.O_CREAT, 0o666)


@contextmanager
def attempt_at(job: Job, key: str) -> Iterator[Attempt]:
    path = job.state(key + ENDING)
    try:
        with open(path, "r+b", buffering=0, opener=_creating) as file:
            yield Attempt(file)
    finally:
        remove(path)
