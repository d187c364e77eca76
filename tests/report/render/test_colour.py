"""What only the coloured view has: syntax colours, folded values, and files that are drawn one by one."""

import base64
import random
import re
from unittest import mock

import pytest

from bdiff.report import as_text, view_of_change
from bdiff.report.compare import whole_change as comparing
from bdiff.report.compare.related_files import related_files
from bdiff.report.compare.view import ComparisonOptions
from bdiff.report.render.layout.languages import lexer_for
from bdiff.report.render.layout.marked_lines import Line, MarkedText
from bdiff.report.render.layout.syntax import Syntax
from bdiff.report.text.lines import Lines
from bdiff.stream.change import Change, FileChange, Hunk
from bench.generated import Writer
from tests.cli.commands.changes import write
from tests.cli.running import SAMPLES, assert_refused, bdiff, marks_in, output_of, without_rules

COLOUR = re.compile("\x1b\\[[0-9;]*m")
PAIR = sorted((SAMPLES / "pairs" / "code-function-moved-and-edited").glob("*.py"), reverse=True)


def change_of(**files):
    return Change([FileChange(old and name, name, [Hunk(old or "", new)]) for name, (old, new) in files.items()])


def rows_of(name, old, new, **options):
    return COLOUR.sub("", as_text(view_of_change(change_of(**{name: (old, new)})), color=True, **options)).splitlines()


def classes_in(name, text, number, first=1):
    line = Line([MarkedText(text.splitlines()[number - first], "kept")])
    runs = Syntax([Lines(text, name, first)], 10_000).runs_in(line, number)
    return runs and {part.strip(): own for part, own in runs[0] if own and part.strip()}


@pytest.mark.parametrize(
    ("name", "text", "first", "expected"),
    [
        (
            "a.py",
            'x\r\nif "y": pass  # z\r\n',
            1,
            {"if": "keyword", '"y"': "string", "pass": "keyword", "# z": "comment"},
        ),
        ("a.h", "/* a\nif b */\n", 1, {"if b */": "comment"}),
        ("run", "#!/usr/bin/env python3\nreturn 1\n", 1, {"return": "keyword", "1": "constant"}),
        ("notes.txt", "x\nif 1\n", 1, None),
        ("a.c", " * a\n * if b\n */\n", 90, {"* if b": "comment"}),
        ("a.py", '    the end."""\n    return\n    """\n', 90, {"return": "keyword"}),
        ("a.py", 'def f():\n    """\n    if\n    """\n', 89, {"if": "comment"}),
    ],
)
def test_the_syntax_of_a_line(name, text, first, expected):
    assert classes_in(name, text, {1: 2, 89: 91, 90: 91}[first], first) == expected


def test_themes_change_the_colours_and_not_the_text():
    def drawn(*flags, **variables):
        return bdiff("show", *PAIR, "--color", "always", *flags, env=variables).stdout

    each = [
        drawn(),
        drawn("--no-syntax"),
        drawn("--theme", "light"),
        drawn("--theme", "monokai"),
        drawn(COLORTERM="truecolor"),
    ]
    assert len(set(each)) == len(each)
    assert len({COLOUR.sub("", one) for one in each}) == 1
    assert (
        drawn(BDIFF_THEME="light")
        == drawn(COLORFGBG="0;15")
        == drawn("--theme", "light", BDIFF_THEME="dark")
        == each[2]
    )
    assert_refused(bdiff("show", *PAIR, "--theme", "sepia"), "there is no theme 'sepia'")


@pytest.mark.parametrize("side_by_side", [False, True])
def test_a_changed_picture_is_not_spelled_out(side_by_side):
    pictures = [base64.b64encode(random.Random(k).randbytes(30_000 + 3 * k)).decode() for k in (0, 1)]
    old, new = (f'{{\n "count": {k},\n "image/png": "{pictures[k]}"\n}}\n' for k in (0, 1))
    rows = rows_of("plot.ipynb", old, new, side_by_side=side_by_side)
    assert sum(map(len, rows)) < 1000
    assert side_by_side or rows[-2] == '3 3 ~│  "image/png": "⟦encoded value changed: 40,000 → 40,004 characters⟧… "'
    assert len(as_text(view_of_change(change_of(plot=(old, new))))) < 1000


def test_a_long_edit_of_a_minified_file_is_cut():
    script = "".join(f"function f{k}(a){{return a+{k}}}" for k in range(200))
    assert re.search(r"\+│ function f0.{150,200}⟦5,\d{3} more inserted⟧…$", rows_of("a.js", None, script)[-1])


def test_a_deleted_lock_file_is_one_row():
    change = Change([FileChange("Cargo.lock", None, [Hunk("".join(f"part = {k}\n" for k in range(50)), "")])])
    rows = COLOUR.sub("", as_text(view_of_change(change), color=True)).splitlines()
    assert [row.strip(" ┄") for row in rows if "│" in row or "┊" in row] == ["┊ 50 deleted lines"]
    assert as_text(view_of_change(change)).splitlines() == rows


def test_a_new_file_deletes_nothing():
    text = "".join(f"lamp_{k} = light(wick, {k}, 'paraffin')\n" for k in range(9))
    view = view_of_change(change_of(a=(text, ""), b=(None, text.replace(", 4,", ","))))
    assert "\nb\nnew file\n1 line edited, 9 moved in\n" in without_rules(as_text(view))


