"""The one line diff and its rule for sliding, against plain versions and against git."""

import random
import re
import subprocess
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bdiff.report.text.line_diff import changed_line_ranges


def kept_lines(old, new):
    """As pairs of indexes."""
    pairs, i, j = [], 0, 0
    for gap in (*changed_line_ranges("".join(old), "".join(new)), (len(old), 0, len(new), 0)):
        pairs += zip(range(i, gap[0]), range(j, gap[2]), strict=True)
        i, j = gap[1], gap[3]
    assert all(old[i] == new[j] for i, j in pairs)
    return pairs


def most_in_order(old, new):
    @cache
    def best(i, j):
        if i == len(old) or j == len(new):
            return 0
        return 1 + best(i + 1, j + 1) if old[i] == new[j] else max(best(i + 1, j), best(i, j + 1))

    return best(0, 0)


common_lines = st.lists(st.sampled_from(["a\n", "b\n", "}\n", "\n", "  a\n"]), max_size=12)


@given(common_lines, common_lines)
def test_where_no_line_is_unique_the_most_are_kept(old, new):
    assert len(kept_lines(old * 2, new)) == most_in_order(old * 2, new)


@pytest.mark.parametrize("size", [5, 60, 3000])
@pytest.mark.parametrize("kinds", [2, 30, 10_000])
def test_where_lines_only_went_or_only_came_all_others_are_kept(size, kinds):
    pick = random.Random(size + kinds)
    many = [f"{pick.randrange(kinds)}\n" for _ in range(size)]
    few = [line for line in many if pick.random() < 0.8]
    assert len(kept_lines(many, few)) == len(kept_lines(few, many)) == len(few)


def test_one_long_move_does_not_displace_many_short_runs():
    moved, runs = [f"moved {k}\n" for k in range(8)], [[f"run {k}\n", f"of {k}\n"] for k in range(20)]
    old = moved + [line for run in runs for line in run]
    new = [line for k, run in enumerate(runs) for line in (*run, f"new {k}\n")] + moved
    assert len(kept_lines(old, new)) == 40


SHAPES = [
    "/**\n * The {0}.\n */\n{0}() {{\n  return this;\n}}\n\n",
    "@cached\ndef {0}():\n    if lit:\n        {0}s += 1\n    return self\n\n\n",
    '\t{{\n\t\t"name": "{0}",\n\t\t"lit": true\n\t}},\n',
    "#ifdef LAMP\nint {0};\n#endif\n",
]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("place", range(4))
@pytest.mark.parametrize("order", [1, -1])
def test_a_hunk_slides_to_where_git_puts_it(tmp_path, shape, place, order):
    names = ["horn", "bell", "flag"]
    old, new = ("".join(map(shape.format, own)) for own in (names, [*names[:place], "siren", *names[place:]])[::order])
    (tmp_path / "old").write_text(old)
    (tmp_path / "new").write_text(new)
    command = ["git", "diff", "--no-index", "--no-ext-diff", "--no-color", "--indent-heuristic", "-U0", "old", "new"]
    patch = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False).stdout
    (header,) = re.findall(r"(?m)^@@ -(\d+),(\d+) \+(\d+),(\d+)", patch)
    start, count = map(int, header[2:] if order == 1 else header[:2])
    (gap,) = changed_line_ranges(old, new)
    assert (gap[2:] if order == 1 else gap[:2]) == (start - 1, start - 1 + count)
