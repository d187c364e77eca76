"""The main job's model, solved exactly, for any symbols."""

import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ..align.problem import Problem
from ..align.solver import Solver
from ..align.symbols import Text
from ..errors import BadInputError
from .results import Edits
from .sequences import SequencePair


def _as_texts(pair: SequencePair) -> tuple[Text, Text]:
    if not isinstance(pair.a, tuple) and not isinstance(pair.b, tuple):
        return pair.a, pair.b
    a, b = pair.points()
    shared = np.intersect1d(a, b)
    if len(shared) >= sys.maxunicode:
        raise BadInputError(
            f"A and B share {len(shared):,} different integers, past the limit of {sys.maxunicode - 1:,}"
        )
    # A symbol that only one side has matches nothing, so one character can stand for all of those.
    letters = [np.where(np.isin(x, shared), np.searchsorted(shared, x) + 2, side) for side, x in enumerate((a, b))]
    past, final = ("".join(map(chr, side.tolist())) for side in letters)
    return past, final


def block_edits(pair: SequencePair, B: int, S: int) -> Edits:
    past, final = _as_texts(pair)
    problem = Problem(final, B, S, "exact")
    solver = Solver(problem)
    # On a thread, so that Ctrl-C can stop it. The pipeline would hold it to the main job's limit on cells.
    with ThreadPoolExecutor(1) as pool:
        try:
            script = pool.submit(solver.solve, past).result()
        finally:
            solver.cancel()
    return Edits(script.cost, script)
