import random
from collections import Counter

import numpy
import pytest

from bdiff.report import passages
from bdiff.report.origins.log import serial_numbers
from bdiff.report.origins.log.serial_numbers import _VERSION, _bring_back, _Numbering
from bench.generated import Writer
from bench.passages import credited_sizes, present_sizes
from tests.report.compare.test_view import FOX, RAIN, TIDE
from tests.report.origins.test_log import rough_history


def lives(*versions):
    return [(life.text.strip(), life.version, life.ins, life.outs) for life in passages(versions) if life.text.strip()]


def assert_each_version_is_its_passages(versions):
    found = list(passages(versions))
    for life in found:
        turns = sorted(life.ins + life.outs)
        assert (turns[::2], turns[1::2], len(set(turns))) == (life.ins, life.outs, len(turns))
        assert life.text
        assert life.version <= life.ins[0]
    for number, text in enumerate(versions):
        assert Counter(symbol for life in found if life.is_in(number) for symbol in life.text) == Counter(text)
        assert present_sizes(found, number) == credited_sizes(versions, number)


def test_rough_histories():
    for seed in range(200):
        assert_each_version_is_its_passages(rough_history(random.Random(seed)))


@pytest.mark.parametrize("kept_numbers", [0, serial_numbers._KEPT_NUMBERS])
def test_a_long_history(monkeypatch, kept_numbers):
    monkeypatch.setattr(serial_numbers, "_KEPT_NUMBERS", kept_numbers)
    assert_each_version_is_its_passages(Writer(3).history(40, 3000))


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_text_that_comes_back_is_the_same_passage(end):
    versions = [FOX, RAIN], [FOX], [FOX, TIDE, RAIN], [RAIN, FOX, TIDE], [FOX, TIDE]
    found = lives(*("".join(line.strip() + end for line in lines) for lines in versions))
    assert found == [(FOX.strip(), 0, [0], []), (RAIN.strip(), 0, [0, 2], [1, 4]), (TIDE.strip(), 2, [2], [])]


def test_a_copy_is_a_passage_of_its_own():
    found = lives(FOX + RAIN, FOX + RAIN + FOX, FOX + RAIN)
    assert found == [((FOX + RAIN).strip(), 0, [0], []), (FOX.strip(), 0, [1], [2])]


def test_what_was_just_removed_comes_back_before_an_older_copy():
    text, edited = FOX + RAIN + TIDE, FOX + RAIN.replace(RAIN.split()[3] + " ", "") + TIDE
    found = lives(text, text + "\n" + text, text, edited, "", text + "New.")
    assert [ins for _, _, ins, _ in found if ins[0] == 1] == [[1]]


def plain_returns(places, text, removed, was, seen, enough):
    serials, was, k, after = {}, list(was), 0, 0
    while k < len(places):
        run = next((n for n in range(1, len(places) - k) if places[k + n] != places[k] + n), len(places) - k)
        lengths = [
            next(n for n in range(len(text) + 1) if [*text[k:], -2][n] != [*was[at:], -3][n]) for at in range(len(was))
        ]
        start = max([*range(after, len(was)), *range(after)], key=lambda at: (lengths[at], seen[removed[at]]))
        if (length := lengths[start]) >= min(enough, run):
            serials |= zip(places[k : k + length], removed[start:], strict=False)
            was[start : start + length] = [-1] * length
            k, after = k + length, start + length
        else:
            k += next((n for n in range(1, run) if text[k + n - 1] == ord(" ")), run)
    return serials


def test_the_search_for_what_comes_back():
    for seed in range(300):
        pick = random.Random(seed)
        places, removed = sorted(pick.sample(range(40), pick.randint(1, 36))), pick.sample(range(40), 30)
        text, was = (pick.choices(b"aab ", k=len(side)) for side in (places, removed))
        seen, enough = pick.choices([1, 2, 3], k=40), pick.randint(1, 6)
        serials, changed = numpy.full(40, -1, numpy.int32), numpy.zeros(40, numpy.int32)
        fields = {"last_seen": numpy.array(seen) * _VERSION, "now": 9 * _VERSION, "count": 0, "steps": 0}
        numbering = _Numbering(symbols=changed, serials=serials, changed=changed, **fields)
        _bring_back(numbering, *(numpy.array(one, numpy.int32) for one in (places, text, removed, was)), enough)
        expected = plain_returns(places, text, removed, was, seen, enough)
        assert serials.tolist() == [expected.get(place, -1) for place in range(40)]
        assert changed[: len(expected)].tolist() == list(expected.values())
