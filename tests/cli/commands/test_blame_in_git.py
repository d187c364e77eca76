import hashlib
import json
import os
import re

import pytest

from bdiff import read_history
from bdiff.report import blame
from tests.cli.commands.changes import BELL, HORN, LAMP, TRIM
from tests.cli.running import SAMPLES, assert_refused, bdiff
from tests.stream.repositories import commit, merge


def spans(*arguments):
    result = bdiff("blame", "--by", "most", "--format", "json", *arguments)
    assert (result.returncode, result.stderr) == (0, "")
    return [json.loads(line) for line in result.stdout.splitlines()]


def credits(text, *arguments, fields=("author",)):
    return [
        (words, *map(span.get, fields))
        for span in spans(*arguments)
        if (words := text[span["start"] : span["end"]].strip())
    ]


@pytest.fixture
def merged(repo):
    """The ids of a first commit, one on a branch, one beside it, and the merge."""
    first = commit(repo, "first", {"lamp.py": LAMP + HORN})
    repo.git("checkout", "-q", "-b", "topic")
    on_branch = commit(repo, "brancher", {"lamp.py": LAMP + HORN + BELL})
    repo.git("checkout", "-q", "main")
    beside = commit(repo, "second", {"lamp.py": TRIM + LAMP + HORN})
    return first, on_branch, beside, merge(repo, "topic")


def test_text_from_a_branch_goes_to_its_commit(merged):
    first, on_branch, beside, merge_id = merged
    assert credits(TRIM + LAMP + HORN + BELL, "lamp.py", fields=("id", "comment", "version", "merged_in")) == [
        (TRIM.strip(), beside, "Work of second", 1, None),
        ((LAMP + HORN).strip(), first, "Work of first", 0, None),
        (BELL.strip(), on_branch, "Work of brancher", 2, merge_id),
    ]


def test_the_library_keeps_its_versions_and_adds_credits(merged):
    _, on_branch, _, merge_id = merged
    with read_history("lamp.py", git=True) as history:
        result, released = blame(history), blame(history.versions())
    assert (result.spans, result.versions, result.count) == (released.spans, released.versions, 3)
    assert result.versions[2].id == merge_id
    assert (result.credits[-1].edit.id, result.credits[-1].merged_in) == (on_branch, merge_id)


def test_a_merge_gets_only_what_no_parent_had(repo):
    commit(repo, "first", {"lamp.py": LAMP})
    repo.git("checkout", "-q", "-b", "topic")
    commit(repo, "brancher", {"lamp.py": LAMP + TRIM})
    repo.git("checkout", "-q", "main")
    commit(repo, "second", {"lamp.py": LAMP + HORN})
    merge(repo, "topic", {"lamp.py": (text := LAMP + TRIM.replace("first", "immediately") + HORN + BELL)})
    found = credits(text, "lamp.py")
    assert [words for words, author in found if author == "merger"] == ["immediately", BELL.strip()]
    assert [author for _, author in found] == ["first", "brancher", "merger", "brancher", "second", "merger"]


def test_branches_of_branches_and_a_rename_beside_them(repo):
    commit(repo, "first", {"lamp.py": LAMP + HORN})
    repo.git("checkout", "-q", "-b", "inner")
    commit(repo, "inner", {"lamp.py": LAMP + HORN + BELL})
    repo.git("checkout", "-q", "-b", "outer", "main")
    commit(repo, "outer", {"lamp.py": TRIM + LAMP + HORN})
    merge(repo, "inner")
    repo.git("checkout", "-q", "main")
    commit(repo, "renamer", {"lamp.py": None, "light.py": LAMP + HORN})
    merge_id = merge(repo, "outer")
    found = credits(TRIM + LAMP + HORN + BELL, "light.py", fields=("author", "name", "merged_in"))
    assert [fields[1:] for fields in found] == [
        ("outer", "lamp.py", merge_id),
        ("first", "lamp.py", None),
        ("inner", "lamp.py", merge_id),
    ]


