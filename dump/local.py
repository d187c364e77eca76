"""Run the tasks on this machine. Threads split the files, since unpacking drops the GIL, and processes solve."""

import contextlib
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from queue import Empty, SimpleQueue

from ..pipeline.worker import WorkerDied, WorkerProcesses
from .job import Job, PageBatch, Work
from .records import BatchStatus, is_done
from .seen import SeenPages
from .solve import solve_batch
from .split import split_file

# One long page can use threads, which keeps it from holding up the end of a run. Each costs a workspace,
# so more of them multiply the memory of every worker.
_MOST_THREADS = 4
_WAKE_SECONDS = 0.05
# So many attempts at a batch are enough to find and pass over four pages that kill their workers.
_ATTEMPTS = 9


class _LocalRun:
    def __init__(self, job: Job, jobs: int, seen: SeenPages, resources: contextlib.ExitStack) -> None:
        self._job, self._seen, self._threads = job, seen, min(jobs, _MOST_THREADS)
        self.finished: SimpleQueue[Future[BatchStatus] | Future[int]] = SimpleQueue()
        self._room = threading.Semaphore(2 * jobs)  # for staged batches
        self.splitters, self._stopping = ThreadPoolExecutor(jobs), threading.Event()
        resources.callback(self.splitters.shutdown, cancel_futures=True)
        self._solvers = WorkerProcesses(jobs, resources)
        resources.callback(self._stopping.set)

    def _check_cancelled(self) -> None:
        if self._stopping.is_set():
            raise CancelledError

    def split(self, file: Work) -> int:
        """Returns how many reports will come of it."""
        count = 0
        for batch in split_file(self._job, file, self._check_cancelled):
            self._seen.check(batch)
            while not self._room.acquire(timeout=_WAKE_SECONDS):
                self._check_cancelled()
            self._solvers.threads.submit(self._solve, batch).add_done_callback(self.finished.put)
            count += 1
        return count

    def _solve(self, batch: PageBatch) -> BatchStatus:
        try:
            if is_done(self._job, batch):
                return BatchStatus(batch, done_before=True)
            for _ in range(_ATTEMPTS):
                try:
                    self._solvers.call(solve_batch, self._job, batch, self._threads)
                    return BatchStatus(batch)
                except WorkerDied as death:
                    lost = f"its workers kept ending with {death.ending}"
            return BatchStatus(batch, lost=lost)
        finally:
            self._room.release()


def _in_this_process(job: Job, files: Sequence[Work], seen: SeenPages) -> Generator[BatchStatus, None, None]:
    for file in files:
        for batch in split_file(job, file):
            seen.check(batch)
            if not (done_before := is_done(job, batch)):
                solve_batch(job, batch)
            yield BatchStatus(batch, done_before)


def run_locally(job: Job, files: Sequence[Work], seen: SeenPages, jobs: int) -> Generator[BatchStatus, None, None]:
    if jobs == 1:
        yield from _in_this_process(job, files, seen)
        return
    with contextlib.ExitStack() as resources:
        run = _LocalRun(job, jobs, seen, resources)
        for file in files:
            run.splitters.submit(run.split, file).add_done_callback(run.finished.put)
        unsplit, outstanding = len(files), 0
        while unsplit or outstanding:
            # A signal that lands on another thread does not end this wait, and its handler runs only here.
            with contextlib.suppress(Empty):
                result = run.finished.get(timeout=_WAKE_SECONDS).result()
                if isinstance(result, BatchStatus):
                    outstanding -= 1
                    yield result
                else:
                    unsplit, outstanding = unsplit - 1, outstanding + result
