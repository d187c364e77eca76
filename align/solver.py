"""Solve consecutive past versions against one final version, reusing work between them."""

from collections import OrderedDict
from typing import NamedTuple

import numpy as np
import xxhash

from bdiff.align.carry import Progress, holds, no_progress, snapshot
from bdiff.align.costs import Costs, checked_costs
from bdiff.align.effort import EFFORTS, MAX_EXACT_CELLS
from bdiff.align.script import Script
from bdiff.align.search import Search, new_search, solve
from bdiff.align.symbols import Text, check_pair, symbols_of
from bdiff.align.window import new_alphabet
from bdiff.chunking.index import index_of
from bdiff.native import I32

# Answers kept for reverts. Past this the least recently used go, and such a version is simply solved again.
REVERT_CACHE_BYTES = 8 << 20
_ENTRY_OVERHEAD_BYTES = 4096
# The spare version follows the history, but stays behind when a version loses more than this part of its gain.
_VANDALISM_PART = 8


class Problem:
    """What every past version of a history shares: the final version, its index, the costs and the effort."""

    def __init__(self, final: Text, B: int, S: int, effort: str) -> None:
        self.B, self.S = checked_costs(B, S)
        if effort not in EFFORTS:
            raise ValueError(f"effort must be one of {', '.join(EFFORTS)}, not {effort!r}")
        self.final, self.effort = final, effort
        self.symbols = symbols_of(final)
        self.alphabet = new_alphabet(self.symbols)
        self.index = index_of(self.symbols)

    def check(self, past: Text) -> None:
        check_pair(past, self.final)
        if self.effort == "exact" and len(past) * len(self.final) > MAX_EXACT_CELLS:
            raise ValueError(
                f"versions of {len(past):,} and {len(self.final):,} characters are too long to solve exactly:"
                f" the limit on their product is {MAX_EXACT_CELLS:.0e}"
            )


class _Known(NamedTuple):
    script: Script
    progress: Progress
    size: int


class Solver:
    """Its scripts depend only on the problem and on the versions that it has been given so far, in order."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._search: Search | None = None
        self._capacity = -1
        self._cancelled = False
        self._known: OrderedDict[bytes, _Known] = OrderedDict()
        self._known_bytes = 0
        self._nothing = self._recent = self._spare = (np.empty(0, np.int32), no_progress())
        self._spare_gain = 0

    def solve(self, past: Text) -> Script:
        """`past` must have passed the problem's check."""
        symbols = symbols_of(past)
        digest = xxhash.xxh3_128_digest(symbols.data)
        known = self._known.get(digest)
        # The digest is not made to resist forgery, so it alone does not make a script valid.
        if known is None or not holds(known.progress.copies, symbols, self._problem.symbols):
            known = self._solve(symbols)
            self._remember(digest, known)
        else:
            self._known.move_to_end(digest)
        self._recent = symbols, known.progress
        gain = len(self._problem.symbols) + self._problem.S - known.script.cost
        if gain >= self._spare_gain - self._spare_gain // _VANDALISM_PART:
            self._spare, self._spare_gain = self._recent, gain
        return known.script

    def cancel(self) -> None:
        """From any thread: make the work in hand end soon. No later script is worth using."""
        self._cancelled = True
        if (search := self._search) is not None:
            search.alignment.trace.sweep.cancelled = 1

    def release(self) -> None:
        """Free the workspace and all that was remembered."""
        self._search = None
        self._recent = self._spare = self._nothing
        self._known.clear()
        self._known_bytes = self._spare_gain = 0

    def _solve(self, past: I32) -> _Known:
        problem, search = self._problem, self._workspace(len(past))
        search.alignment.past = past
        spare = self._nothing if self._spare is self._recent else self._spare
        length = solve(search, *self._recent, *spare)
        text = str(search.script[:length].data, "ascii")
        script = Script._from_solver(text, search.cost, problem.B, problem.S, len(problem.symbols))
        progress, size = snapshot(search.progress)
        return _Known(script, progress, size + length + _ENTRY_OVERHEAD_BYTES)

    def _workspace(self, past_length: int) -> Search:
        if self._search is None or past_length > self._capacity:
            problem, effort = self._problem, EFFORTS[self._problem.effort]
            credit = effort.opening_cells if self._search is None else self._search.passes.credit
            self._capacity = past_length + past_length // 2
            costs = Costs(block=problem.B, run=problem.S)
            self._search = new_search(
                costs, effort, problem.symbols, problem.alphabet, problem.index, self._capacity, credit
            )
            if self._cancelled:
                self.cancel()
        return self._search

    def _remember(self, digest: bytes, known: _Known) -> None:
        if digest in self._known:
            self._known_bytes -= self._known.pop(digest).size
        self._known[digest] = known
        self._known_bytes += known.size
        while self._known_bytes > REVERT_CACHE_BYTES:
            self._known_bytes -= self._known.popitem(last=False)[1].size
