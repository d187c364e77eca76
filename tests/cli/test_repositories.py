"""Settings and states of a repository, and odd folders, for which git is the oracle."""

import json
import os
import shlex
import subprocess

import pytest

from tests.cli.commands.changes import write
from tests.cli.running import assert_refused, bdiff, command, marks_in, output_of, without_rules
from tests.stream.repositories import Repository

TEXT = "".join(f"line {k} of the lamp\n" for k in range(9))


@pytest.fixture
def repository(tmp_path, monkeypatch):
    repository = Repository(tmp_path / "repository")
    repository.commit({"a": TEXT})
    monkeypatch.chdir(repository.folder)
    return repository


def shown(*arguments):
    return without_rules(output_of(*arguments).decode())


@pytest.mark.parametrize("operands", [["HEAD"], []])
def test_a_renamed_file_that_git_has_not_stored(repository, operands):
    repository.git("mv", "a", "b") if operands else os.rename("a", "b")
    write(repository.folder, {"b": TEXT.replace("line 4", "row 4")})
    repository.git("add", "-N", "b")
    output = shown("show", "--worktree", "--layout=words", *operands)
    assert (output.startswith("a → b\nrenamed"), "[-line-]{+row+} 4" in output) == (True, True)


def test_two_commits_with_no_merge_base(repository):
    repository.git("checkout", "-q", "--orphan", "other")
    repository.commit({"a": "other\n"})
    assert_refused(bdiff("show", "main...other"), "no merge base")


@pytest.mark.parametrize("attribute", ["filter=upper", "working-tree-encoding=ISO-8859-1"])
def test_filters_apply_to_a_file_committed_with_crlf(repository, attribute):
    repository.commit({"f": "ONE é\r\nTWO\r\n"})
    repository.git("config", "filter.upper.clean", "tr a-z A-Z")
    repository.git("config", "core.autocrlf", "true")
    edited = "one é\r\nsix\r\n".encode() if "filter" in attribute else "ONE é\r\nSIX\r\n".encode("latin-1")
    write(repository.folder, {"f": edited, ".git/info/attributes": f"f {attribute}\n"})
    before = repository.git("count-objects")
    assert (
        output_of("show", "--worktree", "-u").partition(b"@@")[2]
        == subprocess.check_output(["git", "diff"]).partition(b"@@")[2]
    )
    assert marks_in(shown("show", "--worktree")) == "[-TWO-]{+SIX+}"
    assert repository.git("count-objects") == before


def test_textconv_gets_the_smudged_file_in_every_command(repository):
    for name, value in {
        "filter.f.clean": "tr a-z A-Z",
        "filter.f.smudge": "tr A-Z a-z",
        "diff.d.textconv": "sed s/lamp/LIGHT/",
    }.items():
        repository.git("config", name, value)
    repository.commit({".gitattributes": "f filter=f diff=d\n", "f": "one lamp\n"})
    repository.commit({"f": "two lamp\n"})
    assert "+two LIGHT" in repository.git("show")
    for call in ["show", "HEAD"], ["show", "--git", "f"]:
        assert "[-one-]{+two+} LIGHT" in shown(*call)
    assert ("two LIGHT" in bdiff("blame", "f").stdout, bdiff("blame", "f").stderr) == (True, "")
    assert [json.loads(row)["length"] for row in shown("log", "f", "--format=json").splitlines()] == [10, 10]
    assert "+TWO LAMP" in shown("show", "--git", "f", "-u")
    write(repository.folder, {"f": "six lamp\n"})
    for call in ["show", "--worktree"], ["show", "--git", "f", "--worktree"]:
        assert "[-two-]{+six+} LIGHT" in shown(*call)


def test_the_mailmap_names_the_author(repository):
    write(repository.folder, {".mailmap": "Ada Keeper <ada@example.org> <editor@example.org>\n"})
    assert "Author: Ada Keeper <ada@example.org>\n" in shown("show", "HEAD")
    repository.git("config", "log.mailmap", "no")
    assert "Ada" not in shown("show", "HEAD")


@pytest.fixture
def moved_submodule(repository):
    inner = Repository(repository.folder / "sub")
    inner.commit({"f": "one\n"})
    repository.commit({})
    return inner.commit({"f": "two\n"})


def test_submodules_may_be_ignored(repository, moved_submodule):
    assert moved_submodule[:12] in shown("show", "--worktree")
    repository.git("config", "diff.ignoreSubmodules", "all")
    assert shown("show", "--worktree") == ""


def test_a_submodule_has_its_own_commit_under_git_dir(repository, moved_submodule):
    result = bdiff("show", "--worktree", env=os.environ | {"GIT_DIR": str(repository.folder / ".git")})
    assert f"→ {moved_submodule[:12]}" in result.stdout


@pytest.mark.parametrize("how", [["-c", "diff.relative=true", "diff"], ["diff", "--relative"]])
def test_attributes_hold_for_an_external_diff_in_a_subfolder(repository, how):
    repository.commit({"d/f": "one\n", ".gitattributes": "d/f -diff\n"})
    write(repository.folder, {"d/f": "two\n"})
    repository.git("config", "diff.external", shlex.join(command("show")))
    assert without_rules(repository.git("-C", "d", *how)) == "f\nbinary files differ"


def test_a_file_that_became_a_link_gives_a_patch_that_applies(tmp_path):
    old, new = write(tmp_path / "old", {"f": "text\n"}), write(tmp_path / "new", {})
    (new / "f").symlink_to("elsewhere")
    subprocess.run(["git", "apply"], input=output_of("show", old, new, "-u"), cwd=old, check=True)
    assert os.readlink(old / "f") == "elsewhere"


def test_a_folder_that_cannot_be_read_gets_a_note(tmp_path, monkeypatch):
    old, new = (write(tmp_path / name, {"shut/f": "same\n", "g": f"{name}\n"}) for name in ("old", "new"))
    scandir = os.scandir

    def refusing(path):  # modes do not stop root
        if path == str(new / "shut"):
            raise PermissionError(13, "Permission denied", path)
        return scandir(path)

    monkeypatch.setattr(os, "scandir", refusing)
    output = shown("show", "--layout=words", old, new)
    assert ("shut: Permission denied" in output, marks_in(output) == "[-old-]{+new+}", "deleted file" in output) == (
        True,
        True,
        False,
    )
