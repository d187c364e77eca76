import json
import re
import subprocess

import git
import pytest

from tests.cli.commands.changes import BELL, HORN, LAMP, TRIM
from tests.cli.running import ARTICLE, assert_refused, bdiff, on_terminal, output_of
from tests.stream.repositories import commit, merge

FIXED = TRIM.replace("-= length", "-= length * 2")


def authors(*arguments):
    """By the text of each line that has some."""
    listing = output_of("blame", "--line-porcelain", *arguments, input="")
    found = re.findall(r"(?ms)^author (.*?)$.*?^\t(.*?)$", listing)
    return {line.strip(): author for author, line in found if line.strip()}


def others(*arguments):
    return {line: author for line, author in authors(*arguments).items() if author != "first"}


def gits(repo, *arguments):
    return subprocess.check_output(["git", "blame", *arguments], cwd=repo.folder)


@pytest.fixture
def grown(repo):
    """A history on which git and bdiff agree, with a rename, a merge, CRLF and an odd name."""
    commit(repo, "first", {"old é.py": LAMP + TRIM})
    repo.git("checkout", "-q", "-b", "topic")
    commit(repo, "brancher", {"old é.py": LAMP + TRIM + HORN.replace("\n", "\r\n")})
    repo.git("checkout", "-q", "main")
    commit(repo, "second", {"old é.py": LAMP.replace("PARAFFIN", "COLZA") + TRIM})
    merge(repo, "topic")
    text = (repo.folder / "old é.py").read_bytes().decode()
    commit(repo, "renamer", {"old é.py": None, "lamp.py": text + "READY = True"})
    return repo


@pytest.mark.parametrize("form", ["--porcelain", "--line-porcelain", "-p"])
@pytest.mark.parametrize("more", [[], ["-L", "3,6", "-L", "12,"], ["HEAD~2..HEAD"], ["--root", "-M20"]])
def test_porcelain_is_byte_for_byte_git_s(grown, form, more):
    assert output_of("blame", form, *more, "--", "lamp.py") == gits(grown, form, *more, "--", "lamp.py")


@pytest.mark.parametrize("form", ["--porcelain", "--line-porcelain"])
def test_gitpython_reads_both_forms(grown, form, monkeypatch):
    def read():
        found = git.Repo(grown.folder).blame("HEAD", "lamp.py")
        return [(one.hexsha, one.author.name, one.summary, line) for one, lines in found for line in lines]

    expected, ours = read(), output_of("blame", form, "-w", "-M", "-C", "lamp.py")
    monkeypatch.setattr(git.Git, "blame", lambda *_, **__: ours, raising=False)
    assert read() == expected
    assert {author for _, author, *_ in expected} == {"first", "second", "brancher", "renamer"}


def test_porcelain_takes_in_the_working_copy_unless_a_commit_is_named(repo):
    commit(repo, "first", {"lamp.py": LAMP + TRIM})
    (repo.folder / "lamp.py").write_text(LAMP + FIXED)
    result = bdiff("blame", "--line-porcelain", "lamp.py")
    without_times = [
        re.sub(r"(?m)-time \d+$", "", text)
        for text in (result.stdout, gits(repo, "--line-porcelain", "lamp.py").decode())
    ]
    assert (without_times[0], result.stderr) == (without_times[1], "")
    assert (others("lamp.py"), others("HEAD", "lamp.py")) == (
        {"lamp.wick.length -= length * 2": "Not Committed Yet"},
        {},
    )


@pytest.fixture
def moved(repo):
    """The ids of the commits that write a function, fix it, move it to another file, and edit something else."""
    first = commit(repo, "first", {"care.py": TRIM + BELL, "lamp.py": LAMP})
    fix = commit(repo, "fixer", {"care.py": FIXED + BELL})
    move = commit(repo, "mover", {"care.py": BELL, "lamp.py": LAMP + FIXED})
    return first, fix, move, commit(repo, "other", {"lamp.py": LAMP.replace("PARAFFIN", "COLZA") + FIXED})


def test_a_line_keeps_its_last_change_from_another_file(moved):
    assert others("lamp.py") == {"lamp.fill(oil.COLZA)": "other", "lamp.wick.length -= length * 2": "fixer"}
    assert "filename care.py" in output_of("blame", "-p", "-L", "12,12", "lamp.py", input="")


