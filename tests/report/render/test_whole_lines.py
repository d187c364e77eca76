"""The layout `lines`: each row is a line of a version, and no edit is hidden."""

import re
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bdiff import BadInputError
from bdiff.report import as_html, as_text, view_of
from bdiff.report.compare.hunks import compare_pairs
from bdiff.report.compare.view import ComparisonOptions
from bdiff.report.render.layout.options import Layout
from bdiff.report.render.layout.rows import Fold, laid_out
from bdiff.report.text.kinds import kind_of
from bdiff.report.text.lines import Lines, with_lf
from tests.cli.running import SAMPLES, bdiff
from tests.report.edited import pairs
from tests.samples import FOLDERS, versions_in

CODE = "for (int k = 1; k < count; k++) {\n", "for (int k = 0; k < count; ++k) {\n"


def rows(past, final, **how):
    return as_text(view_of(past, final, **how), layout="lines").splitlines()[1:]


def uncoloured(text):
    return re.sub(r"\x1b\[[0-9;]*m", "", text)


def text_of(line):
    return "".join(piece.text for piece in line.pieces)


def check_rows(past, final, **how):
    (view,) = compare_pairs([(Lines(past), Lines(final))], ComparisonOptions(**how))
    parts = laid_out(view, Layout(folds_open=True, edits="lines"))
    lines = [line for part in parts for (line,) in (part.rows if isinstance(part, Fold) else [part])]
    unfolded = [part[0] for part in parts if not isinstance(part, Fold)]
    old, new = (with_lf(text).removesuffix("\n").split("\n") if text else [] for text in (past, final))
    assert [(line.final_number, text_of(line)) for line in lines if line.final_number] == list(enumerate(new, 1))
    for line in (line for line in lines if not line.final_number and line.sign != " "):
        assert (line.sign in "-<", text_of(line)) == (True, old[line.past_number - 1])
    assert not any((one.sign, other.sign) == ("+", "-") for one, other in pairwise(lines))
    for span in view.spans:
        if span.kind in ("deleted", "inserted") and not span.ignored:
            side, start, end, number = (
                (view.past_lines, span.past_start, span.past_end, "past_number")
                if span.kind == "deleted"
                else (view.final_lines, span.final_start, span.final_end, "final_number")
            )
            edited = {k for k, text in enumerate(side.split(start, end), side.number_at(start)) if text.strip()}
            assert edited <= {getattr(line, number) for line in unfolded if line.sign not in " <"}


@pytest.mark.slow
@settings(max_examples=400)
@given(pairs, st.booleans(), st.booleans())
def test_each_row_is_a_line_and_each_edit_is_shown(pair, ignore_space, ignore_case):
    check_rows(*pair, ignore_space=ignore_space, ignore_case=ignore_case)


@pytest.mark.parametrize("name", FOLDERS)
def test_so_it_is_in_the_samples(name):
    for past, final in pairwise(file.read_bytes().decode() for file in versions_in(FOLDERS[name])):
        check_rows(past, final)


def test_an_edited_line_has_two_rows():
    assert rows(*CODE) == [
        "1   -│ for (int k = [-1-]; k < count; [-k-]++) {",
        "  1 +│ for (int k = {+0+}; k < count; ++{+k+}) {",
    ]


def test_a_dedented_line_is_drawn_where_it_stands():
    past = "if orders:\n    save(orders)\n    notify(orders)\n"
    assert rows(past, past.replace("    notify", "notify"))[2:] == [
        "3   -│ [-    -]notify(orders)",
        "  3 +│ notify(orders)",
    ]


def test_many_reindented_lines_have_a_row_each():
    body = [f"call_{name}(orders)\n" for name in "abcd"]
    assert rows("".join(body), "if orders:\n" + "".join("    " + line for line in body)) == [
        "  1 +│ {+if orders:+}",
        "     │ ⟦4 lines reindented, 4 to the right⟧",
        *(f"{k} {k + 1} ~│ {{+    +}}{line[:-1]}" for k, line in enumerate(body, 1)),
    ]


def test_a_line_that_became_three():
    drawn = rows("if (same_shape(l, r)) {\n", "int same = same_shape(l, r);\nrelease(r);\nif (same) {\n")
    assert [row[4] for row in drawn] == list("-+++")


def test_a_rewrapped_comment_has_only_its_new_words_marked():
    past = "// The lamp is lit at dusk by the keeper, and\n// is put out at dawn by the same keeper who\n// lit it.\n"
    final = "// The great brass lamp is lit at dusk by the\n// keeper, and is put out at dawn by the same\n"
    drawn = "\n".join(rows(past, final + "// keeper who lit it.\n"))
    assert re.findall(r"\[-.*?-\]|\{\+.*?\+\}", drawn) == ["{+great brass +}"]


