import re
import subprocess
from contextlib import suppress

import pytest

from tests.cli.commands.changes import BELL, HORN, LAMP, TRIM, write
from tests.cli.running import bdiff, marks_in, objects_of, output_of, without_rules

CALL = "def fetch(url):\n    return get(url{})\n".format
FIXED = TRIM.replace("-= length", "-= abs(length)")
FILLER = "".join(f"visit_{k} = inspect(lamp, {k})\n" for k in range(30))


def shown(*words, input="", **options):
    return without_rules(output_of("show", *words, input=input, **options))


def sides(drawn):
    """What is drawn for ours, and for theirs."""
    return re.split(r"(?m)^.* \((?:ours|theirs)\)$", drawn)[1:]


def conflict(repo, ancestor, ours, theirs, command="merge", style="merge"):
    repo.commit(ancestor)
    repo.git("checkout", "-qb", "side")
    repo.commit(theirs)
    repo.git("checkout", "-q", "main")
    repo.commit(ours)
    if command == "rebase":
        repo.git("checkout", "-q", "side")
    with suppress(subprocess.CalledProcessError):
        repo.git("-c", f"merge.conflictStyle={style}", command, "main" if command == "rebase" else "side")


@pytest.mark.parametrize(("ending", "encoding"), [("\n", "utf-8"), ("\r\n", "utf-8-sig"), ("\r\n", "utf-16")])
def test_markers_give_the_ancestor(tmp_path, ending, encoding):
    text = (
        "x\n<<<<<<< HEAD\nget(url)\n||||||| base\nget(url, verify=True)\n=======\nget(uri, verify=True)\n>>>>>>> side\n"
    )
    (tmp_path / "fetch.py").write_text(text, encoding, newline=ending)
    assert shown("fetch.py", cwd=tmp_path).splitlines() == [
        "fetch.py (ours)",
        "unmerged",
        "1 conflict, at line 2: - is the ancestor and + is HEAD",
        "1 line edited",
        "1 1  │ x",
        "2   -│ get(url[-, verify=True-])",
        "  2 +│ get(url)",
        "",
        "fetch.py (theirs)",
        "unmerged",
        "1 conflict, at line 2: - is the ancestor and + is side",
        "1 line edited",
        "1 1  │ x",
        "2   -│ get([-url-], verify=True)",
        "  2 +│ get({+uri+}, verify=True)",
    ]


@pytest.mark.parametrize("style", ["merge", "diff3", "zdiff3"])
@pytest.mark.parametrize("command", ["merge", "rebase", "cherry-pick"])
def test_every_way_in_draws_what_each_side_changed(repo, command, style):
    name, clean = "é f.py", FILLER.replace("lamp, 20", "lens, 20")
    texts = CALL(", verify=True") + FILLER, CALL("") + FILLER, CALL(", verify=True, timeout=3") + clean
    conflict(repo, *({name: text} for text in texts), command, style)
    before = (repo.folder / name).read_bytes(), repo.git("ls-files", "--stage")
    for drawn in shown(name), shown("--worktree"), shown(input=repo.git("diff") + "\n"), shown(name, "--bytes"):
        assert list(map(marks_in, sides(drawn))) == ["[-, verify=True-]", "{+, timeout=3+}"]
        assert f"{name} (ours)" in drawn
    assert ((repo.folder / name).read_bytes(), repo.git("ls-files", "--stage")) == before
    ours, theirs = objects_of("show", "--worktree")
    assert [(view["side"], view["hunks"][0]["past"]) for view in (ours, theirs)] == [
        (side, CALL(", verify=True") + clean) for side in ("ours", "theirs")
    ]


def test_a_conflict_that_is_settled_is_drawn_no_more(repo):
    conflict(repo, *({"f.py": f"a = {k}\n{FILLER}z = {k}\n"} for k in range(3)))
    write(
        repo.folder,
        {"f.py": re.sub(r"(?s)<<<<<<<.*?>>>>>>> side\n", "a = 9\n", (repo.folder / "f.py").read_text(), count=1)},
    )
    assert [re.findall(r"\+│ (.*)", side) for side in sides(shown("f.py"))] == [["z = {+1+}"], ["z = {+2+}"]]