def test_a_copy_of_a_whole_file_comes_to_an_end(repo):
    text = "".join(f"inspect_lamp_number_{k}(thoroughly=True, with_the_keeper=False)\n" for k in range(9))
    commit(repo, "first", {"a.py": text})
    commit(repo, "copier", {"a.py": text + HORN, "b.py": text})
    assert others("b.py") == {}


def test_an_ignored_commit_is_looked_through(repo):
    commit(repo, "first", {"lamp.py": TRIM})
    commit(repo, "fixer", {"lamp.py": (fixed := TRIM.replace("out first", "out at once"))})
    styled = commit(repo, "formatter", {"lamp.py": "\n" + fixed.replace('"', "'") + "\n\n" + BELL})
    line = "raise RuntimeError('put the lamp out at once')"
    added = {one.strip(): "formatter" for one in BELL.splitlines()}
    assert others("lamp.py") == added | {line: "formatter"}
    assert others("lamp.py", "--ignore-rev", styled) == added | {line: "fixer"}


def test_a_merge_gets_only_the_line_that_it_resolved(repo):
    commit(repo, "first", {"lamp.py": LAMP + TRIM})
    repo.git("checkout", "-q", "-b", "topic")
    commit(repo, "brancher", {"lamp.py": LAMP.replace("ignite()", "ignite(match)") + FIXED})
    repo.git("checkout", "-q", "main")
    commit(repo, "second", {"lamp.py": LAMP.replace("ignite()", "ignite(flint)") + TRIM})
    merge(repo, "topic", {"lamp.py": LAMP.replace("ignite()", "ignite(flint, match)") + FIXED})
    assert others("lamp.py") == {"lamp.ignite(flint, match)": "merger", "lamp.wick.length -= length * 2": "brancher"}


def row_of(text, *arguments):
    return next(row for row in output_of("blame", "lamp.py", *arguments, input="").splitlines() if text in row)


def test_last_is_the_default_for_git_in_every_form(moved, tmp_path):
    first, fix = moved[0][:8], moved[1][:8]
    assert fix in row_of("wick.length")
    assert first in row_of("wick.length", "--color", "always", "--by", "most")
    assert fix in row_of("wick.length", "--by", "last")
    assert re.search(
        rf"{fix}.*Work of fixer.*-= length \x1b\[1;[0-9;]+m\* 2\x1b", row_of("wick.length", "--color", "always")
    )
    page = output_of("blame", "lamp.py", "--html", "-", input="")
    assert re.findall(r' written" data-group="\d">(.*?)</span>', page) == ["COLZA", "* 2"]
    assert "last changed" not in output_of("blame", ARTICLE, "--color", "always", input="")
    spans = map(json.loads, output_of("blame", "lamp.py", "--format", "json").splitlines())
    assert [(span["author"], span["version"]) for span in spans if span["author"] != "first"] == [
        ("other", 2),
        ("fixer", 1),
    ]


@pytest.mark.parametrize("width", [20, 80, 110, 160])
def test_subjects_take_only_the_room_that_there_is(moved, width):
    rows = output_of("blame", "lamp.py", "--by", "last", "--width", width, input="").splitlines()
    assert max(map(len, rows)) <= max(width, 24)
    assert any("Work of fixer" in row for row in rows) == (width >= 110)


CODE = """\
#include <oil.h>

static int light(lamp *l)
{
    fill(l, 2 * (x + 1));
    return ignite(l);
}

/* Sound it. */
int horn(int times)
{
    return ignite(0) ? times : 0;
}
"""


def numbers_in(listing):
    return re.findall(rb"(?m)^[0-9a-f]{40} \d+ (\d+)", listing)


@pytest.mark.parametrize("driver", ["", "diff=cpp"])
@pytest.mark.parametrize(
    "ranges",
    [
        *([":light"], [":horn"], [":^int"], [":light", ":o"], [":horn", "^:light"]),
        *(
            ["/ignite/"],
            ["/ignite/,+1"],
            ["/light/,/^}/"],
            ["3,/return/"],
            [",/fill/"],
            ["/horn/,-3"],
            ["/ignite/,/ignite/"],
        ),
        *(["/ignite/,+1", "/ignite/,+1"], ["9,9", "^/ignite/,+1"], ["/ignite(0) ?/,+1"], [r"/\(horn\|bell\)(/,+2"]),
        *(
            [r"/[[:digit:]] \* (x + 1)/,+1"],
            [r"/\/\* Sound/,+1"],
            [r"/\<l\>/,+1"],
            [r"/[^a-z]\{4\}r/,+1"],
            ["/*l)$/,+1"],
        ),
    ],
    ids=" ".join,
)
def test_ranges_are_those_of_git(repo, ranges, driver):
    commit(repo, "first", {"lamp.c": CODE, ".gitattributes": f"*.c {driver}\n"})
    flags = ["--porcelain", *(f"-L{one}" for one in ranges), "lamp.c"]
    assert numbers_in(output_of("blame", *flags)) == numbers_in(gits(repo, *flags))


