"""A move means that someone moved it."""

import pytest

from bdiff.report import as_text, view_of, view_of_change
from tests.cli.commands.changes import write
from tests.cli.running import bdiff, marks_in
from tests.report.render.test_colour import change_of

CHECK = "\tif !strings.Contains(found, expected_output) {\n"
FUNCTION = "def trim_wick(lamp):\n    lamp.wick.length -= SPENT_LENGTH\n    return lamp.wick\n"


def others(name, count):
    return "".join(f"{name}_{k} = inspect_{name}({k * 7919})\n" for k in range(count))


def moves_in(**files):
    return [move for file in view_of_change(change_of(**files)).files for hunk in file.hunks for move in hunk.moves]


def test_one_line_moves_only_nearby():
    near, far = others("lamp", 9), others("horn", 90)
    assert len(moves_in(**{"a.go": (CHECK + near, near + CHECK)})) == 1
    assert moves_in(**{"a.go": (CHECK + far, far + CHECK)}) == []
    assert moves_in(**{"a.go": (CHECK + near, near), "b.go": (far, far + CHECK)}) == []


@pytest.mark.parametrize("color", ["always", "never"])
def test_a_short_function_moves_between_files_that_gain_much(tmp_path, color):
    for name, text in {
        "old/a.py": others("a", 9) + FUNCTION,
        "old/b.py": others("b", 9),
        "new/a.py": others("c", 1600) + others("a", 9),
        "new/b.py": FUNCTION + others("b", 9) + others("d", 1600),
    }.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    assert "⟦move 1 from a.py:10⟧" in bdiff("show", "old", "new", "--color", color, cwd=tmp_path).stdout


@pytest.mark.parametrize(("context", "folded"), [(0, 600), (1, 598)])
def test_the_lines_that_a_move_passes_are_unchanged(context, folded):
    drawn = as_text(view_of(FUNCTION + others("lamp", 600), others("lamp", 600) + FUNCTION), context=context)
    assert f"┊ {folded} unchanged lines" in drawn


def test_a_move_in_a_patch_leaves_a_bracket_that_it_did_not_open(tmp_path):
    names, rest = '\t"time"\n\t"example.org/lighthouse/keeper"\n', others("lamp", 9)
    old = write(tmp_path / "old", {"a.go": f'import (\n\t"os"\n{names})\n{rest}', "b.go": "package b\n"})
    new = write(tmp_path / "new", {"a.go": f'import (\n\t"os"\n)\n{rest}', "b.go": f"package b\nimport (\n{names})\n"})
    drawn = bdiff("show", input=bdiff("show", "-u", old, new).stdout).stdout
    assert "⟦move 1 from a.go:3⟧" in drawn
    assert marks_in(drawn) == "{+import (+}{+)+}"


def test_lines_in_a_script_with_no_spaces_are_paired():
    assert marks_in(as_text(view_of_change(change_of(**{"a.po": ("น้ำดี\nx\n", "น้ำดู\nx\n")})))) == "[-ดี-]{+ดู+}"


def test_a_line_that_was_edited_in_place_did_not_move_to_its_new_twin():
    guard, between = "if self.method.lower() == 'get':\n", others("lamp", 9)
    final = f"if self.method.lower() in ('get', 'head'):\n{between}    {guard}"
    assert moves_in(**{"a.py": (guard + between, final)}) == []


def test_renumbered_cases_are_edits_and_no_reordering():
    bodies = others("lamp", 40).splitlines(True)
    past, final = ("".join(f"case {k}:\n  {body}" for k, body in enumerate(bodies, first)) for first in (0, 1))
    assert as_text(view_of(past, final)).startswith("40 lines edited\n")
