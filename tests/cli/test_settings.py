"""The file of settings, the flags that it stands for, and the pager."""

import os
import re
import shlex
import shutil

import pytest

from tests.cli.commands.changes import AFTER, BEFORE, LAMP, write
from tests.cli.commands.test_reviewing import terminal
from tests.cli.running import ARTICLE, assert_refused, bdiff, command, on_terminal, output_of

PAIR = {"old.py": "if lamp:\n\twick = 1\n", "new.py": "if lamp:\n\twick = 2\n"}


@pytest.fixture
def settings(tmp_path, monkeypatch):
    """It writes the file. The working folder has a pair of files."""
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    for name in "COLUMNS", "BDIFF_THEME", "PAGER", "BDIFF_PAGER":
        monkeypatch.delenv(name, raising=False)
    monkeypatch.chdir(write(tmp_path, PAIR))
    return lambda text: write(tmp_path, {"bdiff/config.toml": text}) / "bdiff/config.toml"


def shown(*flags):
    return output_of("show", *PAIR, "--color=always", *flags, input="")


@pytest.mark.parametrize(
    ("text", "flags", "undoing"),
    [
        ("tabs = 8", ["--tabs=8"], None),
        ("theme = 'light'", ["--theme=light"], "--theme=auto"),
        ("layout = 'words'", ["--layout=words"], "--layout=auto"),
        ("side-by-side = true", ["-y"], "--no-side-by-side"),
        ("syntax = false", ["--no-syntax"], "--syntax"),
        ("hyperlinks = true", ["--hyperlinks"], "--no-hyperlinks"),
        ("hyperlinks = 'x:{path}'", ["--hyperlinks", "--hyperlinks-file-link-format=x:{path}"], "--no-hyperlinks"),
        ("width = 20", ["--width=20"], None),
        ("[languages]\n'*.py' = 'ini'", ["--language=ini"], "--language=py"),
    ],
)
def test_a_key_does_what_its_flag_does_and_a_flag_wins(settings, text, flags, undoing):
    plain, flagged = shown(), shown(*flags)
    settings(text)
    assert shown() == flagged != plain
    assert undoing is None or shown(undoing) == plain


def test_a_variable_wins_over_the_file(settings, monkeypatch):
    expected = shown("--theme=dark", "--width=21")
    settings("theme = 'light'\nwidth = 90")
    monkeypatch.setenv("BDIFF_THEME", "dark")
    monkeypatch.setenv("COLUMNS", "21")
    assert shown() == expected


@pytest.mark.parametrize("saved", [b"\xef\xbb\xbftabs = 8\r\n", b"# mine\r\ntabs=8"])
def test_a_file_from_windows_is_the_same(settings, saved):
    settings(saved)
    assert shown() == shown("--tabs=8")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("tab = 8", "'tab'"),
        ("side_by_side = true", "'side_by_side'"),
        ("tabs = '8'", "tabs must be"),
        ("tabs = true", "tabs must be"),
        ("width = 3", "width must be"),
        ("theme = 'pink'", "theme must be"),
        ("layout = ['words']", "layout must be"),
        ("syntax = 'no'", "syntax must be"),
        ("[languages]\n'*.v' = 'klingon'", "klingon"),
        ("[languages]\ntabs = 8", "tabs stands in the table"),
        ("tabs: 8", "line 1"),
        ("tabs = 8".encode("utf-16"), "UTF-8"),
    ],
)
def test_a_bad_setting_is_named_with_its_file(settings, text, cause):
    path = settings(text)
    assert_refused(result := bdiff("show", *PAIR), cause)
    assert str(path) in result.stderr


@pytest.mark.parametrize("text", ["side-by-side = true\ntabs = 2\nlayout = 'words'\nwidth = 20", "broken"])
def test_no_format_for_programs_depends_on_it(settings, text):
    calls = [["show", *PAIR, f"--format={form}"] for form in ("json", "unified", "markdown")]
    calls += [ARTICLE], ["blame", ARTICLE, "--format=json"], ["log", ARTICLE, "--format=json"]
    expected = [output_of(*words) for words in calls]
    settings(text)
    assert [output_of(*words) for words in calls] == expected


@pytest.mark.parametrize(
    ("flags", "indentation"),
    [([], "\t"), (["--tabs=2"], "  "), (["--width=80"], "    "), (["--width=80", "--tabs=0"], "\t")],
)
def test_tabs(settings, flags, indentation):
    assert re.findall(r"│ (\s*)wick", shown("--color=never", *flags)) == [indentation] * 2
    assert re.findall(r"│ (\s*)wick", output_of("blame", *PAIR, *flags, input="")) == [indentation]


def test_bad_flags(settings):
    assert_refused(bdiff("show", *PAIR, "--language=klingon"), "no language 'klingon'")
    assert_refused(bdiff("show", *PAIR, "--tabs=99"), "from 0 to 32")


@pytest.mark.parametrize(
    "flags", [[], ["-y", "-w"], ["-U0", "--layout=words", "--tabs=2"], ["--no-syntax", "--hyperlinks"]]
)
def test_the_log_draws_as_show_does(settings, repo, monkeypatch, flags):
    repo.commit({"lamp.py": LAMP})
    repo.commit({"lamp.py": LAMP.replace("PARAFFIN", "COLZA").replace("    lamp.ig", "\tlamp.ig")})
    monkeypatch.setenv("BDIFF_THEME", "light")
    settings("width = 70")
    calls = ["show", "HEAD"], ["log", "lamp.py", "-p", "-1"]
    own, logged = (output_of(*words, "--color=always", *flags, input="").partition("━━")[2] for words in calls)
    assert own == logged != ""


@pytest.mark.parametrize(
    ("text", "variables", "is_paged"),
    [
        ("pager = 'sed s/^/paged/'", {}, True),
        ("pager = 'sed s/^/paged/'", {"PAGER": "cat"}, False),
        ("pager = false", {"PAGER": "sed s/^/paged/"}, False),
        ("pager = false", {"BDIFF_PAGER": "sed s/^/paged/"}, True),
        ("", {"PAGER": "sed s/^/paged/", "TERM": "dumb"}, False),
    ],
)
def test_which_pager(settings, text, variables, is_paged):
    settings(text)
    program = ["env", "-u", "BDIFF_PAGER", *(f"{name}={value}" for name, value in variables.items()), *command()]
    with on_terminal("show", *PAIR, program=program) as (_, read):
        assert ("paged" in (screen := read()), "wick" in screen) == (is_paged, True)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("less"), reason="needs less")
@pytest.mark.parametrize("variables", [{"LC_ALL": "C"}, {"LC_ALL": "xx_XX.UTF-8"}, {"PAGER": "less", "LESS": "-i"}])
def test_less_is_readable_whatever_the_locale_and_its_options(tmp_path, variables):
    folders = write(tmp_path / "old", BEFORE), write(tmp_path / "new", AFTER | {"z.py": "z = 1\n" * 99})
    with terminal(command("show", *folders), tmp_path, **variables) as (_, press):
        screen = press("", "trim_wick")
    assert ("━━" in screen, "<E2>" in screen, "ESC" in screen) == (True, False, False)


def test_links_of_a_relative_diff_lead_to_the_files_below(repo):
    repo.commit({"README": "top\n", "src/README": "one\n"})
    write(repo.folder, {"src/README": "two\n"})
    pager = shlex.join(command("show", "--hyperlinks", "--no-pager"))
    with on_terminal("-C", "src", "diff", "--relative", program=["git"], GIT_PAGER=pager) as (_, read):
        assert set(re.findall(r"file://([^#\x1b]+)", read())) == {os.path.realpath("src/README")}