def test_the_last_line_goes_without_touching_the_one_before():
    assert rows("one\ntwo\nthree", "one\ntwo") == ["1 1  │ one", "2 2  │ two", "3   -│ [-three-]"]


def test_a_lost_line_end_is_named():
    assert rows("one\n", "one") == ["1   -│ one", "  1 +│ one", "     │ ⟦no line end⟧"]


def test_an_edited_line_in_a_move_has_both_rows_where_it_arrives():
    result = bdiff("show", SAMPLES / "old", SAMPLES / "new", "--layout", "lines").stdout.splitlines()
    at = result.index("     │ ⟦move 1 from night.md:5⟧")
    assert result[at + 1 : at + 3] == [
        "5   -│ Wind the clockwork every [-two-] hours, or the lens will stop.",
        "  3 >│ Wind the clockwork every {+three+} hours, or the lens will stop.",
    ]


def test_a_line_that_a_move_dropped_is_not_drawn_as_moved():
    body = [f"lamp_{k} = light(wick_{k}, oil_{k}, {k})\n" for k in range(12)]
    staying = "".join(f"horn_{k}.sound(after={k}, until=dawn)\n" for k in range(30))
    drawn = rows("".join([*body[:6], "ring(bell)\n", *body[6:]]) + staying, staying + "".join(body))
    assert [row.split("│")[0].split() for row in drawn if "ring(bell)" in row] == [["7", "-"]] * 2


def test_a_minified_line_is_cut_to_its_edit():
    past = "".join(f"f{k}(a,b);" for k in range(999))
    drawn = rows(past + "\n", past.replace("f500(", "g(") + "\n")
    assert [len(row) < 500 for row in drawn] == [True, True]
    assert "{+g+}" in drawn[1]


@pytest.mark.parametrize(
    ("name", "flags", "signs"),
    [
        ("f.c", ["--color=always"], "-+"),
        ("f", ["--color=always"], "-+"),
        ("f.md", ["--color=always"], "~"),
        ("f.c", [], "-+"),
        ("f.c", ["--color=always", "--layout=words"], "~"),
        ("f.md", ["--layout=lines"], "-+"),
    ],
)
def test_auto_is_lines_for_code(tmp_path, name, flags, signs):
    for side, text in zip("ab", CODE, strict=True):
        (tmp_path / f"{side}{name}").write_text(text)
    drawn = uncoloured(bdiff("show", f"a{name}", f"b{name}", *flags, cwd=tmp_path).stdout)
    assert "".join(re.findall("(.)│", drawn)) == signs


def test_a_page_has_two_rows_for_code():
    assert as_html(view_of(*CODE)).count('class="row"') == 2
    assert as_html(view_of(*CODE), layout="words").count('class="row"') == 1
    with pytest.raises(BadInputError, match="layout must be"):
        as_html(view_of(*CODE), layout="rows")


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("history.jsonl", "The lamp is lit at dusk.\n", True),
        (None, "== Phare ==\nLe phare élevé éclaire la côte.\n", True),
        ("灯塔", "灯塔建在港口外面的岩石上。\n", True),
        ("requirements.txt", "numpy==2.1\nrich>=13\n", False),
        ("en.json", '{\n  "hint": "Light the lamp before the sun sets"\n}\n', False),
        ("Makefile", "# Build all of it\nall: lamp.o wick.o\n\t$(CC) -o $@ $^\n", False),
        ("lamp.PY", "# The lamp is lit at dusk.\n", False),
        ("notes.md", "x = 1\n", True),
    ],
)
def test_what_is_prose(name, text, expected):
    assert (kind_of([Lines(text, name)]) == "prose") is expected


def test_blanks_that_a_long_move_loses_are_not_folded_away():
    moved = [f"    check_{name}(harbour, tide_of_{name}, {k})\n" for k, name in enumerate("abcdefghijklmnopqrstuvwx")]
    others = "".join(f"total_{k} = {k * 7919} + count_vessels_at_anchor({k})\n" for k in range(60))
    edited = [*moved[:8], moved[8].lstrip(), *moved[9:16], moved[16].replace(", ", ",", 1), *moved[17:]]
    drawn = as_text(view_of("".join(moved) + others, others + "".join(edited)), layout="lines", context=0).splitlines()
    assert "   69 >│ check_i(harbour, tide_of_i, 8)" in drawn
    assert "17    -│     check_q(harbour,[- -]tide_of_q, 16)" in drawn
