"""Which work may be put off. These kernels also run as plain Python."""

from itertools import count

import pytest

from bdiff.align.budget import Budget, is_whole_search_due, may_wait
from bdiff.align.carry import new_search_state
from bdiff.align.costs import Costs
from bdiff.align.effort import plan_for
from bdiff.align.intervals import add

EFFORT = plan_for("default", 25, 0).steady
PAST, FINAL = 50_000, 60_000


def waits(cost, places=200, stake=0):
    pending = new_search_state(PAST, FINAL)
    add(pending.pending_text, 0, places, PAST)
    pending.stake = stake
    return may_wait(EFFORT, Costs(block=25, run=0), pending, cost, PAST, FINAL)


def test_text_waits_only_while_it_could_not_make_the_script_poor():
    assert waits(cost=30_000)
    assert not waits(cost=30_000, places=20_000)
    assert not waits(cost=30_000, stake=3000)


def test_the_same_stake_matters_more_to_a_cheap_script_and_to_one_that_gains_little():
    assert [waits(cost, stake=1000) for cost in (8000, 30_000, 58_000)] == [False, True, False]


def test_a_pass_over_few_columns_does_not_wait():
    assert not waits(cost=1000, places=10)


@pytest.mark.parametrize(("places", "passes"), [(250, 40), (9000, 5), (PAST, 1)])
def test_the_whole_past_version_is_searched_once_the_passes_have_cost_as_much(places, passes):
    budget = Budget()
    for _ in range(2):
        assert next(k for k in count(1) if is_whole_search_due(budget, places, PAST)) == passes
