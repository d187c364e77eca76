import math
import random

import pytest

from bdiff.markup import first_difference, minimise, passes, search
from bench.documents import nested_document, random_document
from tests.markup.oracles import STYLE_TAGS, meaning, shortest_by_ranges, shortest_by_writing


def shortest(document):
    bounds = []
    result = minimise(document, math.inf, progress=lambda size, bound: bounds.append(bound))
    assert meaning(result.document) == meaning(document)
    assert result.optimal
    assert max(bounds) == len(result.document)
    return len(result.document)


def after_checks(document, count):
    """The result of a search that is stopped at a fixed point, and the sizes on its way."""
    sizes = []
    result = minimise(
        document, math.inf, progress=lambda size, bound: sizes.append(size), stop=lambda: len(sizes) >= count
    )
    return result, sizes


def test_a_tiny_document_is_as_short_as_any_that_can_be_written():
    pick, checked = random.Random(1), 0
    while checked < 60:
        document = random_document(pick, 30, pick.sample([*STYLE_TAGS, "1", "r", "g"], 3))
        if (size := shortest(document)) - len(meaning(document)) <= 28:
            assert size == shortest_by_writing(document) == shortest_by_ranges(document)
            checked += 1


@pytest.mark.parametrize(
    "tags", [STYLE_TAGS, ["1", "2", "3", "r", "g", "U"], [*STYLE_TAGS, "1", "2", "r", "w"], ["EM", "TT", "PL", "S"]]
)
def test_a_small_document_is_as_short_as_a_table_of_all_states_finds(tags):
    pick = random.Random(len(tags))
    for _ in range(40):
        document = random_document(pick, pick.randint(10, 130), tags)
        assert shortest(document) == shortest_by_ranges(document), document


def test_a_table_of_many_columns_is_exact_however_it_pauses(monkeypatch):
    monkeypatch.setattr(passes, "_WORK_BETWEEN_CHECKS", 3000)
    for seed in range(3):
        document = random_document(random.Random(seed), 600, [*STYLE_TAGS, "1", "2", "r"])
        assert shortest(document) == shortest_by_ranges(document)


def test_a_range_that_meets_the_lower_bound_is_not_always_one_token():
    best = "<2><g>y<1>p<r>a</r></1>x<r><1>b</1>q</r>y</g></2>"
    collapsed = "<2><g>y<1>p<r>a<2><g>x</g></2>b<2>q</2></r></1>y</g></2>"
    assert shortest(collapsed) == shortest_by_ranges(collapsed) == len(best)


@pytest.mark.parametrize("make", [random_document, nested_document])
def test_every_pass_keeps_the_meaning_and_never_lengthens(make):
    document = make(random.Random(1), 4000)
    for count in 1, 3, 8:
        result, sizes = after_checks(document, count)
        assert meaning(result.document) == meaning(document)
        assert sizes == sorted(sizes, reverse=True)
        assert result.lower_bound <= len(result.document) == sizes[-1] <= len(document)
    assert sizes[-1] < sizes[0]
    assert after_checks(document, 8)[0] == result


def test_narrow_passes_place_a_tag_around_any_number_of_tokens(monkeypatch):
    monkeypatch.setattr(search, "_GROWTH", 1)
    result, _ = after_checks("".join(f"<{size}><B>a</B></{size}>" for size in "0123456789" * 50), 6)
    assert result.document.count("<B>") == 1


def test_passes_widen_where_narrow_ones_would_keep_too_many_entries(monkeypatch):
    taken, run = [], passes.Pass.run
    monkeypatch.setattr(search, "MOST_MEMORY", 6 << 20)
    monkeypatch.setattr(passes.Pass, "run", lambda self: taken.append(self.memory) or run(self))
    _, sizes = after_checks(nested_document(random.Random(1), 4000), 16)
    assert sizes[-1] < sizes[0]
    assert max(taken) <= 6 << 20


def test_a_pass_with_no_room_leaves_a_valid_answer(monkeypatch):
    def fail(self):
        raise MemoryError

    monkeypatch.setattr(passes.Pass, "run", fail)
    result = minimise(document := random_document(random.Random(1), 2000))
    assert meaning(result.document) == meaning(document)
    assert result.lower_bound < len(result.document) < len(document)


def test_any_depth_of_nesting_is_read():
    document = "<B><I>" * 150_000 + "a" + "</I></B>" * 150_000
    assert first_difference(document, "<I><B>a</B></I>") is None
    assert minimise(document).document == "<B><I>a</I></B>"


def test_the_result_has_the_type_of_the_document_and_keeps_its_lines():
    assert minimise(b"<B>a</B> \r\n <B>b</B>").document == b"<B>a\nb</B>"
    assert minimise("").document == minimise("<B></B>").document == ""


@pytest.mark.parametrize("limit", [-1, math.nan])
def test_a_bad_time_limit_is_refused(limit):
    with pytest.raises(ValueError, match="time limit"):
        minimise("a", limit)