def test_past_its_budget_a_file_gets_a_line_diff_that_says_so(tmp_path):
    def sequence(seed):
        return "".join("".join(random.Random(seed + k).choices("ACGT", k=12)) + "\n" for k in range(30_000))

    old, new = (write(tmp_path / str(k), {"genes": sequence(k) + "end\n", "note": f"it is {k}\n"}) for k in (0, 90_000))
    output = bdiff("show", old, new).stdout
    assert output.count("so this is a line diff") == 1
    assert 29_900 < output.count(" -│ ") == output.count(" +│ ") <= 30_001
    assert output.count("it is {+90000+}") == 1


def test_a_large_change_is_compared_a_few_files_at_a_time():
    texts = [Writer(k).prose(15_000) + "\n" for k in range(5)]
    moved = Writer(9).prose(600) + "\n"
    change = change_of(
        a=(None, texts[0]), b=(moved + texts[1], texts[1]), c=(texts[2], texts[3]), d=(None, texts[4] + moved)
    )
    assert sorted(related_files(change.files)) == [[0], [1, 3], [2]]
    with mock.patch.object(comparing, "compare_pairs", wraps=comparing.compare_pairs) as compare:
        views = comparing.file_views(change, ComparisonOptions())
        assert (next(views).file.new, compare.call_count) == ("a", 1)
        assert len(next(views).hunks[0].departures) == 1
    rows = COLOUR.sub("", as_text(view_of_change(change), color=True)).splitlines()
    assert rows[:3] == ["4 files changed", "  a  new file", "  b"]
    assert re.match(r"  ⟦move 1⟧ b:1 → d:", rows[-1])


def test_text_moves_from_its_own_file_before_it_does_from_a_twin():
    moved, rest = "start_compressor(horn, FULL_PRESSURE, gallery)\n", "".join(f"light(lamp_{k})\n" for k in range(20))
    view = view_of_change(change_of(**dict.fromkeys(["a.py", "b.py", "c.py", "d.py"], (moved + rest, rest + moved))))
    assert [(len(hunk.moves), hunk.sources) for file in view.files for hunk in file.hunks] == [(1, {})] * 4


def test_a_fold_names_only_a_definition_that_is_still_open():
    text = "class Lamp {\n  public Lamp() {\n  }\n  void light() {\n" + "    wait();\n" * 9 + "    burn(%d);\n  }\n}\n"
    assert any("lines · class Lamp {" in row for row in rows_of("Lamp.java", text % 1, text % 2))


@pytest.mark.parametrize(("after", "is_said"), [("burn(wick)", True), ("burn(oil)", False)])
def test_a_rewrap_is_labelled_only_if_no_edit_stands_beside_it(after, is_said):
    rows = rows_of("a.py", "light(lamp,\n      lens)\nburn(wick)\n", f"light(lamp, lens)\n{after}\n")
    assert any("only line breaks changed" in row for row in rows) == is_said


@pytest.mark.parametrize(
    ("name", "text", "language"),
    [
        ("a.pl", "my $lamp = shift;", "Perl"),
        ("a.pl", "lit(X) :- lamp(X).", "Prolog"),
        ("a.pm", "sub light { 1 }", "Perl"),
        ("a.v", "always @(posedge clk) q <= d;", "verilog"),
        ("a.v", "Theorem lit : True.", "coq"),
        ("a.gd", "func _ready():", "GDScript"),
        ("a.m", "x = [1 2 3]; % the wicks", "Matlab"),
        ("a.m", "- (void)light { [self trim]; }", "Objective-C"),
        ("a.h", "int light(void);", "C"),
    ],
)
def test_the_text_says_which_language_an_ending_means(name, text, language):
    assert language.lower() in lexer_for([Lines(text, name, 40)], None).aliases


def test_colours_give_way_where_a_lexer_would_take_quadratic_time():
    lines = Lines("x = 1; /* open\n" * 10_000, "a.js")
    syntax = Syntax([lines], 1_000_000)
    assert (syntax.runs_in(Line([MarkedText(lines.texts[0], "kept")]), 1), syntax.has_more) == (None, False)


@pytest.mark.parametrize(
    ("past", "final", "marks"),
    [
        ("a = 1\n", "a = 1\nb = 2 \t\n", "{+b = 2+}{+·→\t+}"),
        ("a = 1  \n", "a = 1\n", "[-··-]"),
        ("all:\n\tcc a.c\n", "all:\n    cc a.c\n", "[-→\t-]{+····+}"),
        ("all:\n\tcc a.c\n", "all:\n    cc b.c\n", "[-a-]{+····+}{+b+}"),
        ("if a:\n  b()\n", "if a:\n    b()\n", "{+  +}"),
    ],
)
def test_blanks_that_nobody_would_see_are_drawn_as_signs(tmp_path, past, final, marks):
    files = write(tmp_path, {"old.mk": past, "new.mk": final})
    drawn = output_of("show", files / "old.mk", files / "new.mk", input="")
    assert marks_in(drawn) == marks
    assert ("tabs became spaces on line 2" in drawn) == ("\t" in past)
    coloured = output_of("show", files / "old.mk", files / "new.mk", "--color=always", input="")
    assert coloured.count("·") == marks.count("·")