def test_a_file_that_a_branch_takes_away_and_writes_again(repo):
    commit(repo, "first", {"lamp.py": LAMP + TRIM + HORN})
    repo.git("checkout", "-q", "-b", "topic")
    commit(repo, "splitter", {"lamp.py": None, "base.py": LAMP + TRIM + HORN})
    commit(repo, "splitter", {"lamp.py": LAMP + TRIM + BELL})
    repo.git("checkout", "-q", "main")
    merge(repo, "topic")
    assert credits(LAMP + TRIM + BELL, "lamp.py") == [((LAMP + TRIM).strip(), "first"), (BELL.strip(), "splitter")]


def test_a_range_that_starts_after_a_branch_did(merged):
    found = credits(TRIM + LAMP + HORN + BELL, "lamp.py", "--rev", f"{merged[0]}..", fields=("author", "version"))
    assert [fields[1:] for fields in found] == [("second", 0), ("first", 0), ("brancher", 1)]


def test_one_person_under_two_names(repo):
    commit(repo, "keeper", {"lamp.py": LAMP})
    commit(repo, "kpr", {"lamp.py": LAMP + HORN})
    commit(repo, "other", {".mailmap": "The Keeper <keeper@example.org>\nThe Keeper <kpr@example.org>\n"})
    assert {span["author"] for span in spans("lamp.py")} == {"The Keeper"}
    assert "100.0% The Keeper" in bdiff("blame", "lamp.py").stdout


@pytest.mark.parametrize("way", ["flag", "file", "setting"])
def test_an_ignored_commit_gets_nothing_that_replaces_older_text(repo, way):
    commit(repo, "first", {"lamp.py": LAMP + TRIM})
    quotes = commit(repo, "formatter", {"lamp.py": (text := LAMP + TRIM.replace('"', "'") + BELL)})
    assert [words for words, author in credits(text, "lamp.py") if author == "formatter"] == ["'", "'", BELL.strip()]
    (repo.folder / "ignored").write_text(f"# quotes\r\n{quotes.upper()}  # all of them\r\n\r\n", encoding="utf-8-sig")
    flags = {"flag": ["--ignore-rev", quotes[:9]], "file": ["--ignore-revs-file", "ignored"], "setting": []}[way]
    if way == "setting":
        repo.git("config", "blame.ignoreRevsFile", "ignored")
        assert len(spans("lamp.py", "--ignore-revs-file", "")) == len(spans("lamp.py")) + 4
    assert credits(text, "lamp.py", *flags) == [
        ((LAMP + TRIM.replace('"', "'")).strip(), "first"),
        (BELL.strip(), "formatter"),
    ]


def test_text_from_another_file_keeps_its_author(repo):
    written = commit(repo, "writer", {"a.py": LAMP + TRIM})
    commit(repo, "first", {"b.py": BELL, "c.py": HORN})
    commit(repo, "mover", {"a.py": LAMP, "b.py": BELL + TRIM})
    commit(repo, "editor", {"b.py": BELL + (edited := TRIM.replace("first", "immediately"))})
    commit(repo, "mover", {"b.py": BELL, "c.py": HORN + edited})
    found = credits(HORN + edited, "c.py", fields=("author", "name", "version"))
    assert [fields[1:] for fields in found] == [
        ("first", "c.py", 0),
        ("writer", "a.py", 1),
        ("editor", "b.py", 1),
        ("writer", "a.py", 1),
    ]
    shown = bdiff("show", "c.py", "--to", written)
    assert (shown.returncode, "trim_wick" in shown.stdout, f"commit {written}" in shown.stdout) == (0, True, True)


def test_text_that_the_other_file_keeps_is_not_moved(repo):
    commit(repo, "writer", {"a.py": LAMP + TRIM, "b.py": BELL})
    commit(repo, "copier", {"a.py": LAMP + TRIM + HORN, "b.py": BELL + TRIM})
    assert credits(BELL + TRIM, "b.py") == [(BELL.strip(), "writer"), (TRIM.strip(), "copier")]


