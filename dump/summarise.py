"""End a run: add up the records of the whole folder, and list what failed."""

import json
import os
from collections.abc import Iterator, Sequence

from ..stream.errors import warn
from ..stream.io.replacing import publish, remove
from ..stream.mediawiki.reader import is_named_as_piece
from .job import FAILURES, DumpFile, Job
from .records import Failure, Summary, batch_record_of, discard_batch, file_record_of
from .split_pages import JoinedPages
from .storage import draft_for

_FIRST_FAILURES = 5
_AGAIN = "run the same command again to retry"


def _failures_of_batch(job: Job, key: str, name: str, lost: dict[str, str], summary: Summary) -> list[Failure]:
    """Adds the batch to `summary`."""
    summary.batches += 1
    if (record := batch_record_of(job, key)) is None:
        cause = lost.get(key, "its files have gone")
        return [Failure(name, f"batch {key} of {name} is not done: {cause}; {_AGAIN}")]
    if record.warning:
        warn(record.warning)
    if not record.retry:
        remove(job.staged(key))  # if a task was run twice
    for field, count in record.counts.items():
        setattr(summary, field, getattr(summary, field) + count)
    return record.failures


def _failures(
    job: Job, files: Sequence[DumpFile], joined: JoinedPages, lost: dict[str, str], summary: Summary
) -> Iterator[Failure]:
    """Adds to `summary` on the way."""
    for file in files:
        if (file_record := file_record_of(job, file)) is None:
            yield Failure(file.name, f"{file.name} was not read to its end: its workers kept dying; {_AGAIN}")
            continue
        if file_record.damaged:
            for key in file_record.keys(file):
                discard_batch(job, key)
            yield Failure(file.name, f"{file_record.fault}; any of its pages may be wrong, so none is kept")
            continue
        for key in file_record.keys(file):
            yield from _failures_of_batch(job, key, file.name, lost, summary)
        if file_record.fault is not None:
            yield Failure(file.name, file_record.fault)
        if is_named_as_piece(file.name) and (file.number, file.first_page) not in job.split_pages:
            warn(f"by its name, {file.name} has only a part of its page, but no other part is given")
    for batch in joined.batches:
        yield from _failures_of_batch(job, batch.key, batch.header.name, lost, summary)
    yield from joined.failures


def summarise_run(job: Job, files: Sequence[DumpFile], joined: JoinedPages, lost: dict[str, str]) -> Summary:
    """`lost` has the cause for each batch whose task never ended."""
    summary, path = Summary(), os.path.join(job.folder, FAILURES)
    with draft_for(job) as listing:
        for failure in _failures(job, files, joined, lost, summary):
            listing.write((b",\n" if summary.failed else b"[\n") + json.dumps(failure._asdict()).encode())
            summary.failed += 1
            if summary.failed <= _FIRST_FAILURES:
                summary.first_failures.append(failure)
        if summary.failed:
            listing.write(b"\n]\n")
            publish(listing, path)
        else:
            remove(path)
    return summary
