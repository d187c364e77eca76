"""How alike texts are, whatever the order of their parts: how much of each a script from the other matches."""

import re
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from math import isqrt
from typing import TYPE_CHECKING, Any

from ..align.items import ItemCodes, Items, checked_alike, is_text
from ..align.packed import pack_versions
from ..align.problem import Problem
from ..align.solver import Solver
from ..align.symbols import Text, check_versions
from ..chunking.prefixes import common_length
from .scheduler import check_jobs, cores

if TYPE_CHECKING:
    import numpy

# B and S for characters, and for items, which say about as much as words. If lower, unrelated texts seem alike. If
# higher, a short sentence that moved counts as new.
_TEXT_COSTS, _ITEM_COSTS = (10, 3), (2, 0)
# Short texts share less by chance, and could pay for no block. So B is at most their mean length divided by this.
_LENGTH_PER_COST = 8
_MATCHES = re.compile(rb"([0-9]*)M")


def _shortest_run(of_text: bool) -> int:
    """That pays for a block at the full costs. A pair that has none in common is taken to match nothing."""
    return sum(_TEXT_COSTS if of_text else _ITEM_COSTS) + 1


def _is_short(length: Any, other: Any, of_text: bool) -> Any:
    """Of two lengths, or two arrays of them: whether the costs are lowered, or one is shorter than a run that pays."""
    least, B = _shortest_run(of_text), (_TEXT_COSTS if of_text else _ITEM_COSTS)[0]
    return (length * other < (B * _LENGTH_PER_COST) ** 2) | (length < least) | (other < least)


def _are_lines(items: Any) -> bool:
    """Whether the items of a list are so long that one alone says as much as a run of characters that pays."""
    return not is_text(items) and sum(len(item) for item in items if is_text(item)) >= _shortest_run(True) * len(items)


class _Measurer:
    """Of how much of one text, which it indexes once, each of some others has."""

    def __init__(self, final: Any) -> None:
        self._has_lines = _are_lines(final)
        self._codes = None if is_text(final) else ItemCodes(final)
        self._final: Any = self._codes(final) if self._codes else final
        self._solver = Solver(problem := Problem(self._final, 1, 0, "fast"))
        self._problem, self._costs = problem, (0, 0)

    def __call__(self, other: Any) -> int:
        past, final = self._codes(other) if self._codes else other, self._final
        B, S = _ITEM_COSTS if self._codes else _TEXT_COSTS
        if final in past:
            return len(final)
        lower = max(min(isqrt(len(past) * len(final)) // _LENGTH_PER_COST, B), 1)
        if self._codes and (lower == 1 or (self._has_lines and _are_lines(other))):
            return sum(map(set(past).__contains__, final))  # since any one item pays for a block
        if (costs := (lower, S * lower // B)) != self._costs:
            self._problem.measure_at(*costs)
            self._costs = costs
        self._solver.start(0)  # so that no pair depends on the one before
        (solved,) = self._solver.solve_all(pack_versions([past]))
        matched = sum(int(count or 1) for count in _MATCHES.findall(solved.lines))
        if lower == 1:  # a script for "cat" from "cut" saves nothing by its matches, and so may have none
            prefix = common_length(past, 0, final, 0, shorter := min(len(past), len(final)), forward=True)
            suffix = common_length(past, len(past), final, len(final), shorter - prefix, forward=False)
            matched = max(matched, prefix + suffix)
        return max(matched, len(past)) if past in final else matched


def _pairs_to_search(queries: Sequence[Any], choices: Sequence[Any]) -> "numpy.ndarray[Any, Any]":
    import numpy

    from .shared_runs import share_a_run

    of_text = all(map(is_text, [*queries[:1], *choices[:1]]))
    lengths, others = (numpy.array(list(map(len, texts)), int) for texts in (queries, choices))
    wanted = share_a_run(queries, choices, _shortest_run(of_text)) | _is_short(lengths[:, None], others, of_text)
    has_lines = (numpy.fromiter(map(_are_lines, texts), bool) for texts in (queries, choices))
    return numpy.asarray(wanted | numpy.logical_and.outer(*has_lines))


def _add_matched(
    matched: "numpy.ndarray[Any, Any]", finals: Sequence[Any], pasts: Sequence[Any], wanted: Any, jobs: int
) -> None:
    """To each row, for one of the finals."""

    def add_row(k: int) -> None:
        if len(columns := wanted[k].nonzero()[0]):
            matched[k, columns] += list(map(_Measurer(finals[k]), map(pasts.__getitem__, columns.tolist())))

    pool = ThreadPoolExecutor(jobs)
    try:
        list((map if min(jobs, len(finals)) <= 1 else pool.map)(add_row, range(len(finals))))
    finally:
        pool.shutdown(cancel_futures=True)


def similarities(
    queries: Iterable[Text | Items], choices: Iterable[Text | Items], *, jobs: int | None = None
) -> "numpy.ndarray[Any, Any]":
    """A matrix with the `similarity` of each query, in a row, to each choice. `jobs` is the number of threads."""
    import numpy

    check_versions(queries)
    check_versions(choices)
    check_jobs(jobs)
    every = checked_alike([*(queries := list(queries)), *choices])
    rows, columns, jobs = every[: len(queries)], every[len(queries) :], jobs or cores()
    wanted, matched = _pairs_to_search(rows, columns), numpy.zeros((len(rows), len(columns)))
    _add_matched(matched, rows, columns, wanted, jobs)
    _add_matched(matched.T, columns, rows, wanted.T, jobs)
    lengths = numpy.add.outer(list(map(len, rows)), list(map(len, columns)))
    return numpy.divide(matched, lengths, out=numpy.ones_like(matched), where=lengths > 0)


def similarity(a: Text | Items, b: Text | Items) -> float:
    """From 0 to 1: the part of both that scripts match, taken both ways."""
    return float(similarities([a], [b], jobs=1)[0, 0])


def containment(a: Text | Items, b: Text | Items) -> float:
    """From 0 to 1: the part of `a` that is found in `b`."""
    a, b = checked_alike([a, b])
    return (_Measurer(a)(b) / len(a) if _pairs_to_search([a], [b])[0, 0] else 0.0) if len(a) else 1.0
