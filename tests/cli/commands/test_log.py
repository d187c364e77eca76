import json

import pytest

from bdiff import read_history
from bdiff.report import blame
from bdiff.report.origins.log.log_rows import edit_log
from bench.forms import json_lines, records
from tests.cli.running import ARTICLE, assert_refused, bdiff, objects_of
from tests.report.compare.test_view import FOX, RAIN, TIDE
from tests.report.origins.test_log import credited
from tests.stream.repositories import Repository

HISTORY = "".join(json_lines(records([FOX, "lol", FOX, f"{FOX} {RAIN}"])))


def test_json_has_a_row_for_each_version():
    rows = list(map(json.loads, bdiff("log", "--format", "json", input=HISTORY).stdout.splitlines()))
    known = {"version": 2, "id": 3, "time": "2010-01-01T03:00:00Z", "author": "Editor3", "comment": "edit 3"}
    counts = {"length": len(FOX), "inserted": 0, "restored": len(FOX), "deleted": 3, "moved": 0, "surviving": 0}
    assert rows[2] == known | counts | {"reverts_to": 0, "reverted_by": None}
    assert [row["reverted_by"] for row in rows] == [None, 2, None, None]


@pytest.mark.parametrize("width", [44, 100])
def test_the_table_fits_and_users_text_stays_text(width):
    drawn = bdiff("log", "--width", width, input=HISTORY.replace("Editor4", "\\u001b[2J[b]灯")).stdout
    assert max(map(len, drawn.splitlines())) <= width
    assert "\x1b" not in drawn
    assert ("reverts to 0" in drawn, "^^^" in drawn, "\\x1b[2J" in drawn) == (True, True, True)


def test_with_first_parent_a_row_is_a_commit_of_that_line(tmp_path):
    repository = Repository(tmp_path / "repository")
    repository.commit({"f": f"{FOX}\n"})
    repository.git("checkout", "-q", "-b", "topic")
    repository.commit({"f": f"{FOX}\n{RAIN}\n"})
    repository.git("commit", "-q", "--amend", "--no-edit", "--author=Brancher <b@example.org>")
    repository.git("checkout", "-q", "main")
    repository.commit({"f": f"{TIDE}\n{FOX}\n"})
    repository.git("merge", "-q", "--no-edit", "topic")
    repository.commit({"f": None, "g": (text := f"{TIDE}\n{FOX}\n{RAIN}\n")})
    (repository.folder / "g").write_text(text + "More.\n")
    with read_history(repository.folder / "g", git=True, worktree=True) as history:
        found, surviving = edit_log(history, first_parent=True), credited(blame(history))
    expected = [len(FOX) + 1, len(TIDE) + 1, len(RAIN) + 1, 0, 6]
    assert [row.inserted for row in found.rows] == [row.surviving for row in found.rows] == expected
    assert expected == [surviving[version] for version in range(5)]
    assert ("Brancher", 0, 0, len(RAIN) + 1, 0, len(RAIN) + 1) in found.authors
    assert len(objects_of("log", "HEAD~1", "f", "--first-parent", cwd=repository.folder)) == 3


def test_bad_input_gets_what_it_gets_in_blame(tmp_path):
    assert_refused(bdiff("log", input="one version"), "only one version")
    assert_refused(bdiff("log", ARTICLE, "--html", ARTICLE), "would replace the input")
    (tmp_path / "a").write_bytes(b"\0\1")
    assert_refused(bdiff("log", tmp_path / "a", tmp_path / "a"), "is a binary file")
    assert_refused(bdiff("log", "--bytes", tmp_path / "a", tmp_path / "a"), "is a binary file; for its rows")


CLAIMS = "A lamp.\nA lamp, lit in 1862.\nAn oil lamp, lit in 1862.\nAn oil lamp.\n"


@pytest.mark.parametrize("flags", [[], ["--live"], ["--bytes"]])
def test_a_search_says_when_a_claim_came_and_went(flags):
    rows = map(json.loads, bdiff("log", "-S", "in 1862", "--format", "json", *flags, input=CLAIMS).stdout.splitlines())
    assert [(row["version"], *row["occurrences"].values()) for row in rows] == [(1, 0, 1), (3, 1, 0)]
    assert "found 1 → 0" in bdiff("log", "-Sin 1862", *flags, input=CLAIMS).stdout
    assert 'No version changed how often "gas" occurs' in bdiff("log", "-S", "gas", input=CLAIMS).stdout


def test_edits_are_drawn_newest_first(tmp_path):
    def marked(*flags):
        return [row.partition("│ ")[2] for row in bdiff("log", *flags, input=CLAIMS).stdout.splitlines() if "│" in row]

    assert marked("-p", "-S", "1862") == ["An oil lamp[-, lit in 1862-].", "A lamp{+, lit in 1862+}."]
    assert marked("-p", "--reverse") == marked("-L", "1,1")[::-1]
    assert bdiff("log", "-1", "--html", "-", input=CLAIMS).stdout.count("<del>") == 1


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        *((["log", "--live", *flag], f"cannot go with {flag[0]}") for flag in (["-p"], ["-L", "1"], ["-n", "2"])),
        *((["log", "--state", "s", *flag], "a state does not hold") for flag in (["-p"], ["-L", "1"], ["-S", "a"])),
        (["log", "--state", "s", "-1", "--html", "page"], "a state does not hold"),
        (["blame", "--state", "s", "--by", "last"], "--by last needs the texts of past versions"),
        (["blame", "--state", "s", "--porcelain"], "--porcelain needs the texts of past versions"),
    ],
)
def test_a_flag_that_needs_more_than_a_state_or_a_pipe_holds_is_refused(tmp_path, words, cause):
    assert_refused(bdiff(*words, input=CLAIMS, cwd=tmp_path), cause)
    assert list(tmp_path.iterdir()) == []


def test_a_state_gives_the_newest_rows_and_named_lines(tmp_path):
    for words in ["log", "-2"], ["blame", "-L", "/oil/"]:
        assert (
            bdiff(*words, "--state", "s", input=CLAIMS, cwd=tmp_path).stdout == bdiff(*words, input=CLAIMS).stdout != ""
        )
