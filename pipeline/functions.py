"""The main job, as functions."""

from collections.abc import Generator, Iterable
from contextlib import closing
from typing import Literal

from ..align.costs import DEFAULT_B, DEFAULT_S
from ..align.items import Items, as_texts
from ..align.problem import Problem
from ..align.script import Script
from ..align.solver import Solver
from ..align.symbols import Text, check_versions
from ..errors import BadInputError
from .packing import from_texts
from .scheduler import check_jobs, is_brief, solve_in_order

EffortName = Literal["fast", "default", "best", "exact"]


def diff(
    past: Text | Items, final: Text | Items, B: int = DEFAULT_B, S: int = DEFAULT_S, *, effort: EffortName = "default"
) -> Script:
    """A cheap script from `past` to `final`, or with `effort="exact"` a cheapest one."""
    past, final = as_texts(past, final)
    problem = Problem(final, B, S, effort)
    problem.check(past)
    if is_brief(problem, len(past)):
        return Solver(problem).solve(past)
    (script,) = _scripts(problem, [past], jobs=1)
    return script


def diff_history(
    pasts: Iterable[Text],
    final: Text,
    B: int = DEFAULT_B,
    S: int = DEFAULT_S,
    *,
    effort: EffortName = "default",
    jobs: int | None = None,
) -> Generator[Script, None, None]:
    """A script for each of `pasts`, in order, reading a bounded amount ahead.

    `jobs` is the number of threads, by default one for each core. The scripts do not depend on it.
    """
    check_versions(pasts)
    check_jobs(jobs)
    return _scripts(Problem(final, B, S, effort), iter(pasts), jobs)


def transform(versions: Iterable[Text], B: int) -> list[str]:
    """The contest's method: a script in its form for each version but the last, which is the final one."""
    check_versions(versions)
    if not (pasts := list(versions)):
        raise BadInputError("there is no final version")
    problem = Problem(pasts.pop(), B, DEFAULT_S, "default")
    return [
        line for solved in solve_in_order(problem, from_texts(problem, pasts), None, True) for line in solved.texts()
    ]


def _scripts(problem: Problem, pasts: Iterable[Text], jobs: int | None) -> Generator[Script, None, None]:
    with closing(solve_in_order(problem, from_texts(problem, pasts), jobs, lazy=True)) as results:
        for solved in results:
            yield from solved.scripts(problem)
