"""A whole change through the library: its readers, its view and each of its forms."""

import contextlib
import io
import json
import random
import subprocess
import warnings

import pytest

from bdiff import HistoryError, read_commit, read_folders, read_patch
from bdiff.report import as_html, as_json, as_text, as_unified, view_of, view_of_change
from bdiff.report.compare import view as spans
from tests.cli.commands.changes import AFTER, BEFORE, TRIM, assert_rebuilds, random_change, read, write
from tests.cli.running import without_rules
from tests.stream.repositories import Repository


def folders(tmp_path, old, new):
    return read_folders(write(tmp_path / "old", old), write(tmp_path / "new", new))


def git_patch(tmp_path, old, new, *flags):
    repository = Repository(tmp_path / "repository")
    repository.commit(old | {"same": ""})
    repository.commit(dict.fromkeys(old) | new | {"other": ""})
    return subprocess.check_output(["git", "log", "-p", "-1", *flags], cwd=repository.folder)


def shown(patch):
    views = map(view_of_change, read_patch(io.BytesIO(patch)))
    return without_rules("".join(as_text(view, layout="words") for view in views))


def test_a_move_between_files_is_named_at_both_ends(tmp_path):
    drawn = as_text(view_of_change(folders(tmp_path, BEFORE, AFTER)), context=1, layout="words")
    assert without_rules(drawn).splitlines() == [
        "2 files changed",
        "  care/tasks.py",
        "  lamp.py",
        "",
        "care/tasks.py",
        "1 line edited, 7 moved in",
        "     │ ⟦move 1 from lamp.py:9⟧",
        "  1 >│ def trim_wick(lamp, length):",
        "  2 >│     if lamp.is_burning:",
        '  3 >│         raise RuntimeError("put the lamp out [-first-]{+now+}")',
        "  4 >│     lamp.wick.length -= length",
        "  5 >│     return lamp.wick",
        "  6 >│",
        "  7 >│",
        "1 8  │ def sound_horn(times):",
        "     ┊ 2 unchanged lines",
        "",
        "lamp.py",
        "7 lines moved out",
        "       ┊ 7 unchanged lines",
        " 8  8  │",
        "       │ ⟦move 1 to care/tasks.py:1⟧",
        " 9    <│ def trim_wick(lamp, length):",
        "10    <│     if lamp.is_burning:",
        "       ┊ 3 more moved lines",
        "14    <│",
        "15    <│",
        "16  9  │ READY = True",
        "",
        "2 files changed, 1 move",
        "  ⟦move 1⟧ lamp.py:9 → care/tasks.py:1  7 lines, edited",
    ]


def test_past_the_limit_moves_stay_within_each_file(tmp_path, monkeypatch):
    monkeypatch.setattr(spans, "MOST_CHARACTERS_TOGETHER", 100)
    view = view_of_change(folders(tmp_path, BEFORE, AFTER))
    assert "so moves are sought only within each file" in as_text(view)
    assert all(not file["moves"] for file in assert_rebuilds(as_json(view), BEFORE, AFTER))


@pytest.mark.parametrize("seed", range(120))
def test_the_spans_rebuild_every_new_file(tmp_path, seed):
    old, new = random_change(seed)
    view = view_of_change(folders(tmp_path, old, new), ignore_space=seed % 3 == 0, ignore_case=seed % 4 == 0)
    assert_rebuilds(as_json(view), old, new)
    for side_by_side in False, True:
        for drawn in as_text(view, side_by_side=side_by_side, width=400), as_html(view, side_by_side=side_by_side):
            assert "\x1b" not in drawn
            assert drawn.count(" from ") >= sum(
                len(hunk.departures) for file in view.files for hunk in file.hunks if hunk.differs
            )


