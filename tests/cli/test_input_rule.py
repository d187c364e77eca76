"""No input is read as something else. Records and tables are in tests/stream/test_records.py."""

import json
import subprocess

import pytest

from bdiff.report import blame, log
from bench.export import HEAD, TAIL, page_xml, revision_xml
from tests.cli.commands.changes import BELL, HORN, LAMP, TRIM, write
from tests.cli.running import assert_refused, bdiff, bdiff_process, objects_of, output_of
from tests.stream.packing import seven_zip
from tests.stream.repositories import commit


def lengths(*arguments, **options):
    return [row["length"] for row in objects_of("log", *arguments, **options)]


def test_a_tracked_file_of_like_rows_has_its_history_in_git(repo):
    rows = [f"10.0.0.{k} lamp{k}.example.org\n" for k in range(20)]
    ids = [repo.commit({"hosts": "".join(rows[:count])}) for count in (10, 20)]
    assert [span["id"] for span in objects_of("blame", "hosts")] == ids
    assert len(lengths("hosts", "--from", "lines")) == 20


@pytest.mark.parametrize("name", ["show", "blame", "log"])
def test_a_document_outside_git_is_refused(tmp_path, name):
    write(tmp_path, {"app.py": LAMP + TRIM})
    assert_refused(bdiff(name, "app.py", cwd=tmp_path), "--from lines")
    output_of(name, "app.py", "--from", "lines", cwd=tmp_path)


@pytest.mark.parametrize("other", ["b.py", "untracked.py"])
def test_tracked_files_are_versions_only_if_the_flag_says_so(repo, other):
    repo.commit({"a.py": LAMP, "b.py": HORN})
    write(repo.folder, {"untracked.py": HORN})
    assert_refused(bdiff("log" if other == "b.py" else "blame", "a.py", other), "--from files")
    assert lengths("a.py", other, "--from", "files") == [len(LAMP), len(HORN)]


def test_tracked_records_need_a_flag(repo):
    repo.commit({"drafts.csv": (table := "id,text\n1,a\n2,ab\n")})
    assert_refused(result := bdiff("log", "drafts.csv"), "--from csv")
    assert "--git" in result.stderr
    assert (lengths("drafts.csv", "--from", "csv"), lengths("--git", "drafts.csv")) == ([1, 2], [len(table)])


def test_dashes_tell_a_branch_from_a_file(repo):
    released = repo.commit({"main.go": LAMP, "release": BELL})
    repo.git("branch", "release")
    repo.commit({"main.go": HORN})
    assert [span["id"] for span in objects_of("blame", "release", "--", "main.go")] == [released]
    assert_refused(bdiff("blame", "release", "main.go"), "both a commit and a file")


@pytest.mark.parametrize(
    "text",
    [
        "2c2\n< the lamp is lit\n---\n> the lamp is out\n",
        "1:  a1b2c3d ! 1:  e4f5a6b Trim the wick\n    @@ lamp.py\n    -+old\n    ++new\n",
        "Working copy changes:\n\x1b[38;5;6mM lamp.py\x1b[39m\nWorking copy  (@) : qpvuntsm 1a2b3c4d\n",
    ],
)
def test_show_passes_on_a_pipe_that_is_no_patch(text):
    assert output_of("show", "--color=always", input=text) == text
    for flag in "--exit-code", "--html=-", "--format=json":
        assert_refused(bdiff("show", flag, input=text), "--from lines")


def test_the_colours_of_jj_are_no_text():
    header = "diff --git a/a.py b/a.py\nindex 1a2b3c4d5e..5e4d3c2b1a 100644\n--- a/a.py\n+++ b/a.py\n"
    plain = f"{header}@@ -1,2 +1,2 @@\n light(lamp)\n-fill(lamp, oil)\n+fill(lamp, wax)\n"
    coloured = "".join(f"\x1b[1m{line}\x1b[0m\n" for line in header.splitlines()) + (
        "\x1b[38;5;6m@@ -1,2 +1,2 @@\x1b[39m\n light(lamp)\n"
        "\x1b[38;5;1m-fill(lamp, \x1b[4moil\x1b[24m)\x1b[39m\n\x1b[38;5;2m+fill(lamp, \x1b[4mwax\x1b[24m)\x1b[39m\n"
    )
    assert objects_of("show", input=coloured) == objects_of("show", input=plain)
    assert output_of("show", input=coloured) == output_of("show", input=plain)


def test_the_null_device_is_no_input(repo):
    repo.commit({"lamp.py": LAMP})
    write(repo.folder, {"lamp.py": HORN})
    assert bdiff_process("show", "--exit-code", input=None, stdin=subprocess.DEVNULL).returncode == 1


