import json
import os
import re
import shlex
import signal
import subprocess
from xml.sax.saxutils import escape

import pytest

from bench.export import HEAD, TAIL, page_xml, revision_xml
from tests.cli.running import ARTICLE, assert_refused, bdiff, command, marks_in, on_terminal, without_rules
from tests.stream.repositories import Repository

HASH = "0123456789abcdef" * 2 + "01234567"


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_pair(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TERM", "xterm")
    for name in ("NO_COLOR", "GIT_PAGER_IN_USE", "GIT_DIFF_PATH_COUNTER"):
        monkeypatch.delenv(name, raising=False)
    (tmp_path / "old").write_text("one red hat\n")
    (tmp_path / "new").write_text("one blue hat\n")


def shown(*arguments, **options):
    result = bdiff("show", *arguments, **options)
    assert (result.returncode, result.stderr) == (0, "")
    return without_rules(result.stdout)


def on_screen(*arguments, **variables):
    with on_terminal(*arguments, **variables) as (run, read):
        screen = read()
        assert run.wait() == 0
    return screen


def test_a_pipe_gets_marks_and_no_colour():
    assert shown("old", "new") == "old → new\n4 characters inserted, 3 deleted\n1 1 ~│ one [-red-]{+blue+} hat\n"
    assert "\x1b[" in shown("old", "new", "--color", "always")


def test_a_terminal_gets_colour_unless_it_is_refused():
    assert "\x1b[" in (screen := on_screen("show", "old", "new"))
    assert "[-" not in screen
    for screen in (on_screen("show", "old", "new", NO_COLOR="1"), on_screen("show", "old", "new", "--color=never")):
        assert "\x1b" not in screen
        assert "[-red-]{+blue+}" in screen


def test_only_a_terminal_wraps_inline(tmp_path):
    (tmp_path / "new").write_text("word " * 50)
    assert len(shown("old", "new", env=os.environ | {"COLUMNS": "80"}).splitlines()[-1]) > 250
    assert max(map(len, on_screen("show", "old", "new", NO_COLOR="1").splitlines())) <= 80
    assert max(map(len, shown("old", "new", "-y", env=os.environ | {"COLUMNS": "60"}).splitlines())) <= 60


def test_the_pager(tmp_path):
    pager = 'echo "$LESS" > paged; cat >> paged'
    assert on_screen("show", "old", "new", BDIFF_PAGER=pager, LESS="S") == ""
    assert re.match("S\n\x1b.*blue", (tmp_path / "paged").read_text(), re.DOTALL)
    assert "blue" in on_screen("show", "old", "new", "--no-pager", BDIFF_PAGER=pager)
    (tmp_path / "new").write_text("line\n" * 50_000)
    assert on_screen("show", "old", "new", BDIFF_PAGER="true") == ""
    with on_terminal("show", "old", "new", BDIFF_PAGER="no-such-pager") as (run, read):
        assert "bdiff: the pager could not be run" in read()
        assert run.wait() == 2


def test_under_gits_pager_there_is_colour_and_no_second_pager():
    variables = {"GIT_PAGER_IN_USE": "true", "BDIFF_PAGER": "false"}
    assert "\x1b[" in shown("old", "new", env=os.environ | variables)
    assert "blue" in on_screen("show", "old", "new", **variables)


@pytest.mark.parametrize("job", ["show", "blame"])
def test_a_closed_pipe_ends_it_quietly(tmp_path, job):
    (tmp_path / "new").write_text("line\n" * 50_000)
    with subprocess.Popen(command(job, "old", "new"), stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        run.stdout.readline()
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", -signal.SIGPIPE)


def test_exit_code(tmp_path):
    (tmp_path / "spaced").write_text("one  red\nhat")
    codes = {("old",): 0, ("new",): 1, ("spaced",): 1, ("spaced", "-w"): 0, ("new", "-w"): 1}
    for arguments, code in codes.items():
        result = bdiff("show", "old", *arguments, "--exit-code")
        assert (result.returncode, bool(result.stdout), result.stderr) == (code, bool(code), "")


@pytest.mark.parametrize("flags", [[], ["--bytes"]])
def test_binary_files_get_one_line(tmp_path, flags):
    (tmp_path / "image").write_bytes(bytes(range(256)))
    assert shown("old", "image", *flags) == "Binary files differ: old → image\n"
    assert shown("image", "image", "--exit-code", *flags) == ""
    assert_refused(bdiff("blame", "old", "image", *flags), "image is a binary file")


def test_undecodable_bytes_are_spelled_out(tmp_path):
    (tmp_path / "new").write_bytes(b"caf\xe9")
    result = bdiff("show", "old", "new")
    assert "{+caf\\xe9+}" in result.stdout
    assert "--encoding" in result.stderr


@pytest.mark.parametrize(("encoding", "ending"), [("utf-16", "\n"), ("utf-8-sig", "\r\n"), ("utf-8", "\r")])
def test_files_as_people_save_them(tmp_path, encoding, ending):
    expected = shown("old", "new")
    for name in ("old", "new"):
        (tmp_path / name).write_text((tmp_path / name).read_text(), encoding, newline=ending)
    assert shown("old", "new") == expected


@pytest.mark.parametrize("job", [["show"], ["show", "-y"], ["blame"], ["--format", "report"]])
def test_users_text_stays_text(tmp_path, job):
    in_xml = "[bold]<script>\u202e\x9b"
    revisions = [
        re.sub("(?<=<username>)[^<]*", escape(in_xml), revision_xml(number, text * 40 + in_xml))
        for number, text in enumerate(["", "text "])
    ]
    (tmp_path / "export").write_text("".join([HEAD, *page_xml(in_xml, revisions), TAIL]))
    (tmp_path / (name := "\x1b[2J[bold]\u202e")).write_text("\x1b[2J[bold]\u202e\x07")
    for source, expected in ((["export"], "[bold]<script>\\u202e\\x9b"), (["old", name], "\\x1b[2J[bold]\\u202e")):
        output = bdiff(*job, *source, "--color", "always", "--width", 200).stdout
        assert expected in output
        assert not re.search("[\x1b\x07\x9b\u202e]", re.sub("\x1b\\[[0-9;]*m", "", output))


@pytest.mark.parametrize(
    ("flags", "old", "new"),
    [([], 2, 3), (["--at", 0], 0, 3), (["--to", 1], 0, 1), (["--at", 3, "--to", -3], 3, 1), (["--to", 0], "", 0)],
)
def test_versions_are_picked_by_number(flags, old, new):
    drawn = shown("--from=lines", *flags, input="v0\nv1\nv2\nv3\n")
    assert marks_in(drawn) == f"[-v{old}-]" * (old != "") + f"{{+v{new}+}}"


def test_versions_are_picked_by_revision(tmp_path):
    revisions = [
        re.sub("<id>[0-9]+</id>", f"<id>{id}</id>", revision_xml(number, f"v{number}"), count=1)
        for number, id in enumerate([2, 700, 900])
    ]
    (tmp_path / "export").write_text("".join([HEAD, *page_xml("Page", revisions), TAIL]))
    assert marks_in(shown("export", "--at", 900, "--to", "r2")) == "[-v2-]{+v0+}"
    assert "to   version 1 · r700 · " in shown("export", "--to", 700)
    assert "to   version 2 · r900 · " in shown("export", "--to", 2)
    assert_refused(bdiff("show", "export", "--at", 5), "--at 5 names no version: the versions are 0 to 2, or the id")
    assert_refused(bdiff("show", ARTICLE, "--to", "HEAD"), "--to HEAD names no version")


def test_versions_are_picked_by_commit(tmp_path):
    repository = Repository(tmp_path / "repository")
    first, _ = repository.commit({"file": "v0"}), repository.commit({"file": "v1"})
    repository.commit({"other": "x"})
    repository.git("tag", "release")
    repository.git("checkout", "-qb", "side")
    repository.commit({"file": "aside"})
    repository.git("checkout", "-q", "main")
    repository.commit({"file": "v2"})
    source = "--git", "repository/file"
    assert marks_in(shown(*source, "--at", first[:9])) == "[-v0-]{+v2+}"
    assert marks_in(shown(*source, "--at", "HEAD", "--to", "release")) == "[-v2-]{+v1+}"
    assert marks_in(shown(*source, "--at", "side")) == "[-aside-]{+v2+}"
    for name in ("nothing", "--all"):
        assert_refused(bdiff("show", *source, f"--at={name}"), "or a commit that has the file")


@pytest.mark.parametrize(
    ("added", "expected"),
    [
        (["--help"], "--help\nunmerged\n"),
        (["-p", "old", HASH, "100644", "new", HASH, "100755"], "-p\nmode 100644 → 100755\n4 char"),
        (["--", "/dev/null", ".", ".", "new", HASH, "100644"], "--\nnew file\n13 char"),
        (["p", "old", HASH, "100644", "/dev/null", ".", "."], "p\ndeleted file\n12 char"),
        (["p", "old", HASH, "100644", "new", HASH, "100644", "-q"], "p → -q\n4 char"),
        (["p", "old", HASH, "100644", "old", HASH, "100644", "q", "x\ncopy from p\n"], "p → q\ncopied\nno changes"),
    ],
)
def test_gits_arguments(added, expected):
    assert shown("-w", *added, env=os.environ | {"GIT_DIFF_PATH_COUNTER": "1"}).startswith(expected)


def test_as_gits_external_diff_and_difftool(tmp_path):
    repository, tool = Repository(tmp_path / "repository"), shlex.join(command("show"))
    repository.commit({"-w": "one red hat\n", "-": "a\n", "gone": "bye\n", "marked": "hi", "before": "same\n" * 9})
    repository.commit({"gone": None, "before": None, "after": "same\n" * 9, "data": "\0\1\2"})
    (repository.folder / "-w").write_text("one blue hat\n")
    (repository.folder / "-").write_text("b\n")
    (repository.folder / "cut.gz").write_bytes(b"\x1f\x8b\x08\0\0\0\0\0\0\3")
    (repository.folder / "marked").write_text("hi", "utf-8-sig")
    repository.git("add", "cut.gz")
    output = repository.git("-c", f"diff.external={tool}", "diff", "-M", "HEAD~")
    for part in (
        "[-red-]{+blue+}",
        "[-a-]\n  1 +│ {+b+}",
        "[-bye-]",
        "before → after\nrenamed",
        "marked\nthe same text, with another",
        "differ: data",
        "not compared: ",
    ):
        assert part in output
    with pytest.raises(subprocess.CalledProcessError):
        repository.git("-c", f"diff.external={tool} --html page", "diff")
    assert not (repository.folder / "page").exists()
    setting = f'difftool.bdiff.cmd={tool} -- "$LOCAL" "$REMOTE"'
    assert "[-red-]{+blue+}" in repository.git("-c", setting, "difftool", "-y", "-t", "bdiff", "--", "./-w")


def test_a_page_replaces_no_input(tmp_path):
    for job in (["show"], ["blame"], []):
        assert_refused(bdiff(*job, "old", "new", "--html", "new"), "--html new would replace the input")
    assert_refused(bdiff("old", "new", "--html", "out", "-o", "./out"), "would replace the other output")
    assert sorted(os.listdir(tmp_path)) == ["new", "old"]


def test_blame_as_json_and_as_text(tmp_path):
    repository = Repository(tmp_path / "repository")
    commits = [repository.commit({"file": text}, "why") for text in ("one\n", "one\ntwo\n")]
    lines = bdiff("blame", "--git", "repository/file", "--format", "json").stdout.splitlines()
    known = {"time": "2020-02-03T04:00:00Z", "author": "Éditeur", "comment": "why", "name": "file"}
    assert list(map(json.loads, lines)) == [
        {"start": 4 * number, "end": 4 * number + 4, "version": number, "id": id, **known}
        for number, id in enumerate(commits)
    ]
    text = bdiff("blame", "--git", "repository/file").stdout
    assert "100.0% Éditeur" in text
    assert re.search(f"\n{commits[1][:8]} Éditeur 2020-02-03 why +2 │ two\n$", text)


def test_blame_colours_by_age():
    screen = on_screen("blame", "old", "new")
    old, new = re.search("\x1b\\[([0-9;]+)m[^\x1b]*one \x1b\\[m\x1b\\[([0-9;]+)mblue", screen).groups()
    assert old != new
