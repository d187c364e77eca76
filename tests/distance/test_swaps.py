import math
import random

import pytest

from bdiff.distance import LimitError, distance, edit_script, layers, swaps
from bench.generated import Writer
from tests.distance.oracles import breadth_first, four_rules, replayed_cost


def shuffled_part(pick, b, length):
    return "".join(pick.sample(b, length))


def checked(a, b, model):
    edits = edit_script(a, b, model)
    assert distance(a, b, model) == edits.distance
    if edits.script is None:
        assert edits.distance == math.inf
    else:
        assert replayed_cost(edits.script, model, a, b) == edits.distance
    return edits.distance


def test_both_models_agree_with_a_search_over_strings():
    pick = random.Random(1)
    for _ in range(300):
        b = "".join(pick.choices("abc", k=pick.randint(0, 6)))
        a = shuffled_part(pick, b, pick.randint(0, len(b))) + pick.choice(["", "", "", "a"])
        assert checked(a, b, "swap-insert") == breadth_first(a, b, inserting=True)
        assert checked(b, a, "swap-delete") == breadth_first(b, a, inserting=False)


@pytest.mark.parametrize(("word_bits", "few_states"), [(62, 16), (4, 0), (62, 10**9)])
def test_longer_strings_follow_the_four_rules(word_bits, few_states, monkeypatch):
    monkeypatch.setattr(swaps, "_WORD_BITS", word_bits)
    monkeypatch.setattr(swaps, "_FEW_STATES", few_states)
    pick = random.Random(word_bits)
    for _ in range(100):
        b = "".join(pick.choices("abcdefgh"[: pick.randint(2, 8)], k=pick.randint(8, 28)))
        a = shuffled_part(pick, b, pick.randint(0, len(b)))
        assert checked(a, b, "swap-insert") == four_rules(a, b)


def test_a_permutation_takes_one_state_a_symbol():
    assert distance(range(50_000), range(49_999, -1, -1), "swap-insert", max_states=50_000) == 50_000 * 49_999 // 2


def test_a_symbol_that_is_rare_in_a_takes_few_states_however_often_it_is_inserted():
    assert distance("ba", "a" * 5000 + "b" * 5000, "swap-insert", max_states=40_000) == 9999


def test_typos_in_prose_take_few_states():
    writer = Writer(1)
    b = writer.prose(6000)
    a = "".join(b[at + 1] + b[at] + b[at + 2 : at + 199] for at in range(0, 6000, 200))
    assert 30 < checked(a, b, "swap-insert") <= 60


def test_a_few_wide_layers_do_not_get_a_cheap_pair_refused():
    pick, b = random.Random(1), Writer(1).prose(5000)
    a = list(b)
    for at in pick.sample(range(4999), 50):
        a[at : at + 2] = a[at + 1], a[at]
    for _ in range(50):
        del a[pick.randrange(len(a))]
    assert 50 < distance("".join(a), b, "swap-insert") <= 100


def test_a_hard_pair_is_refused_long_before_its_states_are_made(monkeypatch):
    pick, made, sweep_layers = random.Random(1), [], layers.sweep_layers

    def counted(sweep, pause_at):
        before = sweep.states
        status = sweep_layers(sweep, pause_at)
        made.append(sweep.states - before)
        return status

    monkeypatch.setattr(layers, "sweep_layers", counted)
    b = "".join(pick.choices("abcdefghijklmnopqrstuvwxyz", k=5000))
    with pytest.raises(LimitError, match="200,000,000; max_states"):
        distance(shuffled_part(pick, b, 2500), b, "swap-insert")
    assert sum(made) < 200_000_000 // 20
