"""Colour, a pipe, JSON and a page change only how an answer is drawn."""

import json
import re

import pytest

from bdiff import read_history
from bdiff.dump import run_dump
from bdiff.report import blame
from tests.cli.commands.changes import AFTER, BEFORE, BELL, HORN, LAMP, TRIM, write
from tests.cli.running import ARTICLE, assert_refused, bdiff, objects_of, output_of
from tests.stream.repositories import commit

COLOUR = re.compile(r"\x1b\[[0-9;]*[mK]")
MARKS = re.compile(r"\[-|-\]|\{\+|\+\}")


def drawn(*arguments, **options):
    return output_of(*arguments, "--width=100", input="", **options)


def test_the_librarys_default_is_the_commands(repo):
    commit(repo, "writer", {"lamp.py": TRIM})
    commit(repo, "mender", {"lamp.py": TRIM.replace("first", "now")})
    with read_history("lamp.py", git=True) as history:
        spans = blame(history).spans
        assert spans == blame(history, by="last").spans != blame(history, by="most").spans
    assert [(span["start"], span["end"]) for span in objects_of("blame", "lamp.py")] == [span[:2] for span in spans]


def test_changes_that_are_not_committed_are_blamed_and_not_logged(repo):
    first = commit(repo, "writer", {"lamp.py": LAMP})
    (repo.folder / "lamp.py").write_text(LAMP + BELL)
    for flags in [], ["--porcelain"], ["--by=most"], ["--html=-"]:
        assert "clapper" in drawn("blame", "lamp.py", *flags)
        assert "clapper" not in drawn("blame", "HEAD", "lamp.py", *flags)
    assert objects_of("blame", "lamp.py")[-1]["end"] == len(LAMP + BELL)
    assert [row["id"] for row in objects_of("log", "lamp.py")] == [first]


@pytest.mark.parametrize("by", ["last", "most"])
def test_a_file_that_is_only_staged_is_blamed(repo, by):
    first = commit(repo, "writer", {"lamp.py": LAMP})
    repo.git("mv", "lamp.py", "light.py")
    (repo.folder / "bell.py").write_text(BELL)
    repo.git("add", "bell.py")
    assert [span.get("id") for span in objects_of("blame", "--by", by, "light.py")] == [first]
    assert [span.get("id") for span in objects_of("blame", "--by", by, "bell.py")] == [None]


CONFLICT = f"{LAMP}<<<<<<< ours\n{TRIM}=======\n{TRIM.replace('first', 'now')}>>>>>>> theirs\n"


@pytest.mark.parametrize("inputs", [["old", "new"], ["old/lamp.py", "edited.py"], ["conflict.py"]])
def test_no_colour_has_the_rows_of_colour(tmp_path, inputs):
    write(tmp_path / "old", BEFORE)
    write(tmp_path / "new", AFTER)
    write(tmp_path, {"edited.py": BEFORE["lamp.py"].replace("first", "now"), "conflict.py": CONFLICT})
    plain, coloured = (drawn("show", *inputs, f"--color={when}", cwd=tmp_path) for when in ("never", "always"))
    assert ("[-first-]" in plain, "{+now+}" in plain) == (True, True)
    assert [re.findall(r"\w+", row) for row in MARKS.sub("", plain).splitlines()] == [
        re.findall(r"\w+", row) for row in COLOUR.sub("", coloured).splitlines()
    ]


def test_a_short_move_between_long_files_is_one_in_every_form(tmp_path):
    first, second = ("".join(f"{name}_{k} = load({k * k})\n" for k in range(3000)) for name in ("lens", "oil"))
    write(tmp_path / "old", {"a.py": first + HORN, "b.py": second})
    write(tmp_path / "new", {"a.py": first, "b.py": HORN + second})
    for flags in ["--color=always"], ["--color=never"], ["--html=-"]:
        assert "1 move" in drawn("show", "old", "new", *flags, cwd=tmp_path)
    spans = objects_of("show", "old", "new", cwd=tmp_path)[1]["spans"]
    assert [span["source"] for span in spans if span["kind"] == "moved"] == ["a.py"]


def test_a_log_in_git_is_drawn_newest_first_and_written_oldest_first(repo):
    ids = [repo.commit({"lamp.py": text}) for text in (LAMP, LAMP + HORN, LAMP + HORN + BELL)]
    short = [id[:8] for id in ids]
    for flags, expected in ([], short[::-1]), (["--reverse"], short):
        assert re.findall(r"\b[0-9a-f]{8}\b", drawn("log", "lamp.py", *flags)) == expected
    assert [row["id"] for row in objects_of("log", "lamp.py")] == ids


