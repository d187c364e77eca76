"""Solve consecutive past versions against one final version, reusing work between them."""

from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple, cast

import xxhash

from ..native import I64, U8, workspace
from .budget import new_budget
from .packed import GOING_ON, PackedVersions, ScriptBuffer, pack_versions, solve_packed
from .problem import Problem
from .reuse import REUSED_LENGTH, IdleWorkspaces
from .script import Script, unchecked_script
from .search import new_search
from .symbols import Text
from .version_cache import make_room, new_version_cache
from .write import longest_script

# The kernel hands scripts back after this many bytes or versions. Fewer mean more calls, and more a later first script.
_SCRIPT_BUFFER_BYTES, _SCRIPT_BUFFER_VERSIONS = 1 << 19, 1024
# The lengths of the final and the past versions that a reused workspace has room for.
_REUSED = REUSED_LENGTH, 2 * REUSED_LENGTH
# A workspace has room for past versions half as long again, but for no more than this plus a sixteenth. With less, a
# growing history makes a new one again and again. With more, a large pair reserves memory that it never uses.
_SPARE_ROOM = 1 << 18


class Solved(NamedTuple):
    """Consecutive versions' scripts, each with its line end."""

    lines: bytes
    lengths: Sequence[int]  # of the versions
    costs: Sequence[int]

    def texts(self) -> list[str]:
        return self.lines.decode("ascii").split("\n")[:-1]

    def scripts(self, problem: Problem) -> Iterator[Script]:
        """The lines must be in the `rle` form."""
        for line, cost in zip(self.texts(), self.costs, strict=True):
            yield unchecked_script(line, cost, problem.B, problem.S, len(problem.final))


class _Workspace:
    def __init__(self, problem: Problem, final_length: int, past_length: int, least_block: int) -> None:
        self.final_length, self.cache, self.budget = final_length, new_version_cache(final_length), new_budget()
        lines = workspace(_SCRIPT_BUFFER_BYTES + longest_script(final_length, least_block), U8)
        self.scripts = ScriptBuffer(lines=lines, costs=workspace(_SCRIPT_BUFFER_VERSIONS, I64))
        self.grow(problem, past_length)

    def grow(self, problem: Problem, past_length: int) -> None:
        self.past_length = past_length
        vars(self).pop("search", None)  # so that the two are never in memory together
        make_room(self.cache, past_length)
        self.search = new_search(problem.data, past_length, self.final_length, self.budget)


class Solver:
    """Its scripts depend only on the problem and on the versions that it has been given since it last started."""

    _idle: IdleWorkspaces[_Workspace] = IdleWorkspaces()
    _workspace: _Workspace | None = None

    def __init__(self, problem: Problem, plain: bool = False) -> None:
        self._problem, self._plain, self._cancelled = problem, plain, False
        self.start(0)

    def __del__(self) -> None:
        if (used := self._workspace) and (used.final_length, used.past_length) == _REUSED and not self._cancelled:
            self._idle.put(used)

    def start(self, position: int) -> None:
        """Start cold, after so many characters of the history."""
        self._start = position

    def solve(self, past: Text) -> Script:
        """`past` must have passed the problem's check."""
        (solved,) = self.solve_all(pack_versions([past]))
        problem = self._problem
        return unchecked_script(solved.lines[:-1].decode(), solved.costs[0], problem.B, problem.S, len(problem.final))

    def solve_all(self, packed: PackedVersions) -> Iterator[Solved]:
        room, data, bounds = self._workspace_for(max(packed.lengths)), memoryview(packed.data), packed.bounds
        # For each version: its start, its end and its digest.
        rows = array("q")
        for k in range(0, len(bounds), 2):
            rows.extend((bounds[k], bounds[k + 1], xxhash.xxh3_64_intdigest(data[bounds[k] : bounds[k + 1]]) >> 1))
        scripts, done = room.scripts, 0
        while done < len(packed.lengths) and not self._cancelled:
            start, self._start = self._start, GOING_ON
            count = solve_packed(
                self._problem.data,
                room.search,
                room.cache,
                start,
                cast(U8, packed.data),
                packed.raw_format,
                rows[3 * done :],
                scripts,
                self._plain,
            )
            lines, costs = bytes(scripts.lines[: scripts.size]), scripts.costs[:count].tolist()
            yield Solved(lines, packed.lengths[done : done + count], costs)
            done += count

    def cancel(self) -> None:
        """From any thread: make the work in hand end soon. No later script is worth using."""
        self._cancelled = True
        if (search := getattr(self._workspace, "search", None)) is not None:
            search.alignment.trace.sweep.cancelled = 1

    def _workspace_for(self, past_length: int) -> _Workspace:
        room, problem, final_length = self._workspace, self._problem, len(self._problem.final)
        if room is not None and past_length <= room.past_length:
            return room
        expected = max(past_length, min(final_length, _SPARE_ROOM))
        roomy = expected + min(expected // 2, _SPARE_ROOM + expected // 16)
        if room is not None:
            room.grow(problem, roomy)
        elif final_length <= REUSED_LENGTH and past_length <= 2 * REUSED_LENGTH:
            room = self._idle.take() or _Workspace(problem, *_REUSED, least_block=1)
        else:
            room = _Workspace(problem, final_length, roomy, problem.B)
        self._workspace = room
        if self._cancelled:
            self.cancel()
        return room
