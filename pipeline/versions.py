"""The main job for callers that need each script beside the id, time and author of its version."""

from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from typing import NamedTuple

from ..align.problem import Problem
from ..align.script import Script
from ..stream.history import Text, Version
from .packing import from_groups
from .scheduler import solve_in_order


class SolvedVersion(NamedTuple):
    version: Version  # without its text
    length: int  # of that text
    script: Script


def solve_versions(
    problem: Problem, groups: Iterable[Iterable[Version]], jobs: int | None, promptly: bool = False
) -> Generator[SolvedVersion, None, None]:
    """Versions are read ahead of their scripts, so what is known of each waits in a queue until its script comes."""
    waiting: deque[Version] = deque()

    def texts(versions: Iterable[Version]) -> Iterator[Text]:
        for version in versions:
            waiting.append(version._replace(text=""))
            yield version.text

    packs = from_groups(problem, map(texts, groups))
    with closing(solve_in_order(problem, packs, jobs, promptly=promptly)) as results:
        for solved in results:
            for length, script in zip(solved.lengths, solved.scripts(problem), strict=True):
                yield SolvedVersion(waiting.popleft(), length, script)
