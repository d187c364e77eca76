"""Changes on which a diff is easily worse than a plain line diff."""

import json
import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bdiff.report import view_of
from bench.changes import sorted_table, two_logs
from bench.generated import Writer
from tests.report.compare.test_view import FOX, RAIN, TIDE, assert_sound, edits, marked
from tests.report.edited import pairs
from tests.report.render.test_rows import drawn


@pytest.mark.parametrize(
    ("lines", "seed"), [(20, 0), (900, 1), *((1500, seed) for seed in range(6)), (13_500, 0), (13_500, 1)]
)
def test_two_logs_differ_only_in_their_clocks(lines, seed):
    past, final = two_logs(lines, seed)
    clocks = zip(*(re.findall(r"(?m)^\S+", text) for text in (past, final)), strict=True)
    view = view_of(past, final)
    assert view.moves == []
    assert edits(view) == [edit for old, new in clocks if old != new for edit in (("deleted", old), ("inserted", new))]


@pytest.mark.parametrize("lines", [3, 300])
def test_ids_are_marked_one_by_one(lines):
    pick = random.Random(lines)
    old, new = ([f"{pick.getrandbits(32):08x}" for _ in range(2 * lines)] for _ in range(2))
    past, final = (
        "".join(f"{ids[2 * k]} [{ids[2 * k + 1]}] job {k} done\n" for k in range(lines)) for ids in (old, new)
    )
    assert edits(view_of(past, final)) == [
        edit for a, b in zip(old, new, strict=True) for edit in (("deleted", a), ("inserted", b))
    ]


@pytest.mark.parametrize("count", [2, 100, 5000])
def test_indenting_json_inserts_only_white_space(count):
    records = [{"id": k, "name": f"lamp {k % 9}", "tags": ["a", "b"], "lit": k % 3 == 0} for k in range(count)]
    for separators in (",", ":"), (", ", ": "):
        view = view_of(json.dumps(records, separators=separators), json.dumps(records, indent=2))
        assert view.moves == []
        assert all(text.isspace() for _, text in edits(view))
        assert separators[0] == ", " or {kind for kind, _ in edits(view)} == {"inserted"}


def test_deleted_lines_are_only_deletions():
    past, final = '"tags": [\n  "x"\n],\n"north": {\n},\n"south": 1\n', '"tags": [\n],\n"south": 1\n'
    assert edits(view_of(past, final)) == [("deleted", '  "x"\n'), ("deleted", '"north": {\n},\n')]


@pytest.mark.parametrize("seed", range(150))
def test_lines_that_only_go_or_only_come_are_one_kind_of_edit(seed):
    pick = random.Random(seed)
    stock = pick.sample(
        ["", "}", "  }", "],", "  x", "x", "else:", "    return x", FOX, RAIN, f"  {FOX}", "a b", "a"],
        pick.randint(2, 13),
    )
    lines = [f"{line}\n" for line in pick.choices(stock, k=pick.choice([4, 12, 60, 60, 1600]))]
    share = pick.random()
    more, fewer = "".join(lines), "".join(line for line in lines if pick.random() < share)
    assert {span.kind for span in view_of(more, fewer).spans} <= {"kept", "deleted"}
    assert {span.kind for span in view_of(fewer, more).spans} <= {"kept", "inserted", "copied"}
    assert all(span.kind != "deleted" for span in view_of(fewer, more).spans)


@pytest.mark.parametrize(
    "others", ["a = 1\nb = 2\nc = 3\nd = 4\n", "name = input()\nprint(name)\nlog.info('start')\nflush(all_streams)\n"]
)
@pytest.mark.parametrize(
    "loop", ["for x in xs:\n    total += x\n", "for item in items:\n    total += item.price * item.quantity\n"]
)
def test_indented_lines_move_together(others, loop):
    block = f"total = 0\n{loop}"
    view = view_of(block + others, others + "if ready:\n" + "".join(f"    {line}" for line in block.splitlines(True)))
    (move,) = view.moves
    assert view.past[move.past_start : move.past_end] == block
    assert [(kind, text.strip()) for kind, text in edits(view) if text.strip()] == [("inserted", "if ready:")]
    assert {kind for kind, _ in edits(view)} == {"inserted"}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("6.2.4", "7.0.0"),
        ("6.2.4", "6.2.5"),
        ("2024-01-02T03:04:05", "2024-01-02T03:09:05"),
        ("123e4567-e89b-12d3-a456-426614174000", "123e4567-e89b-12d3-a456-9f6614174000"),
        *(
            (f"{random.Random(k).getrandbits(256):064x}", f"{random.Random(-k - 9).getrandbits(256):064x}")
            for k in range(5)
        ),
    ],
)
def test_numbers_and_digests_change_as_wholes(old, new):
    assert marked(f'version = "{old}"', f'version = "{new}"') == f'version = "[-{old}-]{{+{new}+}}"'