def test_the_index_tells_an_underline_from_a_marker(repo):
    conflict(repo, {"f.rst": "a\n"}, {"f.rst": "b\n"}, {"f.rst": "Caution\n=======\nc\n"})
    assert "guess" not in (drawn := shown("f.rst"))
    assert ["Caution" in side for side in sides(drawn)] == [False, True]


def test_with_no_ancestor_the_sides_are_compared(repo):
    conflict(repo, {"a": "a\n"}, {"f.py": "wick = 1\n"}, {"f.py": "wick = 2\n"})
    assert "- is HEAD and + is side\n" in (drawn := shown("--worktree"))
    assert marks_in(drawn) == "[-1-]{+2+}"


@pytest.mark.parametrize("command", ["merge", "rebase", "cherry-pick"])
@pytest.mark.parametrize(
    ("moved", "place"),
    [
        ({"lamp.py": LAMP + FILLER, "care/tasks.py": HORN + TRIM}, "care/tasks.py:7"),
        ({"lamp.py": None, "care/tasks.py": BELL * 40 + TRIM + FILLER.upper() * 3}, "care/tasks.py:84"),
        ({"lamp.py": LAMP + FILLER + TRIM}, "lamp.py:52"),
    ],
)
def test_a_fix_of_a_function_that_moved_says_where_that_is(repo, command, moved, place):
    conflict(repo, {"lamp.py": LAMP + TRIM + FILLER}, moved, {"lamp.py": LAMP + FIXED + FILLER}, command)
    ours, theirs = sides(shown("--worktree"))
    assert (marks_in(theirs), "belongs" in ours) == ("{+abs(+}{+)+}", False)
    assert f"HEAD moved line 12, so this side's edit of it belongs at {place}\n" in theirs
    path, number = place.split(":")
    assert "wick.length -= length" in (repo.folder / path).read_text().splitlines()[int(number) - 1]


def test_their_side_may_be_the_one_that_moved_it_and_paths_start_here(repo):
    ancestor = {"src/lamp.py": LAMP + TRIM + FILLER}
    conflict(repo, ancestor, {"src/lamp.py": LAMP + FIXED + FILLER}, {"src/lamp.py": LAMP + FILLER, "care.py": TRIM})
    ours, theirs = sides(shown("lamp.py", cwd="src"))
    assert ("side moved line 12, so this side's edit of it belongs at ../care.py:4" in ours, "belongs" in theirs) == (
        True,
        False,
    )


def test_a_function_that_was_deleted_does_not_point_to_its_old_twin(repo):
    ancestor = {"lamp.py": LAMP + TRIM + FILLER, "twin.py": TRIM}
    conflict(repo, ancestor, {"lamp.py": LAMP + FILLER, "twin.py": TRIM + HORN}, {"lamp.py": LAMP + FIXED + FILLER})
    assert "belongs" not in shown("--worktree")


def test_markers_alone_show_a_move_within_their_file():
    text = f"{LAMP}<<<<<<< a\n||||||| b\n{TRIM}=======\n{FIXED}>>>>>>> c\n{FILLER}{TRIM}"
    assert "a moved line 12, so this side's edit of it belongs at standard input:60" in shown(input=text)
    assert bdiff("show", "--exit-code", input=text).returncode == 1


def test_a_file_that_one_side_deleted_is_drawn_as_a_conflict_when_it_is_named(repo):
    conflict(repo, {"lamp.py": LAMP, "a": ""}, {"lamp.py": None}, {"lamp.py": LAMP + BELL})
    assert shown("lamp.py") == shown("--worktree")
    assert ["deleted file" in side for side in sides(shown("lamp.py"))] == [True, False]


def test_a_side_that_dropped_the_last_line_end_says_so(repo):
    conflict(repo, {"f.py": "a\nb\n"}, {"f.py": "a\nb\nc\n"}, {"f.py": "a\nb"})
    assert ["no line end" in side for side in sides(shown("f.py"))] == [False, True]


def test_a_diff_from_elsewhere_is_not_taken_for_the_conflict_here(repo):
    conflict(repo, *({"f.py": f"wick = {k}\n"} for k in range(3)))
    assert "horn = " in shown(input=repo.git("diff").replace("wick", "horn") + "\n")