def test_show_and_at_take_a_commit_on_a_branch(merged):
    shown = bdiff("show", "lamp.py", "--to", merged[1][:8], "-u", "-U0").stdout
    assert [line[1:] for line in shown.splitlines(keepends=True)[3:]] == BELL.splitlines(keepends=True)
    assert [author for _, author in credits(LAMP + HORN + BELL, "lamp.py", "--at", merged[1])] == ["first", "brancher"]
    assert spans("lamp.py", "--at", merged[2]) == spans("lamp.py", "--at", 1) == spans("lamp.py", "--at", "HEAD~")


def test_the_gutter_reads_as_in_git(repo):
    first = commit(repo, "first", {"lamp.py": LAMP})
    second = commit(
        repo, "second", {"lamp.py": LAMP.replace("oil.PARAFFIN", "((((((((((((((((oil.PARAFFIN))))))))))))))))") + HORN}
    )
    rows = bdiff("blame", "lamp.py", "--by=most", "-L", "5,5", "-L", "9,+1").stdout.splitlines()[-2:]
    assert re.match(rf"{first[:8]} first  2020-02-03 \+1 5 │     lamp.fill", rows[0])
    assert re.match(rf"{second[:8]} second 2020-02-03    9 │ def sound_horn", rows[1])


def test_a_tracked_document_is_read_from_git(repo):
    commit(repo, "first", {"lamp.py": LAMP})
    assert credits(LAMP, "lamp.py") == [(LAMP.strip(), "first")]
    commit(repo, "second", {"lamp.py": LAMP + HORN, "history.txt": (SAMPLES / "lighthouse.txt").read_text()})
    for command in ("blame", "show"):
        assert bdiff(command, "lamp.py").stdout == bdiff(command, "--git", "lamp.py").stdout != ""
    assert "id" not in spans("lamp.py", "--from", "lines")[0]
    assert "id" in spans("history.txt")[0]
    assert "looks like one document; for its history in git add --git" in bdiff("lamp.py").stderr
    (repo.folder / "new.py").write_text(LAMP)
    assert_refused(bdiff("blame", "new.py"), "looks like one document, and has no history in git")


@pytest.mark.parametrize("text", ["from lamp import light\n\nlight()\n", "1.0\n"])
def test_a_short_file_is_a_document_too(repo, text):
    commit(repo, "first", {"short": text})
    assert credits(text, "short") == [(text.strip(), "first")]


def test_the_habits_of_git(repo, merged, tmp_path):
    assert spans("HEAD~", "lamp.py") == spans("HEAD~", "--", "lamp.py") == spans("lamp.py", "--at", "HEAD~")
    assert_refused(bdiff("blame", "nowhere", "lamp.py"), "nowhere: No such file")
    assert_refused(bdiff("blame", "absent.py"), "absent.py: No such file")
    repo.git("clone", "-q", "--bare", ".", str(tmp_path / "bare"))
    assert spans(tmp_path / "bare/lamp.py") == spans("lamp.py")


def test_show_says_when_a_commit_changes_only_other_files(repo, merged):
    repo.git("checkout", "-q", "topic")
    on_branch = commit(repo, "other", {"bell.py": BELL})
    repo.git("checkout", "-q", "main")
    on_line = commit(repo, "other", {"horn.py": HORN})
    assert "bell.py" in bdiff("show", "lamp.py", "--to", on_branch).stdout
    assert f"to   version 2 · {merged[-1][:8]}" in bdiff("show", "lamp.py", "--to", on_line).stdout


def test_a_range_that_leaves_out_a_merged_branch(repo):
    commit(repo, "first", {"lamp.py": LAMP})
    repo.git("checkout", "-q", "-b", "topic")
    commit(repo, "brancher", {"lamp.py": LAMP + HORN})
    repo.git("checkout", "-q", "main")
    merge(repo, "topic")
    assert [span["author"] for span in spans("lamp.py", "--rev", "topic..main")] == ["brancher"]


