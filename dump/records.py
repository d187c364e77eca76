"""What became of each batch and each file. These records are all that a later run needs to go on.

The fields of BatchRecord and FileRecord are saved under their names, so those names are part of the folder's format.
"""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from ..stream.io.replacing import remove
from .job import DumpFile, Job, PageBatch, batch_key
from .storage import load, save


class Failure(NamedTuple):
    """With no `line`, it is not of one page: the rest of a file could not be read, or a task was lost."""

    file: str
    cause: str
    line: int | None = None
    page_id: int | None = None
    title: str | None = None


@dataclass(slots=True)
class Summary:
    """Of the whole folder, with the work of earlier runs."""

    pages: int = 0  # that were solved
    left_out: int = 0
    failed: int = 0
    rows: int = 0
    spans: int = 0
    characters: int = 0  # of the past versions
    cost: int = 0
    textless: int = 0  # revisions whose text is deleted or missing
    batches: int = 0
    batches_before: int = 0  # that earlier runs had done
    first_failures: list[Failure] = field(default_factory=list)
    edits: int = 0
    passages: int = 0


class BatchStatus(NamedTuple):
    """What a run hears of each batch."""

    batch: PageBatch
    done_before: bool = False
    lost: str | None = None  # why its task never ended


class BatchRecord(NamedTuple):
    """Of a batch. It is saved after the parts, so they count as done only once they are all there."""

    digest: str
    sizes: dict[str, int]  # of its part in each table where it has rows
    counts: Counter[str]  # fields of Summary
    failures: list[Failure]
    ends: list[tuple[int | None, str]]  # the id and title of its first and last page
    retry: bool  # a page failed, and not for what it holds
    pieces: Sequence[
        tuple[int | None, str, int]
    ] = ()  # the id, title and number of each split page that it passed over
    warning: str | None = None


class FileRecord(NamedTuple):
    """Of a file that has been read to its end, or to its error."""

    modified: int
    batches: list[tuple[str, int]]  # each one's digest and share
    root_tag: str
    namespaces: dict[str, int]
    fault: str | None
    damaged: bool  # so that none of its pages can be trusted

    def keys(self, file: DumpFile) -> list[str]:
        return [batch_key(file, number) for number in range(len(self.batches))]


_Record = TypeVar("_Record", BatchRecord, FileRecord)


def _loaded(kind: type[_Record], path: str) -> _Record | None:
    """A damaged record counts as none, so its work is done again."""
    saved = load(path)
    is_whole = isinstance(saved, dict) and set(saved).union(kind._field_defaults) == set(kind._fields)
    return kind(**saved) if is_whole else None


def save_batch_record(job: Job, key: str, record: BatchRecord) -> None:
    save(job, job.state(f"{key}.json"), record._asdict())


def batch_record_of(job: Job, key: str) -> BatchRecord | None:
    """None as well if a part has gone or lost its end."""
    if (record := _loaded(BatchRecord, job.state(f"{key}.json"))) is None:
        return None
    for table, size in record.sizes.items():
        if not os.path.isfile(path := job.part(table, key)) or os.path.getsize(path) != size:
            return None
    return record._replace(failures=[Failure(*failure) for failure in record.failures])


def discard_batch(job: Job, key: str) -> None:
    for path in (*(job.part(table, key) for table in job.flags.tables), job.state(f"{key}.json"), job.staged(key)):
        remove(path)


def is_done(job: Job, batch: PageBatch) -> bool:
    record = batch_record_of(job, batch.key)
    return (
        record is not None
        and is_final(job, batch.file_number, record)
        and (not batch.pieces or record.digest == batch.digest)
    )


def is_final(job: Job, file_number: int, record: BatchRecord) -> bool:
    """Not if it solved a piece of a split page as a page of its own, before the other pieces were found."""
    solved = {(id, title) for id, title in record.ends} - {(id, title) for id, title, _ in record.pieces}
    return not record.retry and job.split_pages.isdisjoint((file_number, page) for page in solved)


def save_file_record(job: Job, file: DumpFile, file_record: FileRecord) -> None:
    save(job, job.state(f"{file.number:04}.json"), file_record._asdict())


def file_record_of(job: Job, file: DumpFile) -> FileRecord | None:
    return _loaded(FileRecord, job.state(f"{file.number:04}.json"))
