"""The default search: valid whatever happens, close to the optimum, and within its budget."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bdiff
from bdiff.align import problem, solver, version_cache
from bdiff.align.effort import Effort, Plan, plan_for
from bdiff.align.improve import LONGEST_SWEEP
from bdiff.align.packed import pack_versions
from bdiff.align.problem import Problem
from bdiff.align.scan import MOST_PLACES
from bdiff.align.solver import Solver
from bdiff.native.target import CHECK_BOUNDS
from bench.generated import Writer
from tests.oracles import true_cost
from tests.strategies import block_costs, related_texts, run_costs


def optimal_cost(pasts, final, B, S):
    if CHECK_BOUNDS and len(pasts) * len(final) ** 2 > 10**10:
        pytest.skip("the search has run with its indices checked; the run without checks compares it with the optimum")
    return sum(script.cost for script in bdiff.diff_history(pasts, final, B, S, effort="exact"))


def share(pasts, final, B=25, S=0, effort="default"):
    scripts = bdiff.diff_history(pasts, final, B, S, effort=effort)
    cost = sum(true_cost(script, past, final) for script, past in zip(scripts, pasts, strict=True))
    best = optimal_cost(pasts, final, B, S)
    inserts_only = (len(final) + S) * len(pasts)
    assert cost >= best
    return (inserts_only - cost) / (inserts_only - best)


def cells_spent(past, final, effort="default"):
    one = Solver(Problem(final, 25, 0, effort))
    true_cost(one.solve(past), past, final)
    return one._workspace.budget.spent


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
        narrow = {
            "long_copy": 4 + B,
            "lead_block": B,
            "swept_places": pick.choice([0, 100]),
            "growth_columns": 7,
            "stake_thousandths": pick.choice([0, 1000]),
            "text_margin": pick.choice([2, 125]),
            "column_margin": 3,
            "source_margin": 2,
            "reach": 5,
        }
        effort = Effort(most_credit=cells, cells_per_symbol=cells // 1000, exact_cells=0, sudden_loss=30, **narrow)
        patch.setattr(problem, "plan_for", lambda *arguments: Plan(opening=effort, steady=effort))
        for script, past in zip(bdiff.diff_history(pasts, final, B, S), pasts, strict=True):
            assert true_cost(script, past, final) <= len(final) + S


@pytest.mark.parametrize(("B", "S"), [(1, 0), (10, 0), (25, 0), (25, 2), (40, 4), (150, 0), (150, 20)])
def test_a_history_comes_close_to_the_optimum(B, S):
    *pasts, final = Writer(B + S).history(120, 8000)
    assert share(pasts, final, B, S) >= 0.997
    assert share(pasts, final, B, S, "fast") >= 0.9


def table_history(seed):
    """Rows of a few patterns come and go, so each new row could serve many columns."""
    pick, writer = random.Random(seed), Writer(seed)
    patterns = ["|".join(writer.prose(pick.randrange(5, 25)) + "{}" for _ in range(5)) + "\n" for _ in range(12)]

    def row():
        return pick.choice(patterns).format(*(pick.randrange(10 ** pick.randint(1, 4)) for _ in range(5)))

    rows = [writer.prose(4000) + "\n", row()]
    for _ in range(60):
        for _ in range(pick.choice([1, 1, 8])):
            rows.insert(pick.randint(1, len(rows)), row())
        del rows[pick.randrange(1, len(rows))]
        yield "".join(rows)


def lock_file_history(seed):
    """Each entry has the same long line, so a copy of that could come from any of them."""
    pick = random.Random(seed)

    def entry(name):
        checksum = "".join(pick.choices("0123456789abcdef", k=64))
        rest = f'source = "registry+https://packages.example.org/rust/the-index-of-crates"\nchecksum = "{checksum}"'
        return f'[[package]]\nname = "{name}"\nversion = "0.{pick.randrange(20)}"\n{rest}\n\n'

    names = ["".join(pick.choices("abcdefgh", k=7)) for _ in range(60)]
    entries = {name: entry(name) for name in names}
    for _ in range(60):
        entries |= {name: entry(name) for name in pick.sample(names, 2)}
        yield "".join(entries.values())


def vandalised_history(seed):
    """Sections vanish for one version, and the page is pasted over many times."""
    pick = random.Random(seed)
    for text in Writer(seed).history(30, 12_000):
        start = pick.randrange(len(text) + 1)
        yield pick.choice([text, text[:start] + text[start + 900 :], text[start : start + 1500] * 12])
        yield text


@pytest.mark.parametrize("history", [table_history, lock_file_history, vandalised_history])
@pytest.mark.parametrize("S", [0, 2])
def test_hardly_a_script_is_poor_after_the_opening(history, S):
    *pasts, final = history(3)
    one = Solver(Problem(final, 25, S, "default"))
    one.start(1)
    costs, step = [true_cost(one.solve(past), past, final) for past in pasts], 10 if CHECK_BOUNDS else 1
    optima = [optimal_cost([past], final, 25, S) for past in pasts[::step]]
    excesses = sorted((cost - least - 25) / least for cost, least in zip(costs[::step], optima, strict=True))
    assert excesses[-2] <= 0.01
    assert excesses[-1] <= 0.03


def test_a_page_that_was_pasted_many_times_is_searched_once():
    page, final = Writer(1).prose(20_000), Writer(2).prose(20_000)
    assert cells_spent(page * 20, final) < 1.3 * cells_spent(page, final)
    assert bdiff.diff(page * 20, final).cost <= bdiff.diff(page, final).cost + 25


def test_a_long_version_gets_the_same_script_alone_as_with_others():
    text = Writer(8).prose(LONGEST_SWEEP + 50_000)
    pasts = [text[500_000:] + text[:499_000], text[500_000:] + "Something new. " + text[:499_500], text[:-9]]
    one = Solver(Problem(text, 25, 0, "fast"))
    singly = [one.solve(past) for past in pasts]
    (together,) = Solver(shared := Problem(text, 25, 0, "fast")).solve_all(pack_versions(pasts))
    assert singly == list(together.scripts(shared))
    assert [true_cost(script, past, text) for script, past in zip(singly, pasts, strict=True)][-1] == 25 + 9


@pytest.mark.parametrize(("B", "S"), [(10, 0), (30, 1), (25, 4)])
def test_the_best_effort_is_nearly_exact_also_after_its_opening(B, S):
    *pasts, final = Writer(B + S).history(40, 12_000)
    assert share(pasts[::8], final, B, S, "best") == 1
    one = Solver(Problem(final, B, S, "best"))
    one.start(1)
    gain = sum(len(final) + S - true_cost(one.solve(past), past, final) for past in pasts)
    assert gain >= 0.9995 * ((len(final) + S) * len(pasts) - optimal_cost(pasts, final, B, S))


@pytest.mark.parametrize("S", [0, 2, 4])
def test_a_block_is_found_in_any_slice_of_a_long_version(S):
    past = Writer(1).prose(2 * MOST_PLACES + 5000)
    starts = range(1000, len(past), 33_000)
    final = "".join("#".join(past[k : k + 11] for k in range(start, start + 330, 11)) for start in starts)
    assert bdiff.diff(past, final, 25, S).cost <= len(starts) * (25 + 29 + 2 * S * 30)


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


@pytest.mark.parametrize("length", [80_000, 700_000])
@pytest.mark.parametrize("period", [1, 2, 7, 100, 3000])
@pytest.mark.parametrize("S", [0, 2])
def test_periodic_text_that_is_rotated_or_doubled_gets_the_optimum(length, period, S):
    unit = ("#" + Writer(period).prose(period))[:period]
    past, turn = unit * (length // period), period // 3 + 1
    rotated = past[turn:] + past[:turn]
    assert true_cost(bdiff.diff(past, past * 2, S=S), past, past * 2) == 50 + S
    assert true_cost(bdiff.diff(past, rotated, S=S), past, rotated) == 25 + S + min(turn + S, 25) * (period > 1)


@pytest.mark.parametrize("repeats", [35_000, 350_000])
def test_repetitive_text_takes_linear_work(repeats):
    assert cells_spent("ab" * repeats, "ba" * repeats) < 100 * repeats


def test_unrelated_text_stays_within_the_budget():
    past, final = Writer(1).prose(400_000), Writer(2).prose(400_000)
    effort = plan_for("default", 25, 0).opening
    assert cells_spent(past, final) < 1.25 * (effort.most_credit + effort.cells_per_symbol * len(past))


def test_chance_matches_keep_the_work_linear():
    def cells_per_symbol(length):
        writer = Writer(1)
        final = writer.prose(length)
        return cells_spent(writer.prose(length), final, "fast") / length

    assert cells_per_symbol(500_000) < 1.5 * cells_per_symbol(50_000)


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


@pytest.mark.parametrize(("words", "solved"), [(1 << 20, 30), (4000, 31), (1, 0)])
def test_a_revert_reuses_its_answer_until_that_is_forgotten(monkeypatch, new_workspaces, words, solved):
    monkeypatch.setattr(version_cache, "REVERT_WORDS", words)
    writer = Writer(4)
    *pasts, final = (writer.prose(1000) for _ in range(31))
    one = Solver(Problem(final, 25, 0, "default"))
    for past in [*pasts, pasts[-2], pasts[0]]:
        true_cost(one.solve(past), past, final)
    assert one._workspace.cache.stored == solved


@pytest.mark.parametrize("S", [0, 2])
def test_the_later_versions_of_a_long_history_stay_close(S):
    *pasts, final = Writer(6).history(120, 30_000)
    one = Solver(Problem(final, 25, S, "default"))
    one.start(1)
    gain = sum(len(final) + S - true_cost(one.solve(past), past, final) for past in pasts)
    assert gain >= 0.99 * ((len(final) + S) * len(pasts) - optimal_cost(pasts, final, 25, S))


def test_scripts_do_not_depend_on_what_a_solver_did_before_it_started():
    *pasts, final = Writer(7).history(40, 6000)
    pasts[20] *= 4
    shared = Problem(final, 25, 0, "default")
    fresh, used = Solver(shared), Solver(shared)
    list(used.solve_all(pack_versions([pasts[20] * 2, *pasts[::-1]])))
    used.start(0)
    assert [fresh.solve(past) for past in pasts] == [
        script for solved in used.solve_all(pack_versions(pasts)) for script in solved.scripts(shared)
    ]


def test_scripts_do_not_depend_on_the_calls_that_used_a_workspace_before(request):
    histories = [
        (list(Writer(seed, letters).history(15, length)), B, S)
        for seed, (letters, length, B, S) in enumerate(
            [("abcdefgh", 9000, 25, 0), ("абвгд", 300, 3, 2), ("abc", 20_000, 40, 3), ("xyzab", 2000, 1, 0)]
        )
    ]

    def scripts():
        return [list(bdiff.diff_history(versions[:-1], versions[-1], B, S)) for versions, B, S in histories]

    reusing = scripts(), scripts()
    request.getfixturevalue("new_workspaces")
    assert reusing[0] == reusing[1] == scripts()


def test_equal_digests_do_not_make_a_script_invalid(monkeypatch):
    monkeypatch.setattr(solver.xxhash, "xxh3_64_intdigest", lambda data: 0)
    *pasts, final = Writer(4).history(30, 3000)
    assert share(pasts, final) > 0.5
