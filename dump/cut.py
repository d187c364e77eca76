"""The first kind of task: unpack a dump file, and stage its pages in batches.

The batches depend on the file's XML alone, so every run agrees on them, with any number of workers. The rule
for their size is part of the folder's format.
"""

import itertools
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TypeVar

import xxhash

from bdiff.dump.faults import DumpError
from bdiff.dump.job import Batch, DumpFile, Job, batch_key
from bdiff.dump.outcomes import Cutting, cutting_of, is_done, outcome_of, save_cutting
from bdiff.dump.staging import packer, put_piece
from bdiff.dump.storage import draft, publish
from bdiff.stream.compression import unpacked
from bdiff.stream.faults import DamagedError, HistoryError
from bdiff.stream.inputs import Input, Stored
from bdiff.stream.options import Options
from bdiff.stream.pages import CutExport, Frame, Piece

# A batch is this part of all before it, within bounds: a small dump still feeds many cores, and a large one does
# not make millions of parts. Each page counts for some bytes besides its own, since it costs a fresh start.
_PART, _LEAST_BYTES, _MOST_BYTES, _PAGE_BYTES = 32, 512 << 10, 256 << 20, 8 << 10
# Small reads make the place in the file a fair measure of progress.
_READ_SIZE = 1 << 16

Item = TypeVar("Item")


@contextmanager
def open_export(path: str, name: str, options: Options) -> Iterator[tuple[CutExport, Callable[[], int]]]:
    """With a function that says how far into the file it is."""
    with ExitStack() as resources:
        file = resources.enter_context(open(path, "rb"))
        stored = Stored(file, 0, os.path.getsize(path))
        source, _ = unpacked(Input(name, stored.chunks(_READ_SIZE), stored), resources)
        yield CutExport(source, options), lambda: os.lseek(file.fileno(), 0, os.SEEK_CUR)


class _Cutter:
    def __init__(self, job: Job, export: CutExport, heed: Callable[[], None]) -> None:
        self._job, self._heed = job, heed
        self._weight = 0
        self.fault: str | None = None
        self.damaged = False
        self.pages = self._until_fault(export.pages())

    def _until_fault(self, items: Iterator[Item]) -> Iterator[Item]:
        try:
            yield from items
        except HistoryError as error:
            self.fault = self.fault or str(error)
            self.damaged |= isinstance(error, DamagedError)

    def _pieces(self, first: Iterator[Piece]) -> Iterator[Piece]:
        end = self._weight + min(max(self._weight // _PART, _LEAST_BYTES), _MOST_BYTES)
        for page in itertools.chain([first], self.pages):
            self._weight += _PAGE_BYTES
            for piece in self._until_fault(page):
                self._heed()
                self._weight += len(piece.data)
                yield piece
            if self._weight >= end:
                return

    def cut(self, key: str, first: Iterator[Piece], name: str) -> str:
        """Stage the batch that starts with this page, unless it is done. Returns its digest."""
        digest, outcome = xxhash.xxh3_64(), outcome_of(self._job, key)
        wanted = outcome is None or outcome.retry
        with draft(self._job) as file:
            with packer(file) as packed:
                for piece in self._pieces(first):
                    digest.update(piece.data)
                    if wanted:
                        put_piece(packed, piece)
            if outcome is not None and outcome.digest != digest.hexdigest():
                raise DumpError(f"{name} has changed since {self._job.folder} was begun; choose another --out")
            if wanted:
                publish(file, self._job.staged(key))
        return digest.hexdigest()


def _recalled(job: Job, file: DumpFile) -> list[Batch] | None:
    """The batches that an earlier run cut, if the file need not be read again."""
    cutting = cutting_of(job, file)
    if cutting is None or cutting.modified != os.stat(file.path).st_mtime_ns:
        return None
    if cutting.damaged:
        return []
    frame = Frame(file.name, cutting.root_tag.encode(), cutting.namespaces)
    batches = [Batch(key, *about, frame) for key, about in zip(cutting.keys(file), cutting.batches, strict=True)]
    return batches if all(is_done(job, batch) or os.path.exists(job.staged(batch.key)) for batch in batches) else None


def cut_file(job: Job, file: DumpFile, heed: Callable[[], None] = lambda: None) -> Iterator[Batch]:
    """Every batch, each once it is staged or found to be done. `heed` is called often, and may raise to stop it."""
    if (recalled := _recalled(job, file)) is not None:
        yield from recalled
        return
    modified, place = os.stat(file.path).st_mtime_ns, 0
    made: list[tuple[str, int]] = []
    with open_export(file.path, file.name, job.flags.options) as (export, position):
        cutter, frame = _Cutter(job, export, heed), export.frame
        for number, first in enumerate(cutter.pages):
            digest = cutter.cut(batch_key(file, number), first, file.name)
            share = max(position() - place, 0)
            place += share
            made.append((digest, share))
            yield Batch(batch_key(file, number), digest, share, frame)
    cutting = Cutting(modified, made, frame.root_tag.decode(), frame.namespaces, cutter.fault, cutter.damaged)
    save_cutting(job, file, cutting)
