"""The main job, as functions."""

import os
from collections.abc import Generator, Iterable
from typing import Literal

from bdiff.align.costs import DEFAULT_B, DEFAULT_S
from bdiff.align.script import Script
from bdiff.align.solver import Problem, Solver
from bdiff.align.symbols import Text
from bdiff.pipeline import solve_in_order

Effort = Literal["fast", "default", "exact"]

# A pair below this many cells takes milliseconds. A larger one runs on a thread, so that Ctrl-C can stop it.
_BRIEF_CELLS = 1 << 28


def diff(past: Text, final: Text, B: int = DEFAULT_B, S: int = DEFAULT_S, *, effort: Effort = "default") -> Script:
    """A cheap script from `past` to `final`, or with `effort="exact"` a cheapest one."""
    problem = Problem(final, B, S, effort)
    problem.check(past)
    if len(past) * len(final) <= _BRIEF_CELLS:
        return Solver(problem).solve(past)
    (script,) = solve_in_order(problem, [past], jobs=1)
    return script


def diff_history(
    pasts: Iterable[Text],
    final: Text,
    B: int = DEFAULT_B,
    S: int = DEFAULT_S,
    *,
    effort: Effort = "default",
    jobs: int | None = None,
) -> Generator[Script, None, None]:
    """A script for each of `pasts`, in order, reading a bounded amount ahead.

    `jobs` is the number of threads, by default one for each core. The scripts do not depend on it.
    """
    if isinstance(pasts, str | bytes):
        raise TypeError("pasts must be an iterable of versions; for one past version, use diff")
    if jobs is not None and not (hasattr(jobs, "__index__") and jobs >= 1):
        raise ValueError(f"jobs must be a whole number from 1, not {jobs!r}")
    return solve_in_order(Problem(final, B, S, effort), iter(pasts), jobs or _cores())


def transform(versions: Iterable[Text], B: int) -> list[str]:
    """The contest's method: a script in its form for each version but the last, which is the final one."""
    if isinstance(versions, str | bytes):
        raise TypeError("versions must be a sequence of versions, not one text")
    if not (pasts := list(versions)):
        raise ValueError("there is no final version")
    final = pasts.pop()
    return [script.format("contest") for script in diff_history(pasts, final, B)]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
