"""What a reviewer does with `show`: git's flags, conflicts, links, and the pager."""

import contextlib
import fcntl
import os
import random
import re
import select
import shlex
import shutil
import signal
import subprocess
import termios

import pytest

from tests.cli.commands.changes import AFTER, BEFORE, write
from tests.cli.running import assert_refused, bdiff, command, terminal_process, without_rules
from tests.stream.repositories import Repository

ESCAPE = re.compile(r"\x1b\[[0-9;]*[mK]|\x1b\]8;;.*?\x1b\\")
CONFLICT = "def light():\n<<<<<<< HEAD\n    wick = 1\n{}=======\n    wick = 2\n>>>>>>> side\n    return wick\n"


def shown(*arguments, **options):
    result = bdiff("show", *arguments, **options)
    assert (result.returncode, result.stderr) == (0, "")
    return without_rules(result.stdout)


@pytest.fixture
def repository(tmp_path):
    repository = Repository(tmp_path / "repository")
    repository.commit(BEFORE)
    repository.commit(AFTER)
    return repository


@pytest.mark.parametrize("flags", [[], ["-w"], ["-b"]])
def test_stat_is_gits(tmp_path, flags):
    pick, repository = random.Random(1), Repository(tmp_path / "repository")
    long = "a folder with a long name/" * 4 + "file"
    kept = "".join(f"line {k}\n" for k in range(50))

    def text(lines):
        return "".join(pick.choice(["a", "a b", "a  b", "ab", " a", "b", "}", ""]) + "\n" for _ in range(lines))

    repository.commit({"link": "a\nb\n", "kept": kept * 2, "bom": "\ufeffa\n"})
    repository.commit({"few": text(60), long: text(300), "src/old/x.py": kept, "picture": "\0one", "gone": "x\n"})
    repository.git("mv", "src/old", "src/new")
    repository.git("rm", "-q", "gone")
    (repository.folder / "link").unlink()
    (repository.folder / "link").symlink_to("few")
    repository.git("add", "link")
    repository.commit(
        {
            "bom": "a\n",
            "copy": kept * 2,
            "kept": kept * 2 + "x\n",
            "few": text(50),
            long: text(200),
            "picture": "\0three",
            "added": "no line end",
        }
    )
    expected = repository.git("diff", "--stat=80", "--minimal", *flags, "HEAD~..HEAD")
    assert shown("HEAD~..HEAD", "--stat", *flags, cwd=repository.folder).strip() == expected.strip()


def test_stat_of_a_patch_and_of_two_files(repository, tmp_path):
    patch, stat = (repository.git("diff", flag, "HEAD~") + "\n" for flag in ("-p", "--stat"))
    assert shown("--stat", input=patch).strip() == stat.strip()
    write(tmp_path, {"old": "a\nb\n", "new": "a\nc\nd\n"})
    assert shown("old", "new", "--stat", cwd=tmp_path).splitlines()[0] == " old => new | 3 ++-"
    write(tmp_path, {"blanks": "a \nb\n"})
    assert shown("old", "blanks", "--stat", "-b", "--exit-code", cwd=tmp_path) == ""
    submodule = "diff --git a/s b/s\nindex 1111111..2222222 160000\n--- a/s\n+++ b/s\n@@ -1 +1 @@\n"
    submodule += f"-Subproject commit {'1' * 40}\n+Subproject commit {'2' * 40}\n"
    assert shown("--stat", input=submodule).startswith(" s | 2 +-")
    assert_refused(bdiff("show", "old", "new", "--stat", "-u", cwd=tmp_path), "--stat cannot go with --format unified")


@pytest.mark.parametrize(
    ("new", "differs"),
    [
        ("  a \t b  \n", False),
        ("\ta b\r\n", False),
        ("a b\n", True),
        (" ab\n", True),
        (" a\nb\n", True),
        (" a b\n\n", True),
    ],
)
def test_the_amount_of_white_space_can_be_ignored(tmp_path, new, differs):
    write(tmp_path, {"old": "one\n a b\n", "new": f"one\n{new}", "edited": f"two\n{new}"})
    assert (
        subprocess.run(["git", "diff", "--no-index", "-b", "--exit-code", "old", "new"], cwd=tmp_path).returncode
        == differs
    )
    assert bdiff("show", "old", "new", "-b", "--exit-code", cwd=tmp_path).returncode == differs
    rows = shown("old", "edited", "-b", "--layout", "lines", cwd=tmp_path)
    assert (len(re.findall(r"[-+~]│", rows)) > 2) == differs