@pytest.mark.parametrize("seed", range(40))
def test_the_unified_output_applies(tmp_path, seed):
    old, new = random_change(seed)
    context = [3, 0, 1, 50][seed % 4]
    patch = as_unified(folders(tmp_path, old, new), context=context)
    git = ["git", "apply", "--allow-empty", "--whitespace=nowarn", *["--unidiff-zero"] * (context == 0)]
    for name, tool in ("git", git), ("patch", ["patch", "-sf", "-p1", "--binary", "--fuzz=0"]):
        subprocess.run(tool, input=patch, cwd=write(tmp_path / name, old), check=True)
        assert read(tmp_path / name) == new


@pytest.mark.parametrize("seed", range(25))
def test_a_patch_of_whole_files_is_read_as_those_files(tmp_path, seed):
    old, new = random_change(seed)
    patch = git_patch(tmp_path, old, new, "-U9999", "--no-renames", *["--color"] * (seed % 2))
    (change,) = read_patch(io.BytesIO(patch))
    assert_rebuilds(as_json(view_of_change(change)), old, new | {"other": ""})
    assert change.message.startswith(f"commit {change.commit}")


@pytest.mark.parametrize("flags", [["--no-prefix"], ["--color"], ["--src-prefix=x/", "--dst-prefix=y/"], ["--stat"]])
def test_gits_settings_do_not_change_the_view(tmp_path, flags):
    patches = (
        git_patch(write(tmp_path / name, {}), BEFORE, AFTER, *given) for name, given in (("a", []), ("b", flags))
    )
    expected, found = (shown(patch).partition("3 files changed\n")[2] for patch in patches)
    assert "⟦move 1 from lamp.py:9⟧" in expected
    assert found == expected


@pytest.mark.parametrize(("encoding", "ending"), [("utf-16", "\r\n"), ("utf-8-sig", "\n"), ("utf-8", "\r\n")])
def test_a_patch_as_people_save_it(tmp_path, encoding, ending):
    patch = git_patch(tmp_path, BEFORE, AFTER)
    assert shown(patch.decode().replace("\n \n", "\n\n").replace("\n", ending).encode(encoding)) == shown(patch)


def test_a_patch_from_diff(tmp_path):
    write(tmp_path / "old", BEFORE | {"image": b"\0a", "gone": "bye\n"})
    write(tmp_path / "new", AFTER | {"image": b"\0b"})
    for flags, gone in ("-ru", "old/gone\nonly on one side"), ("-ruN", "gone\ndeleted file"):
        text = shown(subprocess.run(["diff", flags, "old", "new"], cwd=tmp_path, stdout=subprocess.PIPE).stdout)
        assert text.startswith("4 files changed\n")
        for part in gone, "image\nbinary files differ", "⟦move 1 from lamp.py:9⟧":
            assert part in text


def test_hunks_keep_their_line_numbers_and_headings(tmp_path):
    lines = "def count():\n" + "".join(f"    step({k})\n" for k in range(2, 101))
    text = shown(
        git_patch(tmp_path, {"f.py": lines}, {"f.py": lines.replace("(20)", "(-20)").replace("(80)", "(-80)")}, "-U1")
    )
    assert text.partition("f.py\n2 lines edited\n")[2].splitlines()[:8] == [
        "       ┊ 18 unchanged lines · def count():",
        "19 19  │     step(19)",
        "20 20 ~│     step({+-+}20)",
        "21 21  │     step(21)",
        "       ┊ 57 unchanged lines · def count():",
        "79 79  │     step(79)",
        "80 80 ~│     step({+-+}80)",
        "81 81  │     step(81)",
    ]


