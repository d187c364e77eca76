import re
import subprocess
import time

import pytest

from bdiff import read_history
from bdiff.report import LogRow, log
from bench.forms import json_lines
from tests.cli.commands.changes import BELL, HORN, LAMP, TRIM
from tests.cli.running import ARTICLE, assert_refused, bdiff, objects_of, on_terminal, output_of
from tests.stream.repositories import commit, merge


def fields(rows, *names):
    return [tuple(map(row.get, names)) for row in rows]


@pytest.fixture
def forked(repo):
    """The branch `topic` has not been merged yet."""
    commit(repo, "first", {"lamp.py": LAMP})
    repo.git("checkout", "-q", "-b", "topic")
    commit(repo, "brancher", {"lamp.py": LAMP + HORN})
    repo.git("checkout", "-q", "main")
    commit(repo, "second", {"lamp.py": BELL + LAMP})
    return repo


def test_a_row_on_a_branch_counts_against_its_own_parent(forked):
    merged = merge(forked, "topic")
    assert fields(objects_of("log", "lamp.py"), "author", "version", "merged_in", "inserted", "length") == [
        ("first", 0, None, len(LAMP), len(LAMP)),
        ("brancher", 2, merged, len(HORN), len(LAMP + HORN)),
        ("second", 1, None, len(BELL), len(BELL + LAMP)),
    ]
    assert fields(objects_of("log", "lamp.py", "-S", "sound_horn"), "author") == [("brancher",)]
    assert fields(objects_of("log", "lamp.py", "-S", "sound_horn", "--first-parent"), "author") == [("merger",)]


def test_the_library_gives_the_same_rows(forked):
    merged = merge(forked, "topic")
    with read_history("lamp.py", git=True) as history:
        _, on_branch, _ = log(history)
        *_, on_line = log(history, first_parent=True)
    assert (isinstance(on_branch, LogRow), on_branch.author, on_branch.merged_in) == (True, "brancher", merged)
    assert (type(on_line), on_line.author) == (LogRow, "merger")


def test_a_merge_has_a_row_only_for_what_it_changed_itself(forked):
    merge(forked, "topic", {"lamp.py": BELL + LAMP + HORN + "READY = True\n"})
    assert fields(objects_of("log", "lamp.py")[-1:], "author", "inserted", "deleted") == [("merger", 13, 0)]
    patch = output_of("log", "lamp.py", "-p", "-1", input="")
    assert re.findall(r"\[-.*?-\]|\{\+.*?\+\}", patch) == ["{+READY = True+}"]


@pytest.mark.parametrize("paths", [["lamp.py"], ["."]])
def test_a_merge_that_drops_a_line_is_found(forked, paths):
    merge(forked, "topic", {"lamp.py": BELL + LAMP})
    assert fields(objects_of("log", *paths, "-S", "sound_horn"), "author", "occurrences") == [
        ("brancher", {"before": 0, "after": 1}),
        ("merger", {"before": 1, "after": 0}),
    ]


def test_during_a_merge_a_line_of_the_other_side_has_its_commit(forked):
    forked.git("merge", "-q", "--no-commit", "topic")
    for words in ["lamp.py"], ["lamp.py", "--by=most"], ["."]:
        assert fields(objects_of("blame", *words), "author") == [("second",), ("first",), ("brancher",)]


def test_a_commit_from_before_a_rename_is_blamed_under_the_new_name(repo):
    commit(repo, "first", {"old.py": LAMP})
    commit(repo, "renamer", {"old.py": None, "new.py": LAMP})
    assert objects_of("blame", "HEAD^", "new.py") == objects_of("blame", "new.py", "--at", "HEAD^")


def test_a_deletion_has_a_row_and_reverts_have_ids(repo):
    ids = [commit(repo, "first", {"lamp.py": text}) for text in (LAMP, LAMP + HORN, LAMP, None)]
    assert fields(objects_of("log", "lamp.py"), "id", "reverts_to_id", "reverted_by_id", "deletes_file") == [
        (ids[0], None, None, None),
        (ids[1], None, ids[2], None),
        (ids[2], ids[0], None, None),
        (ids[3], None, None, True),
    ]
    assert fields(objects_of("log", "lamp.py", "-S", "ignite"), "id") == [(ids[0],), (ids[3],)]