def test_two_files_as_git_names_them(repository):
    folder = repository.folder
    write(folder, {"copy.py": BEFORE["lamp.py"]})
    title, *rows = shown("HEAD~:lamp.py", "HEAD:lamp.py", cwd=folder).splitlines()
    assert title == "HEAD~:lamp.py → HEAD:lamp.py"
    assert rows == shown("copy.py", "lamp.py", cwd=folder).splitlines()[1:]
    assert rows == shown("HEAD~:../lamp.py", "../lamp.py", cwd=folder / "care").splitlines()[1:]
    assert shown("HEAD:lamp.py", ":lamp.py", cwd=folder) == ""
    assert shown("HEAD~:lamp.py", "HEAD:lamp.py", "-u", cwd=folder).startswith("--- a/lamp.py\n+++ b/lamp.py\n")
    assert_refused(bdiff("show", "HEAD:lamp.py", "HEAD:lamb.py", cwd=folder), "HEAD:lamb.py is no file")


@pytest.mark.parametrize(("ending", "encoding"), [("\n", "utf-8"), ("\r\n", "utf-8-sig"), ("\r\n", "utf-16")])
def test_a_file_with_conflict_markers_shows_its_two_sides(tmp_path, ending, encoding):
    (tmp_path / "lamp.py").write_text(CONFLICT.format(""), encoding, newline=ending)
    assert shown("lamp.py", cwd=tmp_path).splitlines()[1:] == [
        "1 conflict, at line 2: - is HEAD and + is side",
        "1 line edited",
        "1 1  │ def light():",
        "2   -│     wick = [-1-]",
        "  2 +│     wick = {+2+}",
        "3 3  │     return wick",
    ]


def test_an_underline_in_a_conflict_is_told_from_its_marker_if_that_can_be_done():
    sides = "Install\n=======\npip\n", "Install\n=======\nuv\n"
    unsure = shown("--layout=words", input="<<<<<<< a\n{}=======\n{}>>>>>>> b\n".format(*sides))
    assert "line 5 is a guess" in unsure
    assert unsure.splitlines()[-2:] == ["3   -│ [-pip-]", "  3 +│ {+uv+}"]
    combined = "diff --cc f\n--- a/f\n+++ b/f\n@@@ -1,2 -1,1 +1,6 @@@\n++<<<<<<< a\n +Use\n +=======\n"
    combined += "++=======\n+ Run\n++>>>>>>> b\n* Unmerged path g\n"
    rows = ESCAPE.sub("", shown("--color", "always", input=combined)).splitlines()
    assert rows[-4:] == ["1   -│ Use", "2   -│ =======", "  1 +│ Run", "* Unmerged path g"]


def test_an_underlined_heading_is_no_conflict():
    assert "conflict" not in bdiff("show", input="<<<<<<< a\nLamp\n=======\nLamps\n").stdout


def test_gits_combined_diff_shows_conflicts_in_colour(repository):
    text = "def light():\n    wick = {}\n    return wick\n".format
    repository.commit({"lamp.py": text(0)})
    repository.git("checkout", "-qb", "side")
    repository.commit({"lamp.py": text(2)})
    repository.git("checkout", "-q", "main")
    repository.commit({"lamp.py": text(1)})
    with pytest.raises(subprocess.CalledProcessError):
        repository.git("merge", "-q", "side")

    def as_pager():
        return shown("--color", "always", input=repository.git("diff", "--color") + "\n", cwd=repository.folder)

    assert as_pager() == shown("--worktree", "--color", "always", cwd=repository.folder)
    assert re.findall(r"([-+])│ +wick = (.)", ESCAPE.sub("", as_pager())) == list(zip("-+-+", "0102", strict=True))
    write(repository.folder, {"lamp.py": CONFLICT.format("") + "typed_while_merging()\n"})
    assert "++typed_while_merging()" in ESCAPE.sub("", as_pager())


def test_names_and_numbers_can_be_links(repository):
    write(repository.folder, {"a b#\x1b.py": "x = 1\n"})
    repository.git("add", ".")
    arguments = "--staged", "HEAD~", "--color", "always"
    plain, linked = (shown(*arguments, *more, cwd=repository.folder / "care") for more in ([], ["--hyperlinks"]))
    assert re.sub(r"\x1b\]8;;.*?\x1b\\", "", linked) == plain
    links = set(re.findall(r"\x1b\]8;;([^\x1b]+)\x1b\\", linked))
    top = repository.folder.resolve().as_uri()
    assert {f"{top}/lamp.py", f"{top}/care/tasks.py#1", f"{top}/a%20b%23%1B.py#1"} <= links
    own = shown(*arguments, "--hyperlinks", "--hyperlinks-file-link-format", "e:{path}:{line}", cwd=repository.folder)
    assert f";;e:{repository.folder.resolve()}/care/tasks.py:2\x1b" in own