@pytest.mark.parametrize(
    ("name", "text", "lines"),
    [
        (
            "a.py",
            "class A:\n    def trim(\n        self,\n    ):\n        a()\n\n        b()\n\n    @c\n    def d(): ...\n",
            (2, 7),
        ),
        (
            "a.java",
            "class A {\n  public void trim() {\n    a();\n  }\n\n  /** D.\n   */\n  public void d() {}\n}\n",
            (2, 4),
        ),
        ("a.rb", "class A\n  def trim\n    a\n  end\n\n  def d\n  end\nend\n", (2, 4)),
        ("a.md", "# A\n\n## To trim\n\n- a\n\n### B\n\n- b\n\n## D\n", (3, 9)),
    ],
)
def test_a_method_or_a_section_is_found_where_git_finds_none(repo, name, text, lines):
    commit(repo, "first", {name: text})
    found = numbers_in(output_of("blame", "-p", "-L", ":trim", name))
    assert (int(found[0]), int(found[-1])) == lines


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["blame", "-L", ":absent"], "-L :absent: no function has that name"),
        (["blame", "-L", "9,/oil/"], "no line from 10 on matches /oil/"),
        (["blame", "-L", r"/\(/"], "is no regular expression"),
        (["blame", "-L", "/open"], "expected lines"),
        (["blame", "-p", "--by", "most"], "cannot go with --by most"),
        (["blame", "-p", "--format", "json"], "not allowed with"),
        (["log", "-L", "1,2:a.py", "-L", "1,2:b.py"], "only one file"),
        (["log", "-L", "1,2:care.py"], "goes with one file in git"),
        (["log", "-p", "--ignore-rev", "nowhere"], "there is no such commit"),
        (["log", "-S", ""], "expected some text"),
        (["log", "-p", "--format", "json"], "bdiff show --to K --format json"),
    ],
)
def test_bad_input_names_the_cause(moved, words, cause):
    assert_refused(bdiff(*words, "lamp.py"), cause)


def test_porcelain_needs_git():
    assert_refused(bdiff("blame", "--porcelain", input="a\nab\n"), "--porcelain goes with one file in git")


def listed(*arguments):
    return re.findall(r"(?m)^Author:  (.*)", output_of("log", *arguments, input=""))


def test_the_log_of_some_lines_follows_them_into_another_file(moved):
    drawn = output_of("log", "-L", ":trim_wick:lamp.py", input="")
    assert re.findall(r"(?m)^commit (\w+)", drawn) == [moved[1], moved[0]]
    assert "lamp.wick.length -= length{+ * 2+}" in drawn
    assert "ring_bell" not in drawn
    assert listed("lamp.py", "-L", ":trim_wick", "--reverse") == ["first", "fixer"]
    assert listed("lamp.py", "-L", "5,12") == ["other", "fixer", "first"]
    assert listed("lamp.py", "-L", "5,12", "-2") == ["other", "fixer"]
    assert listed("lamp.py", "-L", "5,12", "-S", "* 2") == ["fixer"]
    rows = list(map(json.loads, output_of("log", "lamp.py", "-L", "12,12", "--format", "json").splitlines()))
    assert [(row["author"], row["version"], row["name"]) for row in rows] == [
        ("first", 1, "care.py"),
        ("fixer", 1, "care.py"),
    ]
    old, new = (text.splitlines(True)[3] for text in (TRIM, FIXED))
    assert rows[1]["hunks"] == [{"name": "care.py", "old_line": 4, "old": old, "new_line": 4, "new": new}]


def test_lines_that_were_edited_as_they_moved_are_drawn_from_both_files(repo):
    commit(repo, "first", {"care.py": TRIM + BELL, "lamp.py": LAMP})
    commit(repo, "mover", {"care.py": BELL, "lamp.py": LAMP + FIXED})
    drawn = output_of("log", "lamp.py", "-L", ":trim_wick", input="")
    assert re.findall(r"(?m)^Author:  (.*)", drawn) == ["mover", "first"]
    assert "care.py:1 → lamp.py:9" in drawn