def export(*numbers):
    """Revision k has k letters, and follows revision k - 1."""
    revisions = (revision_xml(k, "x" * k).replace("</id>", f"</id><parentid>{k - 1}</parentid>", 1) for k in numbers)
    return "".join([HEAD, *page_xml("Lamp", revisions), TAIL]).encode()


@pytest.mark.parametrize("ending", ["xml.7z", "jsonl"])
def test_several_files_of_a_history_are_one(tmp_path, ending):
    for name, numbers in (1, [1, 2]), (2, [3, 4]):
        lines = "".join(json.dumps("x" * k) + "\n" for k in numbers)
        write(tmp_path, {f"{name}.{ending}": lines if ending == "jsonl" else seven_zip(export(*numbers))})
    result = bdiff(f"1.{ending}", f"2.{ending}", cwd=tmp_path)
    assert (len(result.stdout.splitlines()), result.stderr) == (3, "")
    assert lengths(f"1.{ending}", f"2.{ending}", cwd=tmp_path) == [1, 2, 3, 4]


@pytest.mark.parametrize("form", ["files", "joined", "state"])
def test_a_gap_between_exports_is_refused(tmp_path, monkeypatch, form):
    monkeypatch.chdir(
        write(tmp_path, {"1.xml": export(1, 2), "2.xml": export(5, 6), "both": export(1, 2) + export(5, 6)})
    )
    output_of("log", "1.xml", "--state", "state")
    words = {"files": ["1.xml", "2.xml"], "joined": ["both"], "state": ["2.xml", "--state", "state"]}[form]
    assert_refused(result := bdiff("log", *words), "--allow-gaps")
    assert "revision 4" in result.stderr
    assert lengths(*words, "--allow-gaps") == [1, 2, 5, 6]


def test_a_gap_inside_an_export_is_a_deleted_revision():
    assert lengths(input=export(1, 2, 5, 6)) == [1, 2, 5, 6]


class Frame:
    """As a pandas DataFrame, it gives the names of its columns when it is iterated."""

    columns = ("id", "text")

    def keys(self):
        return self.columns

    def __iter__(self):
        return iter(self.columns)


@pytest.mark.parametrize("function", [blame, log])
@pytest.mark.parametrize("versions", [Frame(), {"v1": "a", "v2": "ab"}, {"a", "ab"}])
def test_names_and_keys_are_never_versions(function, versions):
    with pytest.raises(TypeError):
        function(versions)


@pytest.mark.parametrize("flag", ["-b", "-w"])
def test_a_no_break_space_is_no_blank(repo, flag):
    commit(repo, "writer", {"lamp.py": TRIM})
    commit(repo, "paster", {"lamp.py": TRIM.replace(" -= ", "\xa0-= ")})
    assert bdiff("show", "HEAD", flag, "--exit-code").returncode == 1
    assert "1 insertion(+), 1 deletion(-)" in output_of("show", "HEAD", flag, "--stat", input="")
    assert [span["author"] for span in objects_of("blame", "lamp.py")] == ["writer", "paster", "writer"]


@pytest.mark.parametrize("by", ["last", "most"])
def test_an_annotated_tag_stands_for_its_commit_among_the_ignored(repo, by):
    commit(repo, "writer", {"lamp.py": TRIM})
    commit(repo, "renamer", {"lamp.py": TRIM.replace("wick", "cord")})
    repo.git("tag", "-a", "-m", "Rename", "renamed")
    write(repo.folder, {"ignored": repo.git("rev-parse", "renamed") + "\n"})
    spans = objects_of("blame", "--by", by, "lamp.py", "--ignore-revs-file", "ignored")
    assert {span["author"] for span in spans} == {"writer"}


def test_a_function_is_found_by_its_diff_driver_though_the_list_to_ignore_is_missing(repo):
    text = "class Lamp:\n    def light(self):\n        self.lit = True\n    def trim(self):\n        self.wick -= 1\n"
    repo.commit({"lamp.py": text, ".gitattributes": "*.py diff=python\n"})
    repo.git("config", "blame.ignoreRevsFile", "missing")
    lines = output_of("blame", "lamp.py", "--porcelain", "-L", ":light", input="").splitlines()
    assert [line[1:] for line in lines if line.startswith("\t")] == text.splitlines()[1:3]


def test_spaces_after_the_separators_of_a_typed_table_are_no_text():
    rows = objects_of("log", input='id, author, text\n1, A, lamp\n2, B, " a, lamp"\n')
    assert [(row["author"], row["length"]) for row in rows] == [("A", 4), ("B", 8)]
    assert lengths(input="id,text\n1, lamp\n2, a lamp\n") == [5, 7]
