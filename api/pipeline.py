"""Share a history between threads, and give back its scripts in order.

The history is cut into batches by the lengths of its versions alone, and each batch starts cold. So no script
depends on how many threads there are, or on which finishes first. The caller's thread does the reading, and keeps
ahead only as far as it takes to keep `jobs` threads busy.
"""

import contextlib
import os
import sys
import threading
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from queue import Empty, SimpleQueue
from typing import NamedTuple

from bdiff.align.effort import EARLY_CHARACTERS
from bdiff.align.parcel import Parcel
from bdiff.align.solver import Problem, Solved, Solver

# A batch starts cold, which costs about as much as a few M characters of warm versions.
BATCH_CHARACTERS = 8_000_000
BATCH_LEAST_VERSIONS = 8
# The memory for versions read and not yet given back. Threads past the number that this feeds stay idle.
READ_AHEAD_BYTES = 96 << 20
# A script grows with the final version however short the past one is, so a version counts for this part of that,
_FINAL_PART = 4
# and for this much besides.
_VERSION_OVERHEAD = 256
# Early versions take longer, so a batch holds fewer of them.
_EARLY_WEIGHT = 2
_PIECE_BYTES = 4 << 20
# Exact scripts owe nothing to earlier versions, so their batches need only outweigh a hand-over.
EXACT_BATCH_CELLS = 1 << 30
# For a caller who may want only the first few scripts, reading ahead starts at this many versions, and grows by as
# many with each script taken.
_LEAD = 16
_SIGNAL_CHECK_SECONDS = 0.05


class _Piece(NamedTuple):
    """Versions of one batch."""

    parcel: Parcel
    position: int  # the characters before them
    size: int  # the bytes that they and their scripts count for
    ends_batch: bool


def _pieces(problem: Problem, parcels: Iterable[Parcel], plain: bool) -> Iterator[_Piece]:
    final_length, exact = len(problem.final), problem.effort == "exact"
    overhead = final_length // _FINAL_PART + _VERSION_OVERHEAD
    script_size = final_length + _VERSION_OVERHEAD if plain else overhead
    batch_size = EXACT_BATCH_CELLS // (final_length + _VERSION_OVERHEAD) if exact else BATCH_CHARACTERS
    position = characters = versions = 0
    for parcel in parcels:
        first, count, start = 0, len(parcel.lengths), position
        for end, length in enumerate(parcel.lengths, 1):
            weight = _EARLY_WEIGHT if position < EARLY_CHARACTERS and problem.effort == "default" else 1
            characters, versions, position = characters + weight * (length + overhead), versions + 1, position + length
            filled = characters >= batch_size and (exact or versions >= BATCH_LEAST_VERSIONS)
            if filled or end == count or (end - first) * script_size >= _PIECE_BYTES:
                piece = parcel.cut(first, end)
                yield _Piece(piece, start, piece.bounds[-1] - piece.bounds[0] + (end - first) * script_size, filled)
                first, start = end, position
                if filled:
                    characters = versions = 0


class _Batch:
    def __init__(self, position: int) -> None:
        self.position, self.closed = position, False
        self.parcels: SimpleQueue[Parcel | None] = SimpleQueue()
        self.results: SimpleQueue[Solved | BaseException] = SimpleQueue()
        self.waiting: deque[list[int]] = deque()  # for each piece not yet given back, its versions and its size

    def take(self) -> tuple[Solved, int]:
        """The next scripts, and the bytes that they free."""
        result = None
        # A signal that lands on another thread does not end this wait, and its handler runs only here.
        while result is None:
            with contextlib.suppress(Empty):
                result = self.results.get(timeout=_SIGNAL_CHECK_SECONDS)
        if isinstance(result, BaseException):
            raise result
        self.waiting[0][0] -= len(result.costs)
        return result, 0 if self.waiting[0][0] else self.waiting.popleft()[1]


class _Crew:
    """Threads that each take the next batch, and keep their workspace from one to the next."""

    def __init__(self, problem: Problem, plain: bool, jobs: int) -> None:
        self._problem, self._plain, self._jobs = problem, plain, jobs
        self._batches: SimpleQueue[_Batch | None] = SimpleQueue()
        self._members: list[tuple[threading.Thread, Solver]] = []

    def add(self, batch: _Batch) -> None:
        self._batches.put(batch)
        if len(self._members) < self._jobs:
            solver = Solver(self._problem, self._plain)
            thread = threading.Thread(target=self._work, args=[solver], name="bdiff", daemon=True)
            thread.start()
            self._members.append((thread, solver))

    def _work(self, solver: Solver) -> None:
        while (batch := self._batches.get()) is not None:
            try:
                solver.start(batch.position)
                while (parcel := batch.parcels.get()) is not None:
                    for solved in solver.solve_all(parcel):
                        batch.results.put(solved)
            except BaseException as error:
                batch.results.put(error)

    def stop(self) -> None:
        """Every batch must be closed."""
        for _, solver in self._members:
            solver.cancel()
            self._batches.put(None)
        for thread, _ in self._members:
            if not sys.is_finalizing():
                thread.join()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def solve_here(problem: Problem, parcels: Iterable[Parcel]) -> Generator[Solved, None, None]:
    """The same scripts, with no thread. On a short history, handing over to one leaves the core idle too often."""
    solver, starts_batch = Solver(problem), True
    for piece in _pieces(problem, parcels, plain=False):
        if starts_batch:
            solver.start(piece.position)
        yield from solver.solve_all(piece.parcel)
        starts_batch = piece.ends_batch


def solve_in_order(
    problem: Problem, parcels: Iterable[Parcel], jobs: int | None, plain: bool = False, lazy: bool = False
) -> Generator[Solved, None, None]:
    """If reading fails, the scripts of the versions before the fault still come first."""
    threads = jobs or cores()
    unread: Iterator[_Piece] | None = _pieces(problem, parcels, plain)
    fault: Exception | None = None
    batches: deque[_Batch] = deque()
    crew = _Crew(problem, plain, threads)
    held = read = taken = 0

    def wants_more() -> bool:
        if read == taken:
            return True
        if held >= READ_AHEAD_BYTES or (lazy and read - taken >= _LEAD * (taken + 1)) or not batches[0].results.empty():
            return False
        return not batches[-1].closed or len(batches) < 2 * threads

    try:
        while True:
            if batches and batches[0].closed and not batches[0].waiting:
                batches.popleft()
            elif unread is not None and wants_more():
                try:
                    piece = next(unread)
                except Exception as error:
                    unread, fault = None, None if isinstance(error, StopIteration) else error
                    continue
                if not batches or batches[-1].closed:
                    batches.append(_Batch(piece.position))
                    crew.add(batches[-1])
                batch, count = batches[-1], len(piece.parcel.lengths)
                batch.waiting.append([count, piece.size])
                batch.parcels.put(piece.parcel)
                if piece.ends_batch:
                    batch.closed = True
                    batch.parcels.put(None)
                held, read = held + piece.size, read + count
            elif read > taken:
                solved, freed = batches[0].take()
                held, taken = held - freed, taken + len(solved.costs)
                yield solved
            else:
                break
    finally:
        for batch in batches:
            batch.parcels.put(None)
        crew.stop()
    if fault is not None:
        raise fault