def test_the_log_of_some_lines_has_a_deletion_between_them_on_a_branch(repo):
    check = "    assert lamp.is_clean\n"
    with_check = LAMP.replace("    lamp.ignite", f"{check}    lamp.ignite")
    commit(repo, "first", {"lamp.py": LAMP + HORN})
    commit(repo, "checker", {"lamp.py": with_check + HORN})
    commit(repo, "bystander", {"lamp.py": with_check + HORN + BELL})
    repo.git("checkout", "-q", "-b", "topic")
    commit(repo, "deleter", {"lamp.py": LAMP + HORN + BELL})
    repo.git("checkout", "-q", "main")
    commit(repo, "bystander", {"lamp.py": with_check + HORN + BELL + TRIM})
    merge(repo, "topic")
    assert listed("lamp.py", "-L", ":light") == ["deleter", "checker", "first"]


def versions_of(*arguments):
    return [json.loads(row)["version"] for row in output_of("log", "--format", "json", *arguments).splitlines()]


def test_the_order_and_number_of_edits(moved):
    def table(*flags):
        return re.findall(r"Work of (\w+)", output_of("log", "lamp.py", *flags, input=""))

    assert listed("lamp.py", "-p", "--follow") == table() == table("--color", "always") == ["other", "mover", "first"]
    assert table("--reverse") == table("--color", "always", "--reverse") == ["first", "mover", "other"]
    assert (
        listed("-2", "-p", "--reverse", "lamp.py")
        == table("-n", "2")[::-1]
        == table("-n2", "--reverse")
        == ["mover", "other"]
    )
    assert (versions_of("lamp.py", "-1"), versions_of("lamp.py", "-n", "0"), table("-0")) == ([2], [], [])


@pytest.mark.parametrize("text", ["PARAFFIN", "lamp", "times", "-3", "READY", "absent", "ignite()\n\n", "\r"])
@pytest.mark.parametrize("rev", ["HEAD", "HEAD~1..HEAD", "HEAD~3..HEAD"])
@pytest.mark.parametrize("flags", [[], ["--first-parent"]])
def test_a_search_gives_the_commits_of_git(grown, text, rev, flags):
    expected = grown.git("log", *flags, "--follow", "--format=%H", f"-S{text}", rev, "--", "lamp.py").split()
    rows = output_of("log", *flags, rev, "lamp.py", "-S", text, "--format", "json").splitlines()
    assert [json.loads(row)["id"] for row in rows] == expected[::-1]


def test_the_first_edit_of_a_range_is_drawn_from_its_parent(moved):
    drawn = output_of("log", "-p", "lamp.py", "HEAD~1..HEAD", input="")
    assert ("[-PARAFFIN-]" in drawn, "new file" in drawn) == (True, False)


def test_a_deletion_that_was_reverted_is_not_listed(repo):
    without = TRIM.replace("    if lamp.is_burning:\n", "")
    for author, text in [
        ("first", LAMP + TRIM),
        ("deleter", LAMP + without),
        ("other", HORN + without),
        ("reverter", HORN + TRIM),
    ]:
        commit(repo, author, {"lamp.py": text})
    assert listed("lamp.py", "-L", ":trim_wick") == ["first"]


def test_a_file_that_comes_back_keeps_its_last_changes(repo):
    for author, text in [("first", TRIM), ("fixer", FIXED), ("deleter", None), ("adder", f"{FIXED}READY = True\n")]:
        commit(repo, author, {"lamp.py": text})
    assert others("lamp.py") == {"lamp.wick.length -= length * 2": "fixer", "READY = True": "adder"}


@pytest.mark.parametrize("words", [["a.py"], ["--follow", "a.txt"], ["-L", "1,1:a.txt"]])
def test_a_short_file_with_like_lines_is_no_history_if_its_name_or_a_flag_says_so(repo, words):
    commit(repo, "first", dict.fromkeys(["a.py", "a.txt"], "wait = 1\nwait = 12\n"))
    assert versions_of(*words) == [0]


def test_porcelain_does_not_act_on_a_terminal(repo):
    commit(repo, "first", {"lamp.py": "\x1b[2J\n"})
    with on_terminal("blame", "-p", "lamp.py") as (_, read):
        assert "\t\\x1b[2J" in read()
