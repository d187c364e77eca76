"""The second kind of task: turn a staged batch into its parts.

Doing it twice, even at once, does no harm: each part has a fixed name and fixed content, and appears by a rename.
"""

from collections import Counter
from contextlib import ExitStack
from typing import IO

from bdiff.dump.attempts import Attempt, attempt_at
from bdiff.dump.job import Batch, Job
from bdiff.dump.outcomes import Failure, Outcome, is_done, save_outcome
from bdiff.dump.page import PageTask, whole_number
from bdiff.dump.staging import staged_pages
from bdiff.dump.storage import remove
from bdiff.dump.tables import Part
from bdiff.stream.export import Page
from bdiff.stream.faults import HistoryError
from bdiff.stream.pages import parse_page


class _Deadly(Exception):
    pass


def _cause(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, _Deadly):
        return "its worker kept dying on it, perhaps for lack of memory"
    return str(error) if isinstance(error, HistoryError) else f"{type(error).__name__}: {error}"


def _solve(job: Job, batch: Batch, staged: IO[bytes], attempt: Attempt, threads: int) -> Outcome:
    counts: Counter[str] = Counter()
    failures: list[Failure] = []
    ends: list[tuple[int | None, str]] = []
    retry, name = False, batch.frame.name
    with ExitStack() as resources:
        parts = {table: Part(job, table, batch.key, resources) for table in job.flags.tables}
        for number, (line, pieces) in enumerate(staged_pages(staged)):
            task, fault = PageTask(job.flags, name, parts, threads), None
            try:
                events = parse_page(batch.frame, pieces, job.flags.options)
                if not attempt.begin(number):
                    task.page = first if isinstance(first := next(events, None), Page) else None
                    raise _Deadly
                counts.update(task.run(events))
            except OSError:  # a full disk, say, which would fail every page
                raise
            except Exception as error:
                fault, retry = _cause(error), retry or not isinstance(error, HistoryError)
            for part in parts.values():
                (part.keep_page if fault is None else part.drop_page)()
            named = (whole_number(task.page.id), task.page.title) if task.page else None
            if named:
                ends[1:] = [named]
            if fault is not None:
                failures.append(Failure(name, fault, line, *named or ()))
        sizes = {table: size for table, part in parts.items() if (size := part.finish())}
    return Outcome(batch.digest, sizes, counts, failures, ends, retry)


def solve_batch(job: Job, batch: Batch, threads: int = 1) -> None:
    """`threads` are for a page that is long enough to use them."""
    try:
        staged = open(job.staged(batch.key), "rb")  # noqa: SIM115
    except FileNotFoundError:
        if is_done(job, batch):  # by a worker that died before it could say so
            return
        raise
    with staged, attempt_at(job, batch.key) as attempt:
        outcome = _solve(job, batch, staged, attempt, threads)
    save_outcome(job, batch.key, outcome)
    if not outcome.retry:
        remove(job.staged(batch.key))
