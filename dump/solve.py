"""The second kind of task: turn a staged batch into its parts.

Doing it twice, even at once, does no harm: each part has a fixed name and fixed content, and appears by a rename.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import islice, repeat
from typing import IO, NamedTuple

from ..stream.errors import GapError, HistoryError
from ..stream.io.replacing import remove
from ..stream.mediawiki.export import Page
from ..stream.mediawiki.pages import parse_page
from .attempts import Attempt, attempt_at
from .job import Job, PageBatch, PageKey, PagePiece
from .page import PageEvent, PageTask, key_of
from .records import BatchRecord, Failure, is_done, save_batch_record
from .split import open_export
from .staging import staged_pages
from .tables import Part


class _PageKillsWorkers(Exception):
    pass


class _BatchPage(NamedTuple):
    line: int | None
    number: int  # in its file
    events: Iterator[PageEvent]


def _cause(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, _PageKillsWorkers):
        return "its worker kept dying on it, perhaps for lack of memory"
    return str(error) if isinstance(error, HistoryError) else f"{type(error).__name__}: {error}"


def _staged_pages(job: Job, batch: PageBatch, staged: IO[bytes]) -> Iterator[_BatchPage]:
    for line, number, fragments in staged_pages(staged):
        events = parse_page(batch.header, fragments, job.flags.options)
        yield _BatchPage(line, number, zip(repeat(batch.header.name), events))


def _events_of_pieces(job: Job, pieces: Sequence[PagePiece]) -> Iterator[PageEvent]:
    """They are read from the dump files again, so that nothing of them has to be kept between runs."""
    for file, number in pieces:
        with open_export(file.path, file.name, job.flags.options) as (export, _):
            fragments = next(islice(export.pages(), number - 1, None), None)
            if fragments is None:
                raise HistoryError(f"{file.name} has changed since {job.folder} was begun")
            yield from zip(repeat(file.name), parse_page(export.header, fragments, job.flags.options))


def _solve(job: Job, batch: PageBatch, pages: Iterable[_BatchPage], attempt: Attempt, threads: int) -> BatchRecord:
    counts: Counter[str] = Counter()
    failures: list[Failure] = []
    ends: list[PageKey] = []
    pieces: list[tuple[int | None, str, int]] = []
    retry, name = False, batch.header.name
    with ExitStack() as resources:
        parts = {table: Part(job, table, batch.key, resources) for table in job.flags.tables}
        for place, (line, number, events) in enumerate(pages):
            task, cause = PageTask(job.flags, name, parts, threads, job.allow_gaps), None
            try:
                if not attempt.begin(place):
                    task.page = next((event for _, event in islice(events, 1) if isinstance(event, Page)), None)
                    raise _PageKillsWorkers
                events = task.begin(events)
                if task.page and not batch.pieces and (batch.file_number, key_of(task.page)) in job.split_pages:
                    pieces.append((*key_of(task.page), number))
                else:
                    counts.update(task.run(events))
            except OSError:  # a full disk, say, which would fail every page
                raise
            except Exception as error:
                cause, retry = (
                    _cause(error),
                    retry or isinstance(error, GapError) or not isinstance(error, HistoryError),
                )
            for part in parts.values():
                (part.keep_page if cause is None else part.drop_page)()
            named = key_of(task.page) if task.page else None
            if named and not batch.pieces:
                ends[1:] = [named]
            if cause is not None:
                failures.append(Failure(name, cause, line, *named or ()))
        sizes = {table: size for table, part in parts.items() if (size := part.finish())}
    return BatchRecord(batch.digest, sizes, counts, failures, ends, retry, pieces)


def solve_batch(job: Job, batch: PageBatch, threads: int = 1) -> None:
    """`threads` are for a page that is long enough to use them."""
    with ExitStack() as resources:
        if batch.pieces:
            pages: Iterable[_BatchPage] = [_BatchPage(None, 0, _events_of_pieces(job, batch.pieces))]
        else:
            try:
                pages = _staged_pages(job, batch, resources.enter_context(open(job.staged(batch.key), "rb")))
            except FileNotFoundError:
                if is_done(job, batch):  # by a worker that died before it could say so
                    return
                raise
        record = _solve(job, batch, pages, resources.enter_context(attempt_at(job, batch.key)), threads)
    save_batch_record(job, batch.key, record)
    if not record.retry:
        remove(job.staged(batch.key))
