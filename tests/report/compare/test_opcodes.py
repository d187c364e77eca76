import json
import random
from difflib import SequenceMatcher

import numpy
import pytest

from bdiff.report import as_json, as_text, view_of
from tests.report.edited import edited_pair

ITEMS = [*"abc", "", " ", "a\n", "a ", "\n", "}", "1", 1, 2.5, None, (1, 2), b"a", "'a'", "x\ry", "e\u0301"]


def edited_lists(seed):
    pick = random.Random(seed)
    stock = pick.choice([ITEMS, ITEMS[:2], range(1000), [f"word number {k}" for k in range(60)]])
    final = list(past := pick.choices(stock, k=pick.randint(0, 60)))
    for _ in range(pick.randint(0, 5)):
        start, end = sorted(pick.choices(range(len(final) + 1), k=2))
        taken, final[start:end] = final[start:end], pick.choices(stock, k=pick.randint(0, 2))
        at = pick.randint(0, len(final))
        final[at:at] = taken * pick.randint(0, 2)
    return past, final


@pytest.mark.parametrize("make", [edited_lists, edited_pair])
def test_opcodes_cover_both_in_order_and_rebuild_the_second(make):
    for seed in range(300):
        past, final = make(seed)[:2]
        rebuilt, place, column, was_equal = final[:0], 0, 0, None
        for tag, start, end, new_start, new_end in view_of(past, final).opcodes():
            assert (start, new_start) == (place, column)
            assert (start < end, new_start < new_end) == (tag != "insert", tag != "delete")
            assert was_equal != (tag == "equal")
            rebuilt += past[start:end] if tag == "equal" else final[new_start:new_end]
            place, column, was_equal = end, new_end, tag == "equal"
        assert (rebuilt, place, column) == (final, len(past), len(final)), seed


def test_the_spans_of_lists_cover_both():
    for seed in range(300):
        past, final = edited_lists(seed)
        spans = view_of(past, final).spans
        assert [at for span in spans for at in range(span.final_start, span.final_end)] == list(range(len(final)))
        used = (at for span in spans if span.kind != "copied" for at in range(span.past_start, span.past_end))
        assert sorted(used) == list(range(len(past)))
        for span in (span for span in spans if span.kind not in ("inserted", "deleted")):
            assert past[span.past_start : span.past_end] == final[span.final_start : span.final_end]


def test_plain_edits_are_those_of_difflib():
    past, final = ["the", "red", "lamp", "was", "lit"], ["the", "blue", "lamp", "lit", "up"]
    assert view_of(past, final).opcodes() == SequenceMatcher(None, past, final).get_opcodes()


def test_a_move_of_ids():
    view = view_of(numpy.arange(50), numpy.roll(numpy.arange(50), 20))
    assert view.moves == [("moved", 30, 50, 0, 20, 1)]
    assert view.opcodes() == [("insert", 0, 0, 0, 20), ("equal", 0, 30, 20, 50), ("delete", 30, 50, 50, 50)]
    assert json.loads(as_json(view))["moves"][0]["final_end"] == 20
    assert "20 lines moved" in as_text(view)