def test_a_short_move_with_edits(repo):
    moved = 'def alpha():\n    return "some long string value here" + "and another one"\n'
    commit(repo, "writer", {"a.py": LAMP + moved, "b.py": HORN})
    commit(repo, "mover", {"a.py": LAMP, "b.py": (text := HORN + moved.replace('"', "'"))})
    assert {words for words, author in credits(text, "b.py") if author == "mover"} == {"'"}


def test_changes_that_are_not_committed(repo):
    commit(repo, "first", {"lamp.py": LAMP})
    (repo.folder / "lamp.py").write_text(LAMP + HORN)
    assert credits(LAMP + HORN, "HEAD", "lamp.py") == [(LAMP.strip(), "first")]
    assert credits(LAMP + HORN, "lamp.py") == [(LAMP.strip(), "first"), (HORN.strip(), None)]
    assert "00000000 Not committed" in bdiff("blame", "lamp.py").stdout


def files_in(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


def test_files_in_lfs(repo):
    digests = {text: hashlib.sha256(text.encode()).hexdigest() for text in (LAMP, LAMP + HORN)}
    for author, (text, digest) in zip(("first", "second"), digests.items(), strict=True):
        pointer = f"version https://git-lfs.github.com/spec/v1\noid sha256:{digest}\nsize {len(text)}\n"
        commit(repo, author, {"lamp.py": pointer, ".gitattributes": "*.py filter=lfs diff=lfs\n"})
    before = files_in(repo.folder)
    for command in ("blame", "lamp.py"), ("show", "lamp.py"), ("--git", "lamp.py"):
        assert_refused(bdiff(*command), "is kept in Git LFS, and its content is absent")
    shown = bdiff("show", "HEAD").stdout
    assert ("content is absent" in shown, "sha256" in shown) == (True, False)
    assert "content is absent" in bdiff("show", input=repo.git("show") + "\n").stdout
    assert files_in(repo.folder) == before
    for text, digest in digests.items():
        (folder := repo.folder / ".git/lfs/objects" / digest[:2] / digest[2:4]).mkdir(parents=True)
        (folder / digest).write_text(text)
    (repo.folder / "lamp.py").write_text(LAMP + HORN)
    assert credits(LAMP + HORN, "lamp.py") == [(LAMP.strip(), "first"), (HORN.strip(), "second")]
    assert "sound_horn" in bdiff("show", "HEAD").stdout
    assert bdiff("show", "--worktree").stdout == ""


def test_a_partial_clone_fetches_its_versions_in_one_request(repo, merged, tmp_path):
    repo.git("config", "uploadpack.allowFilter", "true")
    repo.git("clone", "-q", "--filter=blob:none", repo.folder.as_uri(), str(clone := tmp_path / "clone"))
    packs = len(list(clone.glob(".git/objects/pack/*.pack")))
    assert spans(os.path.relpath(clone / "lamp.py")) == spans("lamp.py")
    assert len(list(clone.glob(".git/objects/pack/*.pack"))) == packs + 1


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["-L", "90,95"], "there is no line 90"),
        (["-L", "0,3"], "expected lines counted from 1"),
        (["-L", "x"], "expected lines counted from 1"),
        (["--at", "nowhere"], "--at nowhere names no version"),
        (["--at", "7"], "the versions are 0 to 2"),
        (["--ignore-rev", "nowhere"], "there is no such commit"),
        (["--ignore-revs-file", "absent"], "absent: No such file"),
        (["--ignore-revs-file", "."], "Is a directory"),
        (["--ignore-revs-file", "lamp.py"], "lamp.py, line 1"),
        (["--from", "lines", "--ignore-rev", "HEAD"], "--ignore-rev goes with one file in git"),
    ],
)
def test_bad_input_names_the_cause(merged, flags, cause):
    assert_refused(bdiff("blame", "lamp.py", *flags), cause)
