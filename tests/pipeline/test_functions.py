import itertools
import threading

import pytest

import bdiff
from bdiff.pipeline import batches, packing, scheduler, threads
from bdiff.pipeline.score import Totals
from bench.generated import Writer
from tests.oracles import replayed_cost, true_cost


def test_transform_is_the_statement_s_method():
    versions = ["ABCDEFGHIJKL", "", "GGHIJMACDEFGZ"]
    first, second = bdiff.transform(versions, 2)
    assert replayed_cost(first, versions[0], versions[2], 2, 0) == 8
    assert second == "I" * 13
    assert bdiff.transform(iter(versions), 2) == [first, second]
    assert bdiff.transform(["only"], 2) == []


@pytest.mark.parametrize("effort", ["fast", "default", "best", "exact"])
def test_scripts_do_not_depend_on_the_threads(monkeypatch, effort):
    monkeypatch.setattr(batches, "BATCH_CHARACTERS", 60_000)
    monkeypatch.setattr(batches, "BATCH_VERSIONS", 8)
    monkeypatch.setattr(batches, "EXACT_BATCH_CELLS", 10**8)
    *pasts, final = Writer(2).history(100, 4000)
    alone = list(bdiff.diff_history(pasts, final, effort=effort, jobs=1))
    for script, past in zip(alone, pasts, strict=True):
        true_cost(script, past, final)
    assert list(bdiff.diff_history(iter(pasts), final, effort=effort, jobs=3)) == alone
    monkeypatch.setattr(scheduler, "BRIEF_CELLS", -1)
    monkeypatch.setattr(threads, "READ_AHEAD_BYTES", 1)
    assert list(bdiff.diff_history(pasts, final, effort=effort, jobs=16)) == alone


@pytest.mark.parametrize("brief_cells", [-1, scheduler.BRIEF_CELLS])
def test_an_endless_history_is_read_lazily_and_closing_stops_the_threads(monkeypatch, brief_cells):
    monkeypatch.setattr(scheduler, "BRIEF_CELLS", brief_cells)
    running, numbers = threading.active_count(), itertools.count()
    scripts = bdiff.diff_history((f"version {number}" for number in numbers), "version", 2, jobs=4)
    assert str(next(scripts)) == "0-6 MMMMMMM"
    assert next(numbers) <= 40
    scripts.close()
    assert threading.active_count() == running


def test_reading_ahead_is_bounded_in_bytes(monkeypatch):
    monkeypatch.setattr(scheduler, "BRIEF_CELLS", -1)
    monkeypatch.setattr(threads, "READ_AHEAD_BYTES", 50_000)
    monkeypatch.setattr(packing, "PACK_CHARACTERS", 5_000)
    read = []
    pasts = (read.append(number) or "x" * 10_000 for number in range(200))
    assert max(len(read) - done for done, _ in enumerate(bdiff.diff_history(pasts, "x", jobs=8))) <= 6


@pytest.mark.parametrize("brief_cells", [-1, scheduler.BRIEF_CELLS])
def test_scripts_before_a_fault_come_first(monkeypatch, brief_cells):
    monkeypatch.setattr(scheduler, "BRIEF_CELLS", brief_cells)

    def pasts():
        yield from ["a", "b"]
        raise KeyError("unreadable")

    scripts = bdiff.diff_history(pasts(), "c")
    assert [str(next(scripts)), str(next(scripts))] == ["I", "I"]
    with pytest.raises(KeyError):
        next(scripts)


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: bdiff.diff("a", b"a"), TypeError, "all str or all bytes"),
        (lambda: bdiff.diff(None, "a"), TypeError, "NoneType"),
        (lambda: bdiff.diff("a", "a", B=0), ValueError, "B must be from 1 to 200"),
        (lambda: bdiff.diff("a", "a", B=2.5), TypeError, "B must be a whole number"),
        (lambda: bdiff.diff("a", "a", S=26), ValueError, "S must be from 0 to 25"),
        (lambda: bdiff.diff("a", "a", effort="most"), ValueError, "effort"),
        (lambda: bdiff.diff_history("abc", "a"), TypeError, "not one text"),
        (lambda: bdiff.diff_history({"a": "one"}, "a"), TypeError, "not a dict"),
        (lambda: bdiff.transform({"one", "two"}, 2), TypeError, "not a set"),
        (lambda: bdiff.diff_history([], "a", jobs=0), ValueError, "jobs"),
        (lambda: list(bdiff.diff_history(["a", 1], "a")), TypeError, "int"),
        (lambda: bdiff.transform([], 2), ValueError, "no final version"),
    ],
)
def test_bad_arguments_are_refused_by_name(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


def test_every_public_name_loads():
    assert [getattr(bdiff, name).__name__ for name in bdiff.__all__] == bdiff.__all__


def test_the_statement_s_example_of_scoring():
    totals = Totals(final_length=329, pasts=19, past_characters=5500, cost=3587)
    figures = totals.baseline, totals.improvement, totals.rate(0.086), totals.time_modifier(0.086), totals.score(0.086)
    assert figures == pytest.approx((6251, 0.4262, 1163, 0.860, 0.366), rel=2e-3)
