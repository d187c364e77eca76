import json

import pytest

from bdiff import read_history
from bdiff.report import blame
from bdiff.report.origins.log import edit_log
from bench.forms import json_lines, records
from tests.cli.running import ARTICLE, assert_refused, bdiff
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


def test_in_git_a_row_is_a_commit_of_the_first_parent_line(tmp_path):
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
        found, surviving = edit_log(history), credited(blame(history))
    expected = [len(FOX) + 1, len(TIDE) + 1, len(RAIN) + 1, 0, 6]
    assert [row.inserted for row in found.rows] == [row.surviving for row in found.rows] == expected
    assert expected == [surviving[version] for version in range(5)]
    assert ("Brancher", 0, 0, len(RAIN) + 1, 0, len(RAIN) + 1) in found.authors
    assert len(bdiff("log", "HEAD~1", "f", "--format", "json", cwd=repository.folder).stdout.splitlines()) == 3


def test_bad_input_gets_what_it_gets_in_blame(tmp_path):
    assert_refused(bdiff("log", input="one version"), "only one version")
    assert_refused(bdiff("log", ARTICLE, "--html", ARTICLE), "would replace the input")
    (tmp_path / "a").write_bytes(b"\0\1")
    assert_refused(bdiff("log", tmp_path / "a", tmp_path / "a"), "is a binary file; for its rows")
