"""`improve` on part of an answer, and the sets of spans that steer it."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bdiff.align.alphabet import assign_codes, new_alphabet
from bdiff.align.answer import close, cost_of, seek
from bdiff.align.costs import Costs
from bdiff.align.improve import Alignment, improve, new_alignment, try_copy
from bdiff.align.intervals import IntervalSet, add, covers, merge_intervals, new_intervals, overlaps
from bdiff.align.pieces import PIECE_COLUMNS, WindowRule, next_start, piece_end
from bdiff.align.symbols import symbols_of
from bdiff.chunking.copies import append, new_copies
from bdiff.native import I64, U8, entry_point
from tests.align.test_leads import alignment_of
from tests.align.test_write import plain_script, written
from tests.oracles import optimum, replayed_cost
from tests.strategies import block_costs, related_texts, run_costs


@entry_point
def improve_once(alignment: Alignment, begin: int, end: int, reach: int) -> int:
    assign_codes(alignment.trace.sweep.window.alphabet, alignment.final)
    improve(alignment, begin, end, 0, reach)
    close(alignment.answer)
    return cost_of(alignment.costs, alignment.answer.copies, len(alignment.final))


@settings(max_examples=200)
@given(related_texts(), block_costs, run_costs, st.randoms(use_true_random=True))
def test_improve_never_worsens_and_ends_at_the_optimum(texts, B, S, pick):
    past, final = texts[0], texts[1] + "a"
    alignment = new_alignment(Costs(block=B, run=S), new_alphabet(len(final)), len(past), len(final))
    alignment.past, alignment.final = symbols_of(past), symbols_of(final)
    ranges = [sorted(pick.sample(range(len(final) + 1), 2)) for _ in range(12)]
    cost = len(final) + S
    for begin, end, reach in [*((*span, pick.choice([0, 3, 20, 500])) for span in ranges), (0, len(final), 500)]:
        stated = improve_once(alignment, begin, end, reach)
        (script,) = written([alignment.answer.copies], alignment.costs, len(final), pick.randint(0, 1))
        assert replayed_cost(script, past, final, B, S) == stated <= cost
        cost = stated
    assert cost == optimum(past, final, B, S)


def test_a_window_that_does_not_fit_leaves_the_answer_as_it_is():
    alignment = new_alignment(Costs(block=5, run=0), new_alphabet(30), 3000, 30, longest_sweep=1000)
    alignment.past, alignment.final = symbols_of("abc" * 1000), symbols_of("abc" * 10)
    assert improve_once(alignment, 0, 30, 2000) == 30
    assert improve_once(alignment, 0, 30, 400) == 5


@entry_point
def mark(intervals: IntervalSet, bounds: I64, covered: U8) -> int:
    for k in range(0, len(bounds), 2):
        add(intervals, bounds[k], bounds[k + 1], len(covered))
    total = merge_intervals(intervals, 0)
    for place in range(len(covered)):
        covered[place] = overlaps(intervals, place, place + 1) + 2 * covers(intervals, place, place + 3)
    return total


@given(st.lists(st.tuples(st.integers(-5, 205), st.integers(0, 6)), max_size=150))
def test_spans_are_a_set_that_only_grows_when_crowded(additions):
    intervals, covered = new_intervals(200), np.zeros(200, np.uint8)
    total = mark(intervals, np.array([(at, at + size) for at, size in additions], np.int64).ravel(), covered)
    wanted = {place for at, size in additions for place in range(at, at + size) if 0 <= place < 200}
    found = set(np.flatnonzero(covered).tolist())
    assert total == len(found)
    assert set(np.flatnonzero(covered & 2).tolist()) == {place for place in found if {place + 1, place + 2} <= found}
    assert found == wanted if len(additions) <= len(intervals.packed) else found >= wanted


@entry_point
def first_piece(alignment: Alignment, rule: WindowRule, overlap: int, bounds: I64) -> int:
    bounds[0] = piece_end(alignment, rule, 0, len(alignment.final), overlap)
    seek(alignment.answer, bounds[0])
    bounds[1] = next_start(alignment, 0, bounds[0], overlap)
    return 0


@pytest.mark.parametrize(("S", "room", "stop"), [(0, 1000, 1000), (0, 10**6, 2592), (2, 10**6, PIECE_COLUMNS)])
def test_a_piece_fits_its_room_and_its_cells_and_the_next_starts_before_a_block(S, room, stop):
    alignment = alignment_of("a" * 20_000, "a" * 10_000, 10, S)
    for column in range(0, 10_000, 200):
        append(alignment.answer.copies, column, column + column // 10, 200)
    rule = WindowRule(hints=new_copies(0), places=new_intervals(20_000), margin=20, room=room + room // 10 - 20)
    first_piece(alignment, rule, 100, bounds := np.zeros(2, np.int64))
    assert bounds.tolist() == [stop, (stop - 50) // 200 * 200 - 32]


@entry_point
def try_once(alignment: Alignment, column: int, source_start: int, length: int) -> int:
    try_copy(alignment, column, source_start, length)
    close(alignment.answer)
    return cost_of(alignment.costs, alignment.answer.copies, len(alignment.final))


@pytest.mark.parametrize("seed", range(12))
def test_a_copy_goes_into_the_answer_just_if_that_is_cheaper(seed):
    pick, S, places = random.Random(seed), seed % 3, {}
    alignment = alignment_of("a" * 300, "a" * 200, 8, S)

    def plain_cost(sources):
        script = plain_script([(column, sources[column], 1) for column in sorted(sources)], 8, S, 200, True)
        return replayed_cost(script, "a" * 300, "a" * 200, 8, S)

    for _ in range(80):
        column, length = pick.randrange(170), pick.randint(1, 30)
        start = column + pick.choice([0, 0, 2, 90])
        places = min(places, places | {column + k: start + k for k in range(length)}, key=plain_cost)
        assert try_once(alignment, column, start, length) == plain_cost(places)