@pytest.fixture
def wandering(repo):
    commit(repo, "writer", {"a/lamp.py": LAMP + TRIM, "b/horn.py": HORN})
    commit(repo, "mover", {"a/lamp.py": LAMP, "b/horn.py": TRIM + HORN})
    commit(repo, "remover", {"b/horn.py": HORN.replace("3", "4")})
    return repo


def test_a_search_tells_a_move_from_writing_and_removing(wandering):
    def file(path, before, after):
        return {"path": path, "before": before, "after": after}

    assert fields(objects_of("log", "-S", "trim_wick", "a", "b"), "author", "change", "files") == [
        ("writer", "wrote", [file("a/lamp.py", 0, 1)]),
        ("mover", "moved", [file("a/lamp.py", 1, 0), file("b/horn.py", 0, 1)]),
        ("remover", "removed", [file("b/horn.py", 1, 0)]),
    ]
    assert fields(objects_of("log", "-S", "trim_wick", "b"), "change", "elsewhere") == [
        ("moved", [file("a/lamp.py", 1, 0)]),
        ("removed", None),
    ]


def test_with_no_path_the_repository_is_searched_unless_a_pipe_is_there(wandering):
    with on_terminal("log", "-S", "trim_wick", "--color=never") as (_, read):
        assert re.findall(r"\b(?:wrote|moved|removed)\b", read()) == ["removed", "moved", "wrote"]
    assert fields(objects_of("log", "-S", "trim_wick", input=b"a\ntrim_wick\n"), "version") == [(1,)]


def test_the_patch_of_a_search_has_only_the_hunks_that_hold_the_text(repo):
    filler = "".join(f"visit({k})\n" for k in range(20))
    commit(repo, "first", {"lamp.py": filler, "other.py": ""})
    commit(repo, "second", {"lamp.py": HORN + filler + BELL, "other.py": LAMP})
    patch = output_of("log", ".", "-S", "ring_bell", "-p", input="")
    assert [word in patch for word in ("clapper", "sound_horn", "other.py")] == [True, False, False]


@pytest.fixture
def dated(repo, monkeypatch):
    monkeypatch.setenv("TZ", "UTC")
    time.tzset()
    for day, name in enumerate(["Ada Lee", "Ben", "Ada Fox"], 1):
        (repo.folder / "lamp.py").write_text(LAMP * day)
        repo.git("add", ".")
        monkeypatch.setenv("GIT_COMMITTER_DATE", f"2021-03-0{day}T12:00:00Z")
        identity = "-c", f"user.name={name}", "-c", f"user.email=user{day}@example.org"
        subprocess.run(["git", *identity, "commit", "-qm", "Work", "--date=2001-01-01T00:00:00Z"], check=True)
    yield repo
    monkeypatch.undo()
    time.tzset()


@pytest.mark.parametrize(
    "flags",
    [
        ["--author=Ada"],
        ["--author=ada"],
        ["--author=user2@", "--author=F.x"],
        ["--since=2021-03-02 00:00"],
        ["--until=2021-03-02T12:00:00Z"],
        ["--after=@1614686401", "--before=1 week ago"],
        ["--author=^Ada", "--until", "Mar 2 2021 18:00", "-1"],
    ],
    ids=" ".join,
)
@pytest.mark.parametrize("source", [["lamp.py"], [".", "-Signite"]])
def test_authors_and_dates_pick_what_they_pick_in_git(dated, flags, source):
    expected = dated.git("log", "--format=%H", *flags).split()
    assert [row["id"] for row in objects_of("log", *source, *flags)] == expected[::-1]


def test_a_day_is_whole_at_both_ends(dated):
    assert fields(objects_of("log", "lamp.py", "--since=2021-03-02", "--until=2021-03-02"), "author") == [("Ben",)]


@pytest.mark.parametrize("date", ["soon", "", "2021-13-01", "01/02/2021", "12:00", "2021-03-02 12:00 XYZT"])
def test_a_bad_date_is_refused(date):
    assert_refused(bdiff("log", ARTICLE, f"--since={date}"), "is no date")


def test_records_are_picked_by_author_and_time_if_they_have_those():
    rows = [
        {"text": "a" * day, "user": name, "timestamp": f"2021-0{day}-15T12:00:00Z"}
        for day, name in enumerate("xABA")
        if day
    ]
    history = "".join(json_lines(rows)).encode()
    assert fields(objects_of("log", "--author=A", "--since=2021-02", input=history), "version") == [(2,)]
    assert_refused(bdiff("log", ARTICLE, "--author=A"), "--author")
    assert_refused(bdiff("log", ARTICLE, "--until=2020"), "--until")
