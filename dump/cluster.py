"""Run the tasks on Dask. They pass names and numbers; the text goes from file to file on the workers' storage."""

import os
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

import bdiff
from bdiff.dump.cut import cut_file
from bdiff.dump.faults import DumpError
from bdiff.dump.job import MANIFEST, Batch, DumpFile, Job
from bdiff.dump.outcomes import Report, is_done
from bdiff.dump.solve import solve_batch
from bdiff.stream.faults import HistoryWarning

_CONNECT_SECONDS = 10
# Dask itself runs a task again when its worker dies. These are for a task that raises, as flaky storage makes it.
_RETRIES = 2


def _check_worker(job: Job, *paths: str) -> None:
    if bdiff.__version__ != job.release:
        raise DumpError(f"a worker has bdiff {bdiff.__version__}, but this is {job.release}")
    for path in (os.path.join(job.folder, MANIFEST), *paths):
        if not os.path.exists(path):
            raise DumpError(f"a worker cannot see {path}; all must share the storage, at the same paths")


def cut(job: Job, file: DumpFile) -> list[Report]:
    _check_worker(job, file.path)
    return [Report(batch, is_done(job, batch)) for batch in cut_file(job, file)]


def solve(job: Job, batch: Batch) -> list[Report]:
    _check_worker(job)
    solve_batch(job, batch)
    return [Report(batch)]


@contextmanager
def connected(address: str) -> Iterator[Any]:
    from distributed import Client

    if not address:  # Dask would start a cluster of its own, with a dashboard
        raise DumpError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise DumpError(f"cannot reach a Dask scheduler at {address}: {str(error).splitlines()[0]}") from None
    try:
        if not client.nthreads():
            warnings.warn(f"{address} has no workers yet; waiting for them", HistoryWarning, stacklevel=1)
        yield client
    finally:
        client.close()


def run_on_cluster(job: Job, files: Sequence[DumpFile], client: Any) -> Generator[Report, None, None]:
    from distributed import KilledWorker, as_completed

    subjects: dict[str, DumpFile | Batch] = {}
    pending = as_completed(loop=client.loop)

    def submit(task: Callable[..., list[Report]], subject: DumpFile | Batch, priority: int) -> None:
        future = client.submit(task, job, subject, pure=False, retries=_RETRIES, priority=priority)
        subjects[future.key] = subject
        pending.add(future)

    try:
        for file in files:
            submit(cut, file, priority=0)
        for future in pending:
            subject = subjects.pop(future.key)
            try:
                reports = future.result()
            except KilledWorker:
                # For a file, the lack of its record says so.
                reports = [Report(subject, lost="its workers kept dying")] if isinstance(subject, Batch) else []
            for report in reports:
                if isinstance(subject, Batch) or report.done_before:
                    yield report
                else:
                    submit(solve, report.batch, priority=1)  # before more is cut, so that little lies staged
    except (CancelledError, RuntimeError, OSError):
        if client.status == "running":
            raise
        raise DumpError("the scheduler has gone; run the same command again to go on") from None
