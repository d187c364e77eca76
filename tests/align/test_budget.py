"""When a wide pass is due. These kernels also run as plain Python."""

from itertools import count

from bdiff.align.budget import GUESS_UNIT, is_due, new_budget, note_pass, start_budget

GUESS = 10 * GUESS_UNIT


def versions_until_due(savings, gain=10_000):
    start_budget(budget := new_budget(), 0, 0)
    for saved in savings:
        note_pass(budget.text, GUESS, saved)
    return next(k for k in count(1) if is_due(budget.text, GUESS, gain, 1 << 30, 1 << 24))


def test_a_pass_comes_sooner_where_such_passes_paid():
    assert versions_until_due([100] * 3) < versions_until_due([10] * 3) == versions_until_due([]) == 16
    assert 16 < versions_until_due([0] * 3) < versions_until_due([0] * 99) <= 8 * 16 + 8


def test_the_same_saving_matters_less_to_an_answer_that_gains_more():
    assert versions_until_due([], gain=100_000) >= 10 * versions_until_due([], gain=10_000)
