"""Give a history's scripts in order. It is solved on the caller's thread while that is brief, and then on others."""

import itertools
import os
from collections.abc import Generator, Iterable, Iterator

from ..align.packed import PackedVersions
from ..align.problem import Problem
from ..align.solver import Solved, Solver
from ..errors import BadInputError
from .batches import BatchPart, batch_parts

# A history is solved on the caller's thread up to this many characters times final length, which is at most some
# tens of milliseconds. If lower, short histories pay for a thread. If higher, Ctrl-C has to wait for the kernel.
BRIEF_CELLS = 1 << 31
_LEAST_COLUMNS = 1024  # a version takes some time however short the final one is


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def check_jobs(jobs: int | None) -> None:
    if jobs is not None and not (hasattr(jobs, "__index__") and jobs >= 1):
        raise BadInputError(f"jobs must be a whole number from 1, not {jobs!r}")


def solve_in_order(
    problem: Problem,
    packs: Iterable[PackedVersions],
    jobs: int | None,
    plain: bool = False,
    lazy: bool = False,
    promptly: bool = False,
) -> Generator[Solved, None, None]:
    """If reading fails, the scripts of the versions before the error still come first.

    Read `promptly`, the scripts so far are given whenever the input pauses.
    """
    parts: Iterator[BatchPart | None] = batch_parts(problem, packs, plain)
    solver, characters = Solver(problem, plain), 0
    if promptly:
        from .pauses import with_pauses

        parts = with_pauses(parts)
    for part in filter(None, parts):
        characters += sum(part.packed.lengths)
        if part.ends_batch or not is_brief(problem, characters):
            from .threads import solve_on_threads

            yield from solve_on_threads(problem, itertools.chain([part], parts), solver, jobs or cores(), plain, lazy)
            return
        yield from solver.solve_all(part.packed)


def is_brief(problem: Problem, characters: int) -> bool:
    return characters * (len(problem.final) + _LEAST_COLUMNS) <= BRIEF_CELLS
