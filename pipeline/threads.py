"""Share a history between threads, and give back its scripts in order.

The caller's thread does the reading, and keeps ahead only as far as it takes to keep `jobs` threads busy.
"""

import contextlib
import itertools
import sys
import threading
from collections import deque
from collections.abc import Generator, Iterator
from queue import Empty, SimpleQueue

from ..align.packed import PackedVersions
from ..align.problem import Problem
from ..align.solver import Solved, Solver
from .batches import BatchPart

# How far reading runs ahead of the scripts. With less, threads wait for work; with more, memory grows to no purpose.
READ_AHEAD_BYTES = 88 << 20
# A library's caller may want only the first few scripts. For one, the lead starts at this many versions, and grows by
# as many with each script taken.
_LEAD_VERSIONS = 16

_SIGNAL_CHECK_SECONDS = 0.05


def read_ahead_bytes(threads: int) -> int:
    """The usual amount is enough for eight."""
    return READ_AHEAD_BYTES * max(threads, 8) // 8


class _Unfinished:
    """A part of a batch whose scripts have not all been given back."""

    def __init__(self, versions: int, size: int) -> None:
        self.versions, self.size = versions, size


class _VersionBatch:
    def __init__(self, position: int | None) -> None:
        """`position` is how many characters came before it, or None if its solver has already started it."""
        self.position, self.closed, self.is_solved = position, False, False
        self.packs: SimpleQueue[PackedVersions | None] = SimpleQueue()
        self.results: SimpleQueue[Solved | BaseException] = SimpleQueue()
        self.waiting: deque[_Unfinished] = deque()

    def take(self) -> tuple[Solved, int]:
        """The next scripts, and the bytes that they free."""
        result = None
        # A signal that lands on another thread does not end this wait, and its handler runs only here.
        while result is None:
            with contextlib.suppress(Empty):
                result = self.results.get(timeout=_SIGNAL_CHECK_SECONDS)
        if isinstance(result, BaseException):
            raise result
        self.waiting[0].versions -= len(result.costs)
        return result, 0 if self.waiting[0].versions else self.waiting.popleft().size


class _WorkerPool:
    """Threads that each take the next batch, and keep their workspace from one to the next."""

    def __init__(self, solvers: Iterator[Solver], threads: int) -> None:
        self._solvers, self._threads = solvers, threads
        self._batches: SimpleQueue[_VersionBatch | None] = SimpleQueue()
        self._workers: list[tuple[threading.Thread, Solver]] = []

    def add(self, batch: _VersionBatch) -> None:
        """A new thread starts with this batch, so the first batch is sure to go to the first solver."""
        if len(self._workers) == self._threads:
            self._batches.put(batch)
            return
        solver = next(self._solvers)
        thread = threading.Thread(target=self._work, args=[solver, batch], name="bdiff", daemon=True)
        thread.start()
        self._workers.append((thread, solver))

    def _work(self, solver: Solver, batch: _VersionBatch | None) -> None:
        while batch is not None:
            try:
                if batch.position is not None:
                    solver.start(batch.position)
                while (packed := batch.packs.get()) is not None:
                    for solved in solver.solve_all(packed):
                        batch.results.put(solved)
            except BaseException as error:
                batch.results.put(error)
            batch.is_solved = True
            batch = self._batches.get()

    def stop(self) -> None:
        """Every batch must be closed."""
        for _, solver in self._workers:
            solver.cancel()
            self._batches.put(None)
        for thread, _ in self._workers:
            if not sys.is_finalizing():
                thread.join()


def solve_on_threads(
    problem: Problem, parts: Iterator[BatchPart | None], begun: Solver, threads: int, plain: bool, lazy: bool
) -> Generator[Solved, None, None]:
    """`begun` has solved the start of the first batch, and goes on with it. A part that is None is a pause."""
    unread: Iterator[BatchPart | None] | None = parts
    reading_error: Exception | None = None
    batches: deque[_VersionBatch] = deque()
    pool = _WorkerPool(itertools.chain([begun], (Solver(problem, plain) for _ in itertools.count())), threads)
    bytes_ahead = read = taken = 0
    is_paused = False

    def wants_more() -> bool:
        if read == taken:
            return True
        if (
            is_paused
            or bytes_ahead >= read_ahead_bytes(threads)
            or (lazy and read - taken >= _LEAD_VERSIONS * (taken + 1))
            or not batches[0].results.empty()
        ):
            return False
        # One batch waits ready, since this thread does not wake when another needs work.
        return not batches[-1].closed or sum(not batch.is_solved for batch in batches) < threads + (threads > 1)

    try:
        while True:
            if batches and batches[0].closed and not batches[0].waiting:
                batches.popleft()
            elif unread is not None and wants_more():
                try:
                    part = next(unread)
                except Exception as error:
                    unread, reading_error = None, None if isinstance(error, StopIteration) else error
                    continue
                is_paused = part is None
                if part is None:
                    continue
                if not batches or batches[-1].closed:
                    batches.append(_VersionBatch(part.position if read else None))
                    pool.add(batches[-1])
                batch, count = batches[-1], len(part.packed.lengths)
                batch.waiting.append(_Unfinished(count, part.size))
                batch.packs.put(part.packed)
                if part.ends_batch:
                    batch.closed = True
                    batch.packs.put(None)
                bytes_ahead, read = bytes_ahead + part.size, read + count
            elif read > taken:
                solved, freed = batches[0].take()
                bytes_ahead, taken = bytes_ahead - freed, taken + len(solved.costs)
                yield solved
            else:
                break
    finally:
        for batch in batches:
            batch.packs.put(None)
        pool.stop()
    if reading_error is not None:
        raise reading_error
