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

from ..stream.errors import DamagedError, HistoryError
from ..stream.io.compression import unpacked
from ..stream.io.inputs import Input, Stored
from ..stream.io.replacing import publish
from ..stream.mediawiki.pages import ExportHeader, PageFragment, SplitExport
from ..stream.options import Options
from .errors import DumpError
from .job import DumpFile, Job, PageBatch, Work, batch_key
from .records import FileRecord, batch_record_of, file_record_of, is_done, is_final, save_file_record
from .seen import PAGE_HEAD_SIZE, ListedPage, listed_page, save_page_list
from .staging import packer, put_fragment
from .storage import draft_for

# A batch is all the XML before it divided by 32, within bounds: a small dump still feeds many cores, and a large one
# does not make millions of parts. Each page counts for some bytes besides its own, since it costs a fresh start.
# These are not to be tuned. With other values, no folder that an earlier release began could be finished.
_BATCH_DIVISOR, _LEAST_BYTES, _MOST_BYTES, _PAGE_BYTES = 32, 512 << 10, 256 << 20, 8 << 10
# Small reads make the place in the file a fair measure of progress.
_READ_SIZE = 1 << 16

Item = TypeVar("Item")


@contextmanager
def open_export(path: str, name: str, options: Options) -> Iterator[tuple[SplitExport, Callable[[], int]]]:
    """With a function that says how far into the file it is."""
    with ExitStack() as resources:
        file = resources.enter_context(open(path, "rb"))
        stored = Stored(file, 0, os.path.getsize(path))
        source, _ = unpacked(Input(name, stored.chunks(_READ_SIZE), stored), resources)
        yield SplitExport(source, options), lambda: os.lseek(file.fileno(), 0, os.SEEK_CUR)


class _Splitter:
    def __init__(self, job: Job, export: SplitExport, check_cancelled: Callable[[], None]) -> None:
        self._job, self._check_cancelled = job, check_cancelled
        self._weight = 0
        self.error: str | None = None
        self.damaged = False
        self.listed: list[ListedPage] = []  # the pages of the latest batch
        self.pages = self._until_error(export.pages())

    def _until_error(self, items: Iterator[Item]) -> Iterator[Item]:
        try:
            yield from items
        except HistoryError as error:
            self.error = self.error or str(error)
            self.damaged |= isinstance(error, DamagedError)

    def _fragments(self, first: Iterator[PageFragment]) -> Iterator[PageFragment]:
        self.listed = []
        end = self._weight + min(max(self._weight // _BATCH_DIVISOR, _LEAST_BYTES), _MOST_BYTES)
        for page in itertools.chain([first], self.pages):
            self._weight += _PAGE_BYTES
            head, line = b"", 0
            for fragment in self._until_error(page):
                self._check_cancelled()
                self._weight += len(fragment.data)
                head, line = head + fragment.data[: PAGE_HEAD_SIZE - len(head)], fragment.line
                yield fragment
            self.listed.append(listed_page(head, line))
            if self._weight >= end:
                return

    def split(self, key: str, first: Iterator[PageFragment], dump_file: DumpFile) -> str:
        """Stage the batch that starts with this page, unless it is done. Returns its digest."""
        digest, record = xxhash.xxh3_64(), batch_record_of(self._job, key)
        wanted = record is None or not is_final(self._job, dump_file.number, record)
        with draft_for(self._job) as file:
            with packer(file) as packed:
                for fragment in self._fragments(first):
                    digest.update(fragment.data)
                    if wanted:
                        put_fragment(packed, fragment)
            if record is not None and record.digest != digest.hexdigest():
                raise DumpError(
                    f"{dump_file.name} has changed since {self._job.folder} was begun; choose another --out"
                )
            if wanted:
                publish(file, self._job.staged(key))
        return digest.hexdigest()


def _earlier_batches(job: Job, file: DumpFile) -> list[PageBatch] | None:
    """The batches that an earlier run made, if the file need not be read again."""
    file_record = file_record_of(job, file)
    if file_record is None or file_record.modified != os.stat(file.path).st_mtime_ns:
        return None
    if file_record.damaged:
        return []
    header = ExportHeader(file.name, file_record.root_tag.encode(), file_record.namespaces)
    batches = [
        PageBatch(key, *about, header) for key, about in zip(file_record.keys(file), file_record.batches, strict=True)
    ]
    if not all(os.path.exists(job.page_list(batch.key)) for batch in batches):  # the first releases made none
        return None
    return batches if all(is_done(job, batch) or os.path.exists(job.staged(batch.key)) for batch in batches) else None


def split_file(job: Job, file: Work, check_cancelled: Callable[[], None] = lambda: None) -> Iterator[PageBatch]:
    """Every batch, each once it is staged or found to be done. `check_cancelled` may raise to stop it."""
    if isinstance(file, PageBatch):
        yield file
        return
    if (earlier := _earlier_batches(job, file)) is not None:
        yield from earlier
        return
    modified, place = os.stat(file.path).st_mtime_ns, 0
    made: list[tuple[str, int]] = []
    with open_export(file.path, file.name, job.flags.options) as (export, position):
        splitter, header = _Splitter(job, export, check_cancelled), export.header
        first = next(splitter.pages, None)
        while first is not None:
            key = batch_key(file, len(made))
            digest, first = splitter.split(key, first, file), next(splitter.pages, None)
            for end in [0] * (not made) + [-1] * (first is None):
                splitter.listed[end] = splitter.listed[end]._replace(is_at_end=True)
            save_page_list(job, key, splitter.listed)
            file_bytes = max(position() - place, 0)
            place += file_bytes
            made.append((digest, file_bytes))
            yield PageBatch(key, digest, file_bytes, header)
    file_record = FileRecord(
        modified, made, header.root_tag.decode(), header.namespaces, splitter.error, splitter.damaged
    )
    save_file_record(job, file, file_record)
