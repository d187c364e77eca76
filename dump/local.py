"""Run the tasks on this machine. Threads split the files, since unpacking drops the GIL, and processes solve."""

import contextlib
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from queue import Empty, SimpleQueue

from ..pipeline.worker import Worker, WorkerDied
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


class _ProcessPool:
    def __init__(self, job: Job, jobs: int, seen: SeenPages) -> None:
        self._seen = seen
        self._job, self._threads = job, min(jobs, _MOST_THREADS)
        self.splitters, self._solvers = ThreadPoolExecutor(jobs), ThreadPoolExecutor(jobs)
        self.finished: SimpleQueue[Future[BatchStatus] | Future[int]] = SimpleQueue()
        self._room = threading.Semaphore(2 * jobs)  # for staged batches
        self._workers: dict[int, Worker] = {}  # by the thread that drives each
        self._stopping = threading.Event()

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
            self._solvers.submit(self._solve, batch).add_done_callback(self.finished.put)
            count += 1
        return count

    def _solve(self, batch: PageBatch) -> BatchStatus:
        thread = threading.get_ident()
        try:
            if is_done(self._job, batch):
                return BatchStatus(batch, done_before=True)
            for _ in range(_ATTEMPTS):
                self._check_cancelled()
                if thread not in self._workers:
                    self._workers[thread] = Worker()
                self._check_cancelled()  # `stop` may have missed the new worker
                try:
                    self._workers[thread].call(solve_batch, self._job, batch, self._threads)
                except WorkerDied as ending:
                    self._workers.pop(thread).close()
                    lost = f"its workers kept ending with {ending}"
                else:
                    return BatchStatus(batch)
            return BatchStatus(batch, lost=lost)
        finally:
            self._room.release()

    def stop(self) -> None:
        self._stopping.set()
        for worker in list(self._workers.values()):
            worker.kill()
        self.splitters.shutdown(cancel_futures=True)
        self._solvers.shutdown(cancel_futures=True)
        for worker in self._workers.values():
            worker.close()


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
    pool = _ProcessPool(job, jobs, seen)
    try:
        for file in files:
            pool.splitters.submit(pool.split, file).add_done_callback(pool.finished.put)
        unsplit, outstanding = len(files), 0
        while unsplit or outstanding:
            # A signal that lands on another thread does not end this wait, and its handler runs only here.
            with contextlib.suppress(Empty):
                result = pool.finished.get(timeout=_WAKE_SECONDS).result()
                if isinstance(result, BatchStatus):
                    outstanding -= 1
                    yield result
                else:
                    unsplit, outstanding = unsplit - 1, outstanding + result
    finally:
        pool.stop()
