import os
import random
import subprocess
import textwrap

import pytest

from tests.cli.commands.changes import BELL, HORN, LAMP, TRIM, write
from tests.cli.running import assert_refused, bdiff, marks_in, objects_of, output_of, without_rules
from tests.report.compare.test_view import FOX, RAIN, TIDE

STATEMENTS = ["x = 1", "return x", "return None", "lamp.trim(wick, {})", "total += price_of(item_{})", "pass"]


def shown(tmp_path, old, new, *flags):
    folders = write(tmp_path / "old", old), write(tmp_path / "new", new)
    result = bdiff("show", *folders, "--ignore-moves", "--exit-code", *flags)
    assert result.stderr == ""
    return result.returncode, without_rules(result.stdout)


def function(pick, number, is_python):
    lines = [pick.choice(STATEMENTS).format(pick.randrange(4)) for _ in range(pick.randint(2, 7))]
    if len(lines) > 2 and pick.random() < 0.5:
        lines[:2] = (
            ["if ready:", f"    {lines[0]}", f"    {lines[1]}"] if is_python else ["if (x) {", f"    {lines[0]}", "}"]
        )
    body = textwrap.indent("\n".join(lines), "    ")
    return (
        f"{'@cache' + chr(10) if pick.random() < 0.2 else ''}def f{number}(x):\n{body}\n"
        if is_python
        else f"int f{number}()\n{{\n{body}\n}}\n"
    )


def moved_functions(seed):
    """Files before and after. One may be new, or be left with nothing and go."""
    pick, is_python = random.Random(seed), seed % 3 > 0
    names = [f"{name}.{'py' if is_python else 'c'}" for name in "abc"]
    old = {
        name: [function(pick, 10 * k + n, is_python) for n in range(pick.randint(2, 6))]
        for k, name in enumerate(names[:2])
    }
    new = {name: list(old.get(name, ())) for name in names}
    while {name: own for name, own in new.items() if own} == old:
        for _ in range(pick.randint(1, 4)):
            source, target = new[pick.choice([name for name in names if new[name]])], new[pick.choice(names)]
            target.insert(pick.randint(0, len(target)), source.pop(pick.randrange(len(source))))
    return ({name: "\n\n".join(own) for name, own in files.items() if own} for files in (old, new))


@pytest.mark.parametrize("seed", range(int(os.environ.get("BDIFF_TEST_SEEDS", 40))))
def test_whole_functions_only_moved_unless_a_letter_changed(tmp_path, seed):
    old, new = moved_functions(seed)
    code, drawn = shown(tmp_path, old, new)
    assert (code, "only moved" in drawn, "│" in drawn, "same" in drawn) == (0, True, False, False)
    pick = random.Random(seed)
    text = new[name := pick.choice(sorted(new))]
    at = pick.choice([at for at, letter in enumerate(text) if letter.isalnum()])
    code, drawn = shown(tmp_path, old, new | {name: f"{text[:at]}Q{text[at + 1 :]}"})
    assert (code, "Q" in drawn) == (1, True)
    if "    if ready:\n" in text:
        before, _, after = text.partition("    if ready:\n")
        first, second, rest = after.split("\n", 2)
        left = f"{before}    if ready:\n{first}\n{second[4:]}\n{rest}"
        assert shown(tmp_path, old, new | {name: left})[0] == 1