@pytest.mark.parametrize("name", ["log", "help"])
def test_a_commands_name_is_never_a_file(repo, name):
    repo.commit({"a.c": LAMP})
    expected = bdiff(name, "a.c")
    (repo.folder / name).write_text(HORN)
    result = bdiff(name, "a.c")
    assert (result.returncode, result.stdout) == (expected.returncode, expected.stdout)
    assert len(objects_of(f"./{name}", "a.c")) == 1


def test_the_page_of_two_files_is_their_difference(tmp_path):
    write(tmp_path, {"a.py": TRIM, "b.py": TRIM.replace("first", "now")})
    page, shown = (output_of(*words, "a.py", "b.py", "--html=-", cwd=tmp_path) for words in ([], ["show"]))
    assert page == shown


@pytest.mark.parametrize("lines", [",+3", ",-3", "2,+3", "5,-2", ",3", "4"])
def test_a_range_of_lines_is_gits(repo, lines):
    repo.commit({"lamp.py": LAMP + TRIM})
    ours, theirs = (
        drawn("blame", "--porcelain", "-L", lines, "lamp.py"),
        repo.git("blame", "-p", "-L", lines, "lamp.py"),
    )
    assert ours.strip() == theirs


def test_what_did_nothing_is_gone(tmp_path):
    for name in "blame", "log":
        assert_refused(bdiff(name, ARTICLE, "--S", 2), "--S")
    with pytest.raises(TypeError, match="'S'"):
        blame(["a", "b"], S=2)
    with pytest.raises(TypeError, match="'fast'"):
        run_dump(ARTICLE, tmp_path, fast=True)


def test_records_out_of_order_are_the_same_versions_or_are_refused(tmp_path):
    records = [{"time": f"2021-03-0{day}", "text": f"the text of day {day}" * day} for day in (2, 1, 3)]
    lines = "".join(json.dumps(record) + "\n" for record in records)
    write(tmp_path, {"h.jsonl": lines, "h.json": json.dumps(records), "final": records[2]["text"]})
    scripts = [objects_of(name, "--final", "final", cwd=tmp_path) for name in ("h.jsonl", "h.json")]
    assert scripts[0] == scripts[1]
    assert scripts[0][:2] == objects_of("h.jsonl", cwd=tmp_path)
    assert_refused(bdiff("--final", "final", input=lines, cwd=tmp_path), "order")


@pytest.mark.parametrize("text", ["a\nab\n\n", "a\n\nab\n", "a\r\nab\r\n\r\n", "a\nab"])
def test_a_live_log_has_the_versions_of_a_stored_one(text):
    stored, live = ([row["length"] for row in objects_of("log", *flags, input=text)] for flags in ([], ["--live"]))
    assert stored == live


@pytest.mark.parametrize(
    ("final", "note"),
    [
        (TRIM.encode("utf-8-sig"), "the same text, with another encoding or byte-order mark"),
        (TRIM.replace("first", "now").encode("utf-16"), "also another encoding or byte-order mark"),
    ],
)
def test_another_encoding_is_a_change(repo, final, note):
    write(repo.folder, {"a.py": TRIM, "b.py": final})
    repo.git("add", "a.py")
    (repo.folder / "a.py").write_bytes(final)
    write(repo.folder, {"first.py": TRIM})
    for inputs in ["first.py", "b.py"], ["--worktree"]:
        for flags in [], ["--color=always"], ["--format=json"], ["--html=-"]:
            result = bdiff("show", *inputs, "--exit-code", "--width=200", *flags)
            assert (result.returncode, note in result.stdout) == (1, True)


def test_a_log_draws_a_change_of_encoding(repo):
    repo.commit({"a.py": TRIM})
    repo.commit({"a.py": "\ufeff" + TRIM})
    assert "the same text, with another encoding or byte-order mark" in drawn("log", "a.py", "-p", "-1")


def test_json_has_an_object_for_what_is_not_compared(tmp_path):
    write(tmp_path / "old", {"logo": b"\0\1"})
    write(tmp_path / "new", {"logo": b"\0\2"})
    (binary,) = objects_of("show", "old", "new", cwd=tmp_path)
    assert (binary["new"], binary["binary"]) == ("logo", True)
    patch = "diff --cc a.py\nindex 1,2..3\n--- a/a.py\n+++ b/a.py\n@@@ -1,1 -1,1 +1,1 @@@\n- ours\n -theirs\n++both\n"
    (combined,) = objects_of("show", input=patch)
    assert (combined["new"], bool(combined["passed_on"])) == ("a.py", True)