@pytest.mark.parametrize("colour", ["--color", "--no-color"])
def test_color_only_changes_nothing_but_colours(repository, colour):
    repository.commit({"lamp.py": "\tif x:\r\n\n--- y\n@@ -1 +1 @@\nend", "picture": "\0"})
    patch = subprocess.check_output(["git", "log", "-p", "--stat", colour], cwd=repository.folder).decode()
    coloured = shown("--color-only", input=patch)
    assert ESCAPE.sub("", coloured) == ESCAPE.sub("", patch)
    assert "48;5;17" in coloured  # a move


@contextlib.contextmanager
def terminal(words, folder, **variables):
    """The process, and a function that types keys and then waits for some text on the screen."""
    unset = ("PAGER", "BDIFF_PAGER", "LESS", "COLUMNS", "LINES", "NO_COLOR")
    environment = {name: value for name, value in os.environ.items() if name not in unset}
    with terminal_process(
        words,
        (12, 80),
        cwd=folder,
        env=environment | {"TERM": "xterm", "LC_ALL": "C.UTF-8"} | variables,
        start_new_session=True,
        preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
    ) as (run, screen):

        def press(keys, until):
            os.write(screen, keys.encode())
            drawn = b""
            while until not in (text := re.sub(r"\x1b\[[0-9;?]*[A-Za-z]", "", drawn.decode(errors="replace"))):
                assert select.select([screen], [], [], 60)[0], f"{until!r} did not come after {text!r}"
                drawn += os.read(screen, 4096)
            return drawn.decode(errors="replace")

        yield run, press


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("less"), reason="needs less")
def test_less_goes_from_file_to_file_and_can_quit_early(tmp_path):
    files = {f"{name}.py": "".join(f"{name}_{k} = {k}\n" for k in range(3000)) for name in ("one", "three", "two")}
    folders = write(tmp_path / "old", {"one.py": ""}), write(tmp_path / "new", files)
    (scratch := tmp_path / "scratch").mkdir()
    with terminal(command("show", *folders), tmp_path, TMPDIR=str(scratch)) as (run, press):
        assert "\x1b[K" in press("", "one_2 = 2")
        press("n", "one_7 = 7")
        press("n", "three_5 = 5")
        press("N", "one_5 = 5")
        press("q", "")
        assert run.wait(60) == 0
    assert [file.name for file in scratch.iterdir() if file.is_file()] == []


@pytest.mark.slow
def test_git_add_takes_it_as_its_filter(repository):
    lines = [f"lamp_{k} = {k}\n" for k in range(30)]
    repository.commit({"lamp.py": "".join(lines)})
    write(repository.folder, {"lamp.py": "".join(lines).replace("= 2\n", "= 102\n").replace("= 27\n", "= 127\n")})
    setting = f"interactive.diffFilter={shlex.join(command('show', '--color-only'))}"
    with terminal(["git", "-c", setting, "add", "-p"], repository.folder) as (run, press):
        assert "48;5;28m102" in press("", "(1/2) Stage")
        press("n\n", "(2/2) Stage")
        press("y\n", "")
        assert run.wait(60) == 0
    assert re.findall(r"(?m)^\+l.*", repository.git("diff", "--cached")) == ["+lamp_27 = 127"]


def test_a_file_that_moves_and_leaves_a_link_is_one_move(repository):
    text = "".join(f"lamp_{k} = light(wick, {k})\n" for k in range(300))
    repository.commit({"manual": text})
    (repository.folder / "manual").unlink()
    (repository.folder / "manual").symlink_to("next")
    repository.git("add", "manual")
    repository.commit({"next": text})
    assert len(rows := shown("HEAD", cwd=repository.folder).splitlines()) < 60
    assert "  ⟦move 1⟧ manual:1 → next:1  300 lines" in rows


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("less"), reason="needs less")
def test_nothing_stays_when_the_terminal_is_closed_on_the_pager(tmp_path):
    files = {f"{name}.py": "".join(f"{name}_{k} = {k}\n" for k in range(3000)) for name in ("one", "two")}
    folders = write(tmp_path / "old", {"one.py": ""}), write(tmp_path / "new", files)
    (scratch := tmp_path / "scratch").mkdir()
    with terminal(command("show", *folders), tmp_path, TMPDIR=str(scratch)) as (run, press):
        press("", "one_2 = 2")
        os.killpg(run.pid, signal.SIGHUP)
        run.wait(60)
    assert [file.name for file in scratch.iterdir() if file.is_file()] == []