@pytest.mark.slow
@pytest.mark.parametrize("side_by_side", [False, True])
@pytest.mark.parametrize("rows", [40, 20_000])
def test_a_sorted_table_is_one_reordering_with_its_edits(rows, side_by_side):
    past, final = sorted_table(rows)
    lines = final.splitlines(True)
    lines[20] = (edited := lines[20])[:-2] + "X\n"
    gone = lines.pop(30)
    view = view_of(past, final := "".join(lines))
    assert_sound(view)
    assert sorted(edits(view)) == sorted([("deleted", edited[-2]), ("inserted", "X"), ("deleted", gone)])
    shown = drawn(past, final, 140, side_by_side=side_by_side)
    assert len(shown) < 60
    assert re.fullmatch(r"1 line removed, 1 edited, [\d,]+ reordered", shown[0])
    for part in ("lines reordered⟧", "{+X+}", f"[-{gone[:-1]}-]"):
        assert part in "".join(shown)
    assert "⟦move" not in "".join(shown)


def test_a_move_must_save_what_it_costs():
    pair = f"x = short(1)\n{FOX}\n{RAIN}\n", f"{FOX}\n{RAIN}\nx = short(1)\n"
    assert (len(view_of(*pair).moves), len(view_of(*pair, B=10).moves)) == (0, 1)


def test_a_passage_with_a_rewritten_middle_is_one_move():
    rest, (old, new) = Writer(1).prose(900) + "\n", (Writer(seed).prose(100) for seed in (2, 3))
    view = view_of(f"/*\n{FOX}\n{old}\n{RAIN}\n{rest}", f"{rest}/*\n{FOX}\n{new}\n{RAIN}\n")
    (move,) = view.moves
    assert view.past[move.past_start : move.past_end] == f"/*\n{FOX}\n{old}\n{RAIN}\n"


def test_part_of_a_url_does_not_move_between_similar_lines():
    pick = random.Random(1)

    def wheels(platforms):
        return "".join(
            f'{{ url = "https://example.org/{pick.getrandbits(240):x}/lamp-cp38-abi3-{platform}.whl", '
            f'hash = "{pick.getrandbits(256):x}" }},\n'
            for platform in platforms
        )

    long = "manylinux2014_aarch64.manylinux_2_17_aarch64"
    assert view_of(wheels(["win32", "macosx", long]), wheels([long, "musllinux", "freebsd"])).moves == []


def test_a_bracket_that_a_line_diff_keeps_is_kept():
    assert marked(f"{FOX}\n}}\n{RAIN}\n", f"{TIDE}\n}}\n{TIDE.upper()}\n").count("+}}\n[-") == 1


def test_an_empty_line_is_not_an_edit_of_a_deleted_one():
    assert drawn("a\nsome words\nb\n", "a\n\nb\n")[2:4] == ["2   -│ [-some words-]", "  2 +│"]


def test_letter_case_can_be_ignored():
    assert marked("One RED Straße", "one red STRAßE too", ignore_case=True) == "one red STRAßE{+ too+}"
    assert not view_of("Été", "éTÉ", ignore_case=True).differs
    assert len(view_of(f"{FOX}\n{RAIN}\n{TIDE}\n", f"{RAIN}\n{TIDE}\n{FOX.upper()}\n", ignore_case=True).moves) == 1


@pytest.mark.slow
@settings(max_examples=200)
@given(pairs, st.booleans(), st.randoms(use_true_random=False))
def test_both_versions_are_rebuilt_when_case_is_ignored(pair, ignore_space, pick):
    final = (
        re.sub("[a-z]+", lambda word: word[0].upper() if pick.random() < 0.2 else word[0], pair[1][:600])
        + pair[1][600:]
    )
    assert_sound(view_of(pair[0], final, ignore_space=ignore_space, ignore_case=True))


@pytest.mark.parametrize("seed", range(100))
def test_both_versions_are_rebuilt_from_shuffled_and_edited_lines(seed):
    pick = random.Random(seed)
    past = [
        f"row {pick.randrange(pick.choice([9, 999]))} {'x' * pick.randrange(30)}\n" * (pick.random() < 0.9) or "\n"
        for _ in range(90)
    ]
    final = list(past)
    for _ in range(pick.randint(1, 3)):
        start = pick.randrange(90)
        part = final[start : start + pick.choice([5, 20, 90])]
        final[start : start + len(part)] = pick.sample(part, len(part))
    final = [pick.choice([line] * 30 + ["", f"new {line}", f"{FOX}\n"]) for line in final]
    texts = "".join(past), "".join(final).replace("\n", pick.choice(["\n", "\n", "\r\n"]))[: pick.choice([None, -2])]
    assert_sound(view_of(*texts))
    shown = "".join(drawn(*texts, context=100))
    assert all(text.strip().splitlines()[0] in shown for _, text in edits(view_of(*texts)) if text.strip())
    assert drawn(*texts, side_by_side=True)
