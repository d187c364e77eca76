"""The default search: valid whatever happens, close to the optimum, and within its budget."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bdiff
from bdiff.align import solver
from bdiff.align.effort import EFFORTS, Effort
from bdiff.align.solver import Problem, Solver
from bench.generated import Writer
from tests.oracles import true_cost
from tests.strategies import block_costs, related_texts, run_costs


def share(pasts, final, B=25, S=0, effort="default"):
    scripts = bdiff.diff_history(pasts, final, B, S, effort=effort)
    cost = sum(true_cost(script, past, final) for script, past in zip(scripts, pasts, strict=True))
    best = sum(script.cost for script in bdiff.diff_history(pasts, final, B, S, effort="exact"))
    inserts_only = (len(final) + S) * len(pasts)
    assert cost >= best
    return (inserts_only - cost) / (inserts_only - best)


def cells_spent(past, final, B=25):
    one = Solver(Problem(final, B, 0, "default"))
    true_cost(one.solve(past), past, final)
    effort = EFFORTS["default"]
    return effort.opening_cells + effort.cells_per_symbol * len(past) - one._search.passes.credit


@settings(max_examples=200)
@given(related_texts(count=8, pieces=60), block_costs, run_costs, st.sampled_from([0, 10**5, 10**9]), st.randoms())
def test_every_script_replays_with_no_exact_shortcut_and_any_budget(texts, B, S, cells, pick):
    *stock, final = texts
    pasts = [final]
    for text in stock * 2:
        base = pick.choice(pasts[-3:])
        start, end = sorted(pick.randint(0, len(base)) for _ in range(2))
        pasts.append(pick.choice([base[:start] + text[:40] + base[start + 5 :], base[end:] + base[:start], text, base]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(
            EFFORTS,
            "default",
            Effort(
                opening_cells=cells,
                cells_per_symbol=cells // 1000,
                exact_cells=0,
                exact_cold_cells=0,
                closed_length=4,
                closed_length_nearby=20,
                column_margin=3,
                source_margin=2,
                reach=5,
            ),
        )
        for script, past in zip(bdiff.diff_history(pasts, final, B, S), pasts, strict=True):
            assert true_cost(script, past, final) <= len(final) + S


@pytest.mark.parametrize(("B", "S"), [(1, 0), (10, 0), (25, 0), (25, 2), (40, 4), (150, 0), (150, 20)])
def test_a_history_comes_close_to_the_optimum(B, S):
    *pasts, final = Writer(B + S).history(120, 8000)
    assert share(pasts, final, B, S) >= 0.997
    assert share(pasts, final, B, S, "fast") >= 0.9


@pytest.mark.parametrize(
    ("past", "final", "cost"),
    [
        ("ab" * 35000, "ba" * 35000, 26),
        ("'v'," * 3000, "'v'," * 3001, 29),
        ("'v'," * 3000, "'v'," * 1500 + "'w'," + "'v'," * 1500, 29),
        ("'v'," * 30000, "'v'," * 30001, 29),
        ("'v'," * 30000, "'v'," * 11111 + "'w'," + "'v'," * 18889, 29),
        ("'v'," * 30000, "'w'," + "'v'," * 30000, 29),
        ("the cat " * 40, "The cat " + "the cat " * 39, 26),
        ("the cat " * 40000, "The cat " + "the cat " * 39999, 26),
        ("a" * 100000, "a" * 100007, 32),
    ],
    ids=range(9),
)
def test_repetitive_text_gets_the_optimum(past, final, cost):
    script = bdiff.diff(past, final)
    assert true_cost(script, past, final) == cost
    assert len(script.blocks) == 1


@pytest.mark.parametrize("repeats", [35_000, 350_000])
def test_repetitive_text_takes_linear_work(repeats):
    assert cells_spent("ab" * repeats, "ba" * repeats) < 100 * repeats


def test_unrelated_text_stays_within_the_budget():
    past, final = Writer(1).prose(150_000), Writer(2).prose(150_000)
    effort = EFFORTS["default"]
    assert cells_spent(past, final) < 1.25 * (effort.opening_cells + effort.cells_per_symbol * len(past))


def test_offsets_count_code_points():
    assert str(bdiff.diff("😀 ab", "😀 a", B=1)) == "0-2 MMM"
    assert str(bdiff.diff("👈", "👌", B=1)) == "I"
    assert str(bdiff.diff("😀 ab".encode(), "😀 a".encode(), B=1)) == "0-5 MMMMMM"


def test_a_large_alphabet_costs_no_quality():
    def history(symbols):
        pick = random.Random(5)
        alphabet = [chr(0x4E00 + k) for k in range(symbols)]
        writer = Writer(5)
        writer.prose = lambda length: "".join(pick.choices(alphabet, k=length))
        return list(writer.history(40, 45_000))

    *wide_pasts, wide = history(5000)
    *narrow_pasts, narrow = history(50)
    assert len(set(wide)) > 4990
    assert abs(share(wide_pasts, wide) - share(narrow_pasts, narrow)) <= 0.001


def test_empty_and_short_versions():
    assert str(bdiff.diff("", "abc")) == "III"
    assert str(bdiff.diff("abc", "")) == ""
    assert bdiff.diff("abc", "", S=3).cost == 0
    assert str(bdiff.diff("short", "short")) == "IIIII"


def test_a_revert_reuses_its_answer_until_the_cache_is_full(monkeypatch):
    first, second, final = Writer(4).history(3, 3000)
    one = Solver(Problem(final, 25, 0, "default"))
    script = one.solve(first)
    one.solve(second)
    assert one.solve(first) is script
    monkeypatch.setattr(solver, "REVERT_CACHE_BYTES", 1)
    one.solve("")
    assert one.solve(first) is not script


def test_equal_digests_do_not_make_a_script_invalid(monkeypatch):
    monkeypatch.setattr(solver.xxhash, "xxh3_128_digest", lambda data: b"")
    *pasts, final = Writer(4).history(30, 3000)
    assert share(pasts, final) > 0.5
