"""What every past version of a history shares: the final version, its index, the costs and the effort."""

from typing import cast

from ..chunking.chunks import most_chunks
from ..chunking.index import Index, build_index, new_index
from ..errors import BadInputError
from ..native import I32, U8, Struct, entry_point, workspace
from ..native.vector import LANES, subarray
from .alphabet import Alphabet, assign_codes, new_alphabet
from .costs import Costs, checked_costs
from .decode import decode, raw_bytes, raw_format_of
from .effort import EFFORTS, MAX_EXACT_CELLS, Plan, plan_for
from .open_columns import Evidence, new_evidence, weigh_evidence
from .reuse import REUSED_LENGTH, IdleWorkspaces
from .symbols import MAX_LENGTH, Text, check_pair, check_text


class ProblemData(Struct):
    """The side of a `Problem` that kernels see."""

    costs: Costs
    plan: Plan
    symbols: I32
    alphabet: Alphabet
    index: Index
    evidence: Evidence
    length: int = 0


@entry_point
def _prepare(problem: ProblemData, block: int, run: int, data: U8, raw_format: int, scratch: I32) -> int:
    problem.costs.block, problem.costs.run = block, run
    problem.length = decode(data, 0, len(data), raw_format, problem.symbols)
    final = subarray(problem.symbols, 0, problem.length)
    assign_codes(problem.alphabet, final)
    build_index(problem.index, final)
    weigh_evidence(problem.evidence, problem.index, len(final), scratch)
    return 0


def _new_data(length: int) -> ProblemData:
    symbols, alphabet, index = workspace(length + LANES, I32), new_alphabet(length), new_index(length)
    plan = plan_for("fast", 1, 0)  # until a problem takes it
    return ProblemData(
        costs=Costs(block=0, run=0),
        plan=plan,
        symbols=symbols,
        alphabet=alphabet,
        index=index,
        evidence=new_evidence(length),
    )


class Problem:
    _idle: IdleWorkspaces[ProblemData] = IdleWorkspaces()
    _reusable: ProblemData | None = None

    def __init__(self, final: Text, B: int, S: int, effort: str) -> None:
        self.B, self.S = checked_costs(B, S)
        if effort not in EFFORTS:
            raise BadInputError(f"effort must be one of {', '.join(EFFORTS)}, not {effort!r}")
        check_text(final)
        self.final, self.effort = final, effort
        self.longest_past = min(MAX_EXACT_CELLS // max(len(final), 1), MAX_LENGTH) if effort == "exact" else MAX_LENGTH
        if len(final) <= REUSED_LENGTH:
            self.data = self._reusable = self._idle.take() or _new_data(REUSED_LENGTH)
        else:
            self.data = _new_data(len(final))
        _prepare(
            self.data,
            self.B,
            self.S,
            cast(U8, raw_bytes(final)),
            raw_format_of(final),
            workspace(most_chunks(len(final)), I32),
        )
        self.data.plan = plan_for(effort, self.B, self.S)

    def measure_at(self, B: int, S: int) -> None:
        """Go on with the same index, at costs that are no lower than the first, and with the effort for measuring."""
        self.data.costs.block, self.data.costs.run, self.data.plan = B, S, plan_for("measure", B, S)

    def __del__(self) -> None:
        if self._reusable is not None:
            self._idle.put(self._reusable)

    def check(self, past: Text) -> None:
        check_pair(past, self.final)
        if len(past) > self.longest_past:
            raise BadInputError(
                f"versions of {len(past):,} and {len(self.final):,} characters are too long to solve exactly:"
                f" the limit on their product is {MAX_EXACT_CELLS:.0e}"
            )
