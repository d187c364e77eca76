"""Share a history between threads, and give back its scripts in order.

The history is cut into batches by the lengths of its versions alone, and each batch has a solver and a
thread of its own. So no script depends on how many threads there are, or on which finishes first. The
caller's thread does the reading, and keeps ahead only as far as it takes to keep `jobs` batches running.
"""

import contextlib
import sys
import threading
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from queue import Empty, SimpleQueue

from bdiff.align.script import Script
from bdiff.align.solver import Problem, Solver
from bdiff.align.symbols import Text

# A batch starts cold, which costs about as much as a few M characters of warm versions.
BATCH_CHARACTERS = 12_000_000
BATCH_LEAST_VERSIONS = 8
BATCH_MOST_VERSIONS = 2048
# The memory for versions read and not yet given back. Threads past the number that this feeds stay idle.
READ_AHEAD_BYTES = 96 << 20
# A script grows with the final version however short the past one is, so that counts towards both measures.
_FINAL_PART = 4
# Exact scripts owe nothing to earlier versions, so their batches need only outweigh starting a thread.
EXACT_BATCH_CELLS = 1 << 32
# Reading ahead starts at this many versions, and grows by as many with each script taken.
_LEAD = 16
_SIGNAL_CHECK_SECONDS = 0.05


class _Batch:
    def __init__(self, problem: Problem) -> None:
        self.versions = self.characters = 0
        self.waiting: deque[int] = deque()  # the sizes of the versions whose scripts have not been taken
        self.closed = self._cancelled = False
        self._problem, self._solver = problem, Solver(problem)
        self._pasts: SimpleQueue[Text | None] = SimpleQueue()
        self._results: SimpleQueue[Script | BaseException] = SimpleQueue()
        self.thread = threading.Thread(target=self._work, name="bdiff", daemon=True)
        self.thread.start()

    def _work(self) -> None:
        try:
            while (past := self._pasts.get()) is not None and not self._cancelled:
                self._results.put(self._solver.solve(past))
        except BaseException as error:
            self._results.put(error)
        self._solver.release()

    def add(self, past: Text) -> int:
        """Queue a version, and return the bytes that it counts for."""
        overhead = len(self._problem.final) // _FINAL_PART
        self._pasts.put(past)
        self.waiting.append(sys.getsizeof(past) + overhead)
        self.versions += 1
        self.characters += len(past) + overhead
        if self._problem.effort == "exact":
            filled = self.characters * len(self._problem.final) >= EXACT_BATCH_CELLS
        else:
            filled = self.characters >= BATCH_CHARACTERS and self.versions >= BATCH_LEAST_VERSIONS
        if filled or self.versions == BATCH_MOST_VERSIONS:
            self.closed = True
            self._pasts.put(None)
        return self.waiting[-1]

    def has_script(self) -> bool:
        return not self._results.empty()

    def take(self) -> tuple[Script, int]:
        result = None
        # A signal that lands on another thread does not end this wait, and its handler runs only here.
        while result is None:
            with contextlib.suppress(Empty):
                result = self._results.get(timeout=_SIGNAL_CHECK_SECONDS)
        if isinstance(result, BaseException):
            raise result
        return result, self.waiting.popleft()

    def stop(self) -> None:
        self._cancelled = True
        self._solver.cancel()
        self._pasts.put(None)
        if not sys.is_finalizing():
            self.thread.join()


def _checked(problem: Problem, pasts: Iterable[Text]) -> Iterator[Text]:
    for past in pasts:
        problem.check(past)
        yield past


def _wants_more(batches: deque[_Batch], jobs: int, held: int, taken: int) -> bool:
    waiting = sum(len(batch.waiting) for batch in batches)
    if not waiting:
        return True
    if held >= READ_AHEAD_BYTES or waiting >= _LEAD * (taken + 1):
        return False
    if batches[-1].closed:
        return sum(batch.thread.is_alive() for batch in batches) < jobs
    return not batches[0].has_script() or len(batches) < jobs


def solve_in_order(problem: Problem, pasts: Iterable[Text], jobs: int) -> Generator[Script, None, None]:
    """If reading fails, the scripts of the versions before the fault still come first."""
    unread: Iterator[Text] | None = _checked(problem, pasts)
    fault: Exception | None = None
    batches: deque[_Batch] = deque()
    held = taken = 0
    try:
        while True:
            if batches and batches[0].closed and not batches[0].waiting:
                batches.popleft()
            elif unread is not None and _wants_more(batches, jobs, held, taken):
                try:
                    past = next(unread)
                except Exception as error:
                    unread, fault = None, None if isinstance(error, StopIteration) else error
                    continue
                if not batches or batches[-1].closed:
                    batches.append(_Batch(problem))
                held += batches[-1].add(past)
            elif batches and batches[0].waiting:
                script, size = batches[0].take()
                held, taken = held - size, taken + 1
                yield script
            else:
                break
    finally:
        for batch in batches:
            batch.stop()
    if fault is not None:
        raise fault