@pytest.mark.parametrize(
    ("name", "heading", "others"),
    [
        ("a.py", "def second(self):", "class Lamp:\n    def first(self):\n        pass\n\n    {}\n"),
        ("a.c", "static int second (lua_State *L) {", "int first(void) {{\n}}\n{}\n"),
        ("a.md", "## Second", "# First\n\n{}\n"),
        ("a.rst", "Second", "First\n=====\n\n{}\n------\n"),
        ("page", "== Second ==", "== First ==\n{}\n"),
    ],
)
def test_each_hunk_names_what_it_stands_under(tmp_path, name, heading, others):
    past = others.format(heading) + "".join(f"        call({k});\n" for k in range(20))
    assert f" lines · {heading} ┄" in as_text(
        view_of_change(folders(tmp_path, {name: past}, {name: past.replace("15", "0")}))
    )


def test_a_patch_is_written_again_as_it_came(tmp_path):
    patch = git_patch(tmp_path, BEFORE, AFTER, "--format=", "--color")
    (change,) = read_patch(io.BytesIO(patch))
    assert as_unified(change) == subprocess.check_output(["git", "diff", "HEAD~"], cwd=tmp_path / "repository")
    first = json.loads(as_json(view_of_change(change)).splitlines()[0])
    assert first["hunks"][0]["final"].startswith(TRIM[:20])


@pytest.mark.slow
def test_a_cut_patch_is_refused(tmp_path):
    patch = git_patch(tmp_path, BEFORE, AFTER, "--format=", "--", "care", "lamp.py")
    whole_files = patch.index(b"diff --git a/lamp.py")
    for end in range(20, patch.rindex(b"\n", 0, -1) + 2):
        if (
            not whole_files - len("        compressor.release(seconds=3)\n") - 1
            < end
            < whole_files + len("diff --git ")
        ):
            with pytest.raises(HistoryError, match=r"the patch is cut short|is not a unified diff"):
                shown(patch[:end])


@pytest.mark.slow
def test_a_mutated_patch_gives_a_view_or_one_line(tmp_path):
    outcomes = set()
    for seed in range(6):
        patch, pick = git_patch(write(tmp_path / str(seed), {}), *random_change(seed + 3), "-M"), random.Random(seed)
        for _ in range(100):
            lines = patch.splitlines(True)
            for _ in range(pick.choice([1, 1, 4])):
                at = pick.randrange(len(lines))
                line, cut = lines[at], pick.randrange(len(lines[at]) + 1)
                noise = pick.choice([b"", b"9", b"-", b" ", b'"', b"\\", b"\xff", b"\0", b"\n", b"@@ -0,0 +0,0 @@\n"])
                lines[at] = pick.choice([b"", line * 2, pick.choice(lines), line[:cut] + noise + line[cut + 1 :]])
            with warnings.catch_warnings(action="ignore"), contextlib.suppress(HistoryError):
                outcomes.add(False)
                for change in read_patch(io.BytesIO(b"".join(lines))):
                    view = view_of_change(change)
                    outcomes.add(bool(as_text(view) + as_text(view, side_by_side=True) + as_json(view) + as_html(view)))
                    as_unified(change)
    assert outcomes == {False, True}


def test_a_commit_from_another_folder(tmp_path):
    repository = Repository(tmp_path / "repository")
    repository.commit(BEFORE)
    commit = repository.commit(AFTER)
    change = read_commit("HEAD", repository=repository.folder)
    assert (change.commit, [file.new for file in change.files]) == (commit, ["care/tasks.py", "lamp.py"])
    assert [file.new for file in read_commit("HEAD", ["."], repository=repository.folder / "care").files] == [
        "care/tasks.py"
    ]
    assert read_commit(repository=repository.folder).files == []
    with pytest.raises(HistoryError, match="nothing is not a commit"):
        read_commit("nothing", repository=repository.folder)


def test_the_view_of_a_pair_can_be_drawn():
    view = view_of("one red hat\n", "one blue hat\n")
    assert as_text(view) == "4 characters inserted, 3 deleted\n1 1 ~│ one [-red-]{+blue+} hat\n"
    assert "<ins>blue</ins>" in as_html(view)
    assert [span["kind"] for span in json.loads(as_json(view))["spans"]] == ["kept", "deleted", "inserted", "kept"]
