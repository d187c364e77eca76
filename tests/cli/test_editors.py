"""`bdiff-git`, as editors run it."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.cli.commands.changes import HORN, LAMP, TRIM
from tests.cli.running import assert_refused, bdiff, output_of, terminal_process
from tests.stream.repositories import commit

BDIFF_GIT = str(Path(sys.executable).with_name("bdiff-git"))
EDITED = f"# A new line\n{LAMP}{TRIM}".encode()
CALLS = {
    "tig": ["blame", "--encoding=UTF-8", "-p", "HEAD", "--"],
    "VS Code and magit": ["blame", "--root", "--incremental", "-w", "-L", "3,5", "HEAD", "--"],
    "GitLens, gitsigns and Zed": ["blame", "--incremental", "--contents", "-", "-L 1,+7", "--"],
    "JetBrains": ["blame", "--porcelain", "-l", "-t", "-w", "--encoding=UTF-8", "HEAD", "--"],
    "with options of git": ["-c", "core.quotePath=false", "--no-pager", "-C", ".", "blame", "--line-porcelain"],
}


def run(program, *words, input=EDITED):
    done = subprocess.run([program, *words], input=input, capture_output=True)
    now = rb"(?m)(?<=<not.committed.yet>\n)(\w+-time) [0-9]+$"
    return done.returncode, re.sub(now, rb"\1 now", done.stdout), done.stderr


@pytest.fixture
def moved(repo):
    """git gives the moved function to the mover, and so an answer tells which of the two gave it."""
    commit(repo, "writer", {"lamp é.py": LAMP, "care.py": TRIM + HORN})
    commit(repo, "fixer", {"lamp é.py": LAMP.replace("PARAFFIN", "COLZA")})
    commit(repo, "mover", {"lamp é.py": LAMP.replace("PARAFFIN", "COLZA") + TRIM, "care.py": HORN})
    return repo


@pytest.mark.parametrize("words", CALLS.values(), ids=CALLS)
def test_where_nothing_moved_the_answer_is_git_s(repo, words):
    commit(repo, "first", {"lamp é.py": LAMP.replace("light", "kindle")})
    commit(repo, "second", {"lamp é.py": LAMP + TRIM})
    expected = run("git", *words, "lamp é.py")
    assert (expected[0], b"\nauthor second\n" in expected[1]) == (0, True)
    assert run(BDIFF_GIT, *words, "lamp é.py") == expected


@pytest.mark.parametrize("words", CALLS.values(), ids=CALLS)
def test_a_move_is_seen_through(moved, words):
    words = [{"3,5": "9,11", "-L 1,+7": "-L 10,+3"}.get(word, word) for word in words]
    assert b"author mover" in run("git", *words, "lamp é.py")[1]
    code, output, errors = run(BDIFF_GIT, *words, "lamp é.py")
    assert (code, errors, b"filename care.py" in output, b"author mover" in output) == (0, b"", True, False)


@pytest.mark.parametrize(
    "words",
    [
        ["log", "--format=%an", "--grep", "blame"],
        ["hash-object", "--stdin"],
        ["no-such-command"],
        ["blame", "lamp é.py"],
        ["blame", "--porcelain", "--first-parent", "lamp é.py"],
        ["blame", "--porcelain", "--encoding=latin-1", "lamp é.py"],
        ["blame", "--porcelain", "absent.py"],
        ["blame", "--porcelain", "."],
        ["blame", "--incremental", "--contents", "-", "-L", "900,901", "lamp é.py"],
        ["blame", "--incremental", "-L"],
    ],
    ids=" ".join,
)
def test_all_else_is_handed_to_git(moved, words):
    assert run(BDIFF_GIT, *words) == run("git", *words)


def test_contents_stand_for_the_working_copy(moved, tmp_path):
    (tmp_path / "buffer").write_bytes(EDITED)
    drawn = output_of("blame", "lamp é.py", "--contents", tmp_path / "buffer", "-l", "-t", "-L", "1,2", "--width=200")
    first = moved.git("rev-list", "--max-parents=0", "HEAD")
    assert re.search(rf"Not committed.*# A new line\n{first} writer +1580702400 .*import oil", drawn.decode())
    assert_refused(bdiff("blame", "lamp é.py", "--contents", tmp_path / "absent"), "absent")


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("tig"), reason="needs tig")
def test_tig_shows_the_blame(moved, tmp_path):
    (tmp_path / "git").symlink_to(BDIFF_GIT)  # tig has no setting for the program
    (tmp_path / "script").write_text(f":save-display {tmp_path / 'screen'}\n:quit\n")
    variables = {"PATH": f"{tmp_path}:{os.environ['PATH']}", "TIG_SCRIPT": str(tmp_path / "script"), "TERM": "xterm"}
    variables |= {"COLUMNS": "160", "LINES": "30"}
    words = "setsid", "--ctty", "--wait", "tig", "blame", "lamp é.py"
    with terminal_process(words, env=os.environ | variables) as (tig, _):
        assert tig.wait(60) == 0
    screen = (tmp_path / "screen").read_text(errors="replace")
    assert re.search(r"writer.*def trim_wick", screen)
    assert re.search(r"fixer.*COLZA", screen)


_MAGIT = """(progn
  (package-initialize)
  (unless (require 'magit nil t) (kill-emacs 77))
  (setq magit-git-executable (getenv "PROGRAM"))
  (find-file (getenv "FILE"))
  (magit-blame-addition '("-w"))
  (while magit-blame-process (accept-process-output nil 0.05))
  (search-forward "def trim_wick")
  (princ (oref (magit-current-blame-chunk) orig-rev)))"""


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("emacs"), reason="needs Emacs")
def test_magit_shows_the_blame(moved, tmp_path):
    def blamed(program):
        variables = {"PROGRAM": program, "FILE": "lamp é.py", "HOME": str(tmp_path), "LC_ALL": "C.UTF-8"}
        words = "emacs", "--batch", "--eval", _MAGIT
        done = subprocess.run(words, env=os.environ | variables, capture_output=True, text=True, timeout=120)
        if done.returncode == 77:
            pytest.skip("needs magit")
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert [blamed("git"), blamed(BDIFF_GIT)] == moved.git("rev-parse", "HEAD", "HEAD~2").split()


def test_contents_go_through_the_filters_of_a_commit(repo):
    for way in "clean", "smudge":
        repo.git("config", f"filter.mask.{way}", "tr a-z n-za-m")
    commit(repo, "writer", {".gitattributes": "*.py filter=mask\n", "lamp.py": LAMP + TRIM})
    words = "blame", "--incremental", "--contents", "-", "-L2,5", "lamp.py"
    assert run(BDIFF_GIT, *words) == run("git", *words)
