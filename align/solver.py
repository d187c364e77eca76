"""Solve consecutive past versions against one final version, reusing work between them."""

from array import array
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple, cast

import xxhash

from ..native import I64, U8, workspace
from .budget import Budget
from .improve import LONGEST_SWEEP
from .packed import GOING_ON, PackedVersions, ScriptBuffer, pack_versions, solve_packed
from .problem import Problem
from .reuse import REUSED_LENGTH, IdleWorkspaces
from .search import new_search
from .symbols import Text
from .version_cache import make_room, make_room_for_one, new_version_cache
from .write import longest_script, new_script_writer

if TYPE_CHECKING:
    from .script import Script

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

    def scripts(self, problem: Problem) -> "Iterator[Script]":
        """The lines must be in the `rle` form."""
        from .script import unchecked_script

        for line, cost in zip(self.texts(), self.costs, strict=True):
            yield unchecked_script(line, cost, problem.B, problem.S, len(problem.final))


def _with_spare_room(past_length: int, final_length: int) -> int:
    expected = max(past_length, min(final_length, _SPARE_ROOM))
    return expected + min(expected // 2, _SPARE_ROOM + expected // 16)


class _Workspace:
    def __init__(self, final_length: int, least_block: int) -> None:
        self.final_length, self.cache, self.budget = final_length, new_version_cache(), Budget()
        lines = workspace(_SCRIPT_BUFFER_BYTES + longest_script(final_length, least_block), U8)
        self.scripts = ScriptBuffer(
            lines=lines, costs=workspace(_SCRIPT_BUFFER_VERSIONS, I64), writer=new_script_writer(final_length)
        )
        self.past_length, self.carries = 0, False

    def grow(self, problem: Problem, past_length: int, carries: bool) -> None:
        """Unless it `carries` answers over, it has room for one version only, which is half as much."""
        self.past_length, self.carries = past_length, carries
        vars(self).pop("search", None)  # so that the two are never in memory together
        if carries:
            make_room(self.cache, past_length, self.final_length)
        self.search = new_search(problem.data, past_length, self.final_length, self.budget, carries)
        if not carries:
            make_room_for_one(self.cache, past_length, self.search.state)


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

    def solve(self, past: Text) -> "Script":
        """`past` must have passed the problem's check."""
        (solved,) = self.solve_all(pack_versions([past]))
        return next(solved.scripts(self._problem))

    def solve_all(self, packed: PackedVersions) -> Iterator[Solved]:
        room, data, bounds = self._workspace_for(packed.lengths), memoryview(packed.data), packed.bounds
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

    def _workspace_for(self, lengths: Sequence[int]) -> _Workspace:
        room, final_length, past_length = self._workspace, len(self._problem.final), max(lengths)
        if room is None and final_length <= REUSED_LENGTH and past_length <= 2 * REUSED_LENGTH:
            if (room := self._idle.take()) is None:
                room = _Workspace(REUSED_LENGTH, least_block=1)
                room.grow(self._problem, 2 * REUSED_LENGTH, carries=True)
        elif room is None:
            room = _Workspace(final_length, self._problem.B)
            is_long_pair = len(lengths) == 1 and max(past_length, final_length) > LONGEST_SWEEP
            room.grow(self._problem, _with_spare_room(past_length, final_length), carries=not is_long_pair)
        elif past_length > room.past_length or not room.carries:
            room.grow(self._problem, max(_with_spare_room(past_length, final_length), room.past_length), carries=True)
        self._workspace = room
        if self._cancelled:
            self.cancel()
        return room