CHECK = "        check_the_lens(lamp, twice=True)\n"
TWO_BLOCKS = "def f():\n    if {}:\n        a()\n{}    b()\n    if {}:\n        c()\n{}".format
METHODS = [textwrap.indent(text, "    ") for text in (TRIM, HORN + "\n", BELL)]
CHANGES = {
    "a copy": (LAMP + TRIM, TRIM + LAMP + TRIM),
    "into another block": (TWO_BLOCKS("x", CHECK, "y", ""), TWO_BLOCKS("x", "", "y", CHECK)),
    "into a block that opens alike": (TWO_BLOCKS("x", CHECK, "x", ""), TWO_BLOCKS("x", "", "x", CHECK)),
    "into a class": (TRIM + "class A:\n" + METHODS[2], "class A:\n" + METHODS[2] + METHODS[0]),
    "into another class": (
        "class A:\n{}{}class B:\n{}".format(*METHODS),
        "class A:\n{1}class B:\n{2}{0}".format(*METHODS),
    ),
    "a decorator": (f"@cache\n{TRIM}{HORN}", f"{TRIM}@cache\n{HORN}"),
    "an else": ("if a:\n  b\nelse:\n  c\nif d:\n  e\n", "if a:\n  b\nif d:\n  e\nelse:\n  c\n"),
    "out of a condition": (f"#if A\nint a;\n{TRIM}int b;\n#endif\n", f"#if A\nint a;\nint b;\n#endif\n{TRIM}"),
    "out of a namespace": ("namespace n {\nint a;\nint b;\nint c;\n}\n", "namespace n {\nint a;\nint c;\n}\nint b;\n"),
    "into a string": (f'"""\nText\n"""\n{TRIM}{HORN}', f'"""\nText\n{HORN}"""\n{TRIM}'),
    "arguments": ("copy(\n    source,\n    target,\n)\n", "copy(\n    target,\n    source,\n)\n"),
    "terms": ("x = (\n    a\n    - b\n    * c\n)\n", "x = (\n    a\n    * c\n    - b\n)\n"),
    "a chain of calls": ("items\n  .filter(f)\n  .slice(3);\n", "items\n  .slice(3)\n  .filter(f);\n"),
    "a clause": ("DELETE t\nWHERE a\n;\nSELECT b\n;\n", "DELETE t\n;\nSELECT b\nWHERE a\n;\n"),
    "into another section": ("[a]\nx = 1\ny = 2\n[b]\nz = 3\n", "[a]\nx = 1\n[b]\nz = 3\ny = 2\n"),
    "into a here-document": ("cat <<END\na\nb\nEND\nrm x\n", "cat <<END\na\nrm x\nb\nEND\n"),
    "only a blank line": (LAMP + TRIM, f"{LAMP}\n{TRIM}"),
    "a blank line in a function": (LAMP + TRIM, TRIM + LAMP.replace(")\n    lamp.ig", ")\n\n    lamp.ig")),
    "line ends": (LAMP + TRIM, (TRIM + LAMP).replace("\n", "\r\n")),
}


@pytest.mark.parametrize(("old", "new"), CHANGES.values(), ids=CHANGES)
def test_in_doubt_it_differs_and_something_is_drawn(tmp_path, old, new):
    code, drawn = shown(tmp_path, {"a.py": old}, {"a.py": new})
    assert (code, "│" in drawn, "only moved" in drawn) == (1, True, False)


def test_methods_sentences_and_files_move_too(tmp_path):
    old = {"a.py": "class A:\n" + "".join(METHODS), "b.md": f"{FOX} {RAIN} {TIDE}\n", "old.py": LAMP}
    new = {"a.py": "class A:\n" + "".join(METHODS[::-1]), "b.md": f"{TIDE} {FOX} {RAIN}\n", "new.py": LAMP}
    code, drawn = shown(tmp_path, old, new)
    assert (code, drawn.splitlines()[-1]) == (0, "3 files changed: only moved")
    assert shown(tmp_path, old, new | {"b.md": f"{TIDE} {FOX} {RAIN} So.\n"})[0] == 1
    assert shown(tmp_path, old, new | {"empty.py": ""})[0] == 1


def test_the_edits_inside_a_move_are_drawn_and_the_rest_is_not(tmp_path):
    old, new = (
        {"a.py": LAMP + TRIM + HORN, "b.py": BELL},
        {"a.py": LAMP, "b.py": TRIM.replace("first", "now") + BELL, "c.py": HORN},
    )
    code, drawn = shown(tmp_path, old, new, "-U0")
    assert (code, marks_in(drawn), "compressor" in drawn, "<│" in drawn) == (1, "[-first-]{+now+}", False, False)
    assert "c.py\nnew file\nonly moved\n" in drawn


def test_it_differs_when_the_budget_runs_out(tmp_path, monkeypatch):
    monkeypatch.setattr("bdiff.report.compare.budget._PER_PAIR", 1)
    code, drawn = shown(tmp_path, {"a.py": LAMP + TRIM + HORN}, {"a.py": LAMP + HORN + TRIM})
    assert (code, "line diff" in drawn) == (1, True)


def test_a_commit_its_patch_and_its_log_agree(repo):
    repo.commit({"a.py": LAMP + TRIM + HORN, "b.py": BELL})
    repo.commit({"a.py": LAMP + HORN, "b.py": f"{BELL}\n\n{TRIM}"})
    assert bdiff("show", "HEAD", "--ignore-moves", "--exit-code").returncode == 0
    assert (
        bdiff("show", "--ignore-moves", "--exit-code", input=subprocess.check_output(["git", "show"])).returncode == 0
    )
    assert [view["notes"] for view in objects_of("show", "HEAD", "--ignore-moves")] == [["only moved"]] * 2
    repo.commit({"a.py": HORN + LAMP})
    assert "only moved" in output_of("log", "a.py", "-p", "-1", "--ignore-moves", input="")
    assert_refused(bdiff("show", "HEAD", "--ignore-moves", "-u"), "--ignore-moves")
