import random
from statistics import median

import numpy
import pytest
from hypothesis import given, settings

from bdiff import InvalidScript, containment, diff, similarities, similarity
from bdiff.pipeline.shared_runs import share_a_run
from bench.generated import Writer
from tests.report.compare.test_view import FOX, RAIN, TIDE
from tests.strategies import related_texts


@given(related_texts(count=5))
@settings(max_examples=60)
@pytest.mark.parametrize("form", [str, list])
def test_a_matrix_has_the_single_results_which_are_symmetric_and_in_range(form, texts):
    texts = list(map(form, texts))
    matrix = similarities(texts[:2], texts, jobs=2)
    assert matrix.tolist() == [[similarity(b, a) for b in texts] for a in texts[:2]]
    assert ((matrix >= 0) & (matrix <= 1)).all()
    assert matrix[0, 0] == matrix[1, 1] == containment(texts[0], texts[0]) == 1
    a, b = texts[:2]
    both_ways = containment(a, b) * len(a) + containment(b, a) * len(b)
    assert matrix[0, 1] * (len(a) + len(b)) == pytest.approx(both_ways)


@given(related_texts(count=5))
def test_the_pairs_that_share_a_run(texts):
    def plain(a, b):
        return any(a[at : at + 5] in b for at in range(len(a) - 4))

    assert share_a_run(texts[:2], texts[2:], 5).tolist() == [[plain(a, b) for b in texts[2:]] for a in texts[:2]]


def test_order_hardly_counts_and_other_text_is_not_alike():
    assert similarity(f"{FOX} {RAIN} {TIDE}", f"{TIDE} {FOX} {RAIN}") > 0.95
    texts = [next(Writer(seed).history(2, 600)) for seed in range(8)]
    assert median(map(similarity, texts, texts[1:])) < 0.1


def test_short_and_empty_texts():
    assert 0.4 < similarity("kitten", "sitting") < 0.7
    assert (similarity("", ""), similarity("", "a"), similarity("cat", "dog")) == (1, 0, 0)
    assert similarities([], ["a"]).shape == (0, 1)


def test_one_changed_letter_or_word_leaves_the_rest():
    assert similarity("cat", "cut") == similarity("cat", "bat") == 2 / 3
    assert similarity(["the", "red", "hat", "is", "on"], ["the", "blue", "hat", "was", "on"]) == 0.6


def test_a_line_counts_alone():
    lines = [f"This is the line with the number {k}." for k in range(40)]
    edited = [line if k % 4 else line.upper() for k, line in enumerate(lines)]
    assert similarities([lines], [lines[::-1], edited]).tolist() == [[1, 0.75]]


def test_a_missing_value_equals_itself():
    assert similarity(*numpy.array([[1, numpy.nan, 2]] * 2)) == 1


def test_containment_has_a_direction():
    assert containment(RAIN, FOX + RAIN + TIDE) == 1
    assert containment(FOX + RAIN + TIDE, RAIN) == pytest.approx(len(RAIN) / len(FOX + RAIN + TIDE), abs=0.02)


@pytest.mark.parametrize("form", [list, tuple, numpy.array, lambda ids: [(id, "x") for id in ids]])
def test_places_in_lists_count_items(form):
    ids = random.Random(0).sample(range(-(2**40), 2**40), 40)
    past, final = form(ids), form([*ids[25:], 7, *ids[:25]])
    script = diff(past, final, B=2)
    assert (script.blocks, script.cost) == ([(25, 39), (0, 24)], 5)
    script.check(past, final)
    with pytest.raises(InvalidScript):
        script.check(past, final[::-1])
    assert similarity(past, final) == 80 / 81


@pytest.mark.parametrize("function", [diff, similarity, containment])
@pytest.mark.parametrize(
    ("a", "b", "cause"),
    [([[1]], [[2]], "hashable"), ("a b", ["a", "b"], "with a list"), ("a", None, "NoneType"), ("a", b"a", "bytes")],
)
def test_what_cannot_be_compared(function, a, b, cause):
    with pytest.raises(TypeError, match=cause):
        function(a, b)
