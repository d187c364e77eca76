"""Patches of every kind, piped into `bdiff show`."""

import base64
import io
import json
import os
import quopri
import subprocess

import pytest

import bdiff as library
from tests.cli.commands.changes import write
from tests.cli.running import assert_refused, bdiff, command, on_terminal, without_rules
from tests.stream.repositories import ISOLATED, Repository

TEXT = "".join(f"    line {k} of the lamp\n" for k in range(9))
EDITED = TEXT.replace("line 4", "row 4")
DRAWN = "{+row+} 4"
AS_PAGER = {"GIT_PAGER_IN_USE": "true", "NO_COLOR": "1"}


@pytest.fixture
def repository(tmp_path):
    repository = Repository(tmp_path / "repository")
    repository.commit({"f": TEXT})
    return repository


def git(repository, *arguments):
    return subprocess.check_output(["git", *arguments], cwd=repository.folder, env=os.environ | ISOLATED).decode()


def shown(patch, *flags):
    """The same in a pipe as under git's pager."""
    piped, paged = (bdiff("show", "--width=200", *flags, input=patch, env=os.environ | more) for more in ({}, AS_PAGER))
    assert (piped.returncode, piped.stderr, paged.returncode, paged.stdout) == (0, "", 0, piped.stdout)
    return without_rules(piped.stdout)


@pytest.mark.parametrize("flag", ["--word-diff", "--color-words", "--word-diff=porcelain", "--output-indicator-old=<"])
@pytest.mark.parametrize("lead", ["    ", "", "- ", "+"])
def test_a_diff_of_words_is_passed_on_as_it_is(repository, flag, lead):
    repository.commit({"f": TEXT.replace("    ", lead), "other": ""})
    write(repository.folder, {"f": EDITED.replace("    ", lead)})
    patch = git(repository, "diff", flag)
    assert shown(patch) == patch
    assert bdiff("show", "--exit-code", input=patch).returncode == 1
    (file,) = map(json.loads, bdiff("show", "--format=json", input=patch).stdout.splitlines())
    assert (file["new"], file["spans"], "row" in file["passed_on"]) == ("f", [], True)


def test_a_page_keeps_what_colours_mark(repository, tmp_path):
    write(repository.folder, {"f": EDITED})
    shown(git(repository, "diff", "--color-words"), "--html", tmp_path / "page.html")
    assert DRAWN in (tmp_path / "page.html").read_text()


@pytest.mark.parametrize("flags", [[], ["--ws-error-highlight=all"], ["--color-moved"]])
def test_a_files_own_colours_are_its_text(repository, flags):
    old, new = "\x1b[31mhalt\x1b[0m \n\x1b[1ma\x1b[m\n", "\x1b[32mhalt\x1b[0m \n\x1b[1ma\x1b[m\n"
    repository.commit({"f": old})
    write(repository.folder, {"f": new})
    patch = git(repository, "diff", "--color", *flags)
    assert "[-31mhalt-]{+32mhalt+}" in shown(patch, "--layout=words")
    ((file,),) = (change.files for change in library.read_patch(io.BytesIO(patch.encode())))
    assert file.hunks[0][:2] == (old, new)


@pytest.mark.parametrize(
    "subject", ["Only in theory: works", "- less", "+ more", "Binary files a and b differ", "@@ hm"]
)
@pytest.mark.parametrize("layout", ["%s", "- %s"])
def test_a_subject_is_text(repository, subject, layout):
    repository.commit({"f": EDITED}, subject)
    repository.commit({"f": TEXT}, subject)
    output = shown(git(repository, "log", "-p", f"--format={layout}"))
    assert output.splitlines().count(layout % subject) == 2
    assert (DRAWN in output, "theory/works" in output) == (True, False)


def test_a_file_with_no_hunk_gets_its_line(repository):
    repository.commit({"gone": "bye\n"})
    repository.commit({"f": None, "g": TEXT.replace("    line 4", "line 4"), "gone": None})
    assert "f → g\nrenamed, not compared" in shown(git(repository, "diff", "-w", "HEAD~", "--", "f", "g")).replace(
        "\nnot", ", not"
    )
    assert "gone\ndeleted file\nnot compared" in shown(git(repository, "diff", "-D", "HEAD~"))


def conflict(repository):
    for checkout, text in (["-b", "side"], EDITED), (["main"], TEXT.replace("line 4", "rank 4")):
        repository.git("checkout", "-q", *checkout)
        repository.commit({"f": text})
    with pytest.raises(subprocess.CalledProcessError):
        repository.git("merge", "side")


def test_a_remerge_diff(repository):
    conflict(repository)
    repository.commit({"f": EDITED})
    output = shown(git(repository, "log", "-1", "--remerge-diff"))
    assert "f\nCONFLICT (content): Merge conflict in f\n" in output
    assert "[-=======-]" in output


@pytest.mark.parametrize("flags", [[], ["--cached"]])
def test_a_conflict_is_a_difference(repository, flags):
    conflict(repository)
    patch = git(repository, "diff", *flags)
    assert shown(patch) == patch if flags else "[-rank-] 4" in shown(patch)
    assert bdiff("show", "--exit-code", input=patch).returncode == 1
    own = bdiff("show", "--worktree", "--layout=words", "--exit-code", cwd=repository.folder)
    assert (own.returncode, "unmerged" in own.stdout, "{+rank+} 4" in own.stdout) == (1, True, True)


@pytest.mark.parametrize("part", ["meta", "frag", "old", "new"])
def test_any_colours_give_the_same_view(repository, part):
    write(repository.folder, {"f": EDITED})
    assert shown(git(repository, "-c", f"color.diff.{part}=normal", "diff", "--color")) == shown(
        git(repository, "diff")
    )


def test_a_name_with_spaces_behind_any_prefixes(repository):
    repository.commit({"my old b/lamp oil": TEXT})
    patch = git(repository, "show", "--format=", "--src-prefix=before/", "--dst-prefix=after/")
    assert shown(patch).startswith("my old b/lamp oil\nnew file\n")


def test_a_graph_is_passed_on(repository):
    repository.commit({"f": EDITED})
    for flags in [], ["--oneline"], ["--format=%s", "--color-words"]:
        patch = git(repository, "log", "--graph", "-p", *flags)
        assert "row" in patch
        assert shown(patch).replace("\x1b", "").count("\n") == patch.count("\n")
        assert patch.partition("@@")[2][:80] in shown(patch)


def test_a_hunks_header_anywhere_makes_a_patch_unless_from_says_otherwise():
    text = "a long preface\n" * 9000 + "> @@ -1 +1 @@\n> -a\n> +b\n"
    assert shown(text) == text
    assert bdiff("show", "--from", "lines", input=text).stdout.startswith("standard input: version")


RULE = "=" * 67
SVN_EDIT = f"Index: f\n{RULE}\n--- f\t(revision 1)\n+++ f\t(working copy)\n@@ -1 +1 @@\n-line 4 of 9\n+row 4 of 9\n"
PROPERTY = (
    f"\nProperty changes on: g\n{'_' * 67}\nAdded: svn:keywords\n## -0,0 +1 ##\n+Id\n\\ No newline at end of property\n"
)
HG_EDIT = (
    "diff -r 1a2b3c4d5e6f f\n--- a/f\tThu Jan 01 00:00:01 2026 +0000\n+++ b/f\n@@ -1 +1 @@\n-line 4 of 9\n+row 4 of 9\n"
)
GIT_EDIT = (
    "diff --git a/f b/f\nindex 1111111..2222222 100644\n--- a/f\n+++ b/f\n@@ -1 +1 @@\n-line 4 of 9\n+row 4 of 9\n"
)


@pytest.mark.parametrize(
    ("other", "edit", "word"),
    [
        (f"Index: g\n{RULE}\n--- g\t(revision 1)\n+++ g\t(working copy)\n{PROPERTY}", SVN_EDIT, "+Id"),
        (
            f"Index: g\n{RULE}\ndiff --git a/g b/g\n--- a/g\t(revision 1)\n+++ b/g\t(working copy)\n{PROPERTY}",
            SVN_EDIT,
            "+Id",
        ),
        (
            f"Index: g\n{RULE}\nCannot display: file marked as a binary type.\nsvn:mime-type = image/png\n",
            SVN_EDIT,
            "binary",
        ),
        (
            f"Index: g\n{RULE}\ndiff --git a/g b/g\nGIT binary patch\nliteral 2\nJcmZQz1ONa700IC2\n\n",
            SVN_EDIT,
            "binary",
        ),
        ("diff -r 1a2b3c4d5e6f g\nBinary file g has changed\n", HG_EDIT, "Binary file g"),
        ("Submodule sub 1234567..89abcde:\n  > Mend the wick\n", GIT_EDIT, "Mend the wick"),
    ],
)
def test_other_tools_hunks_are_drawn_and_the_rest_is_passed_on(other, edit, word):
    assert word in shown(other)
    assert bdiff("show", "--exit-code", input=other).returncode == 1
    for patch in other + edit, edit + other:
        assert (DRAWN in shown(patch), word in shown(patch)) == (True, True)


@pytest.mark.parametrize(
    ("name", "encode"), [("quoted-printable", quopri.encodestring), ("base64", base64.encodebytes)]
)
def test_a_mailed_patch_is_decoded(repository, name, encode):
    repository.commit({"f": TEXT + f"café = {'long ' * 20}\n"})
    patch = git(repository, "format-patch", "--stdout", "-1")
    header, _, body = patch.partition("\n\n")
    mailed = f"{header}\nContent-Transfer-Encoding: {name}\n\n{encode(body.encode()).decode()}"
    assert "café" not in mailed
    assert shown(mailed + patch).partition("\n\n")[2] == shown(patch + patch).partition("\n\n")[2]


def test_a_message_may_name_another_commit(repository):
    commit = repository.commit({"f": EDITED}, f"Undo it\n\ncommit {'1' * 40}\nwas wrong.")
    assert json.loads(shown(git(repository, "format-patch", "--stdout", "-1"), "--format=json"))["commit"] == commit


def test_a_hunk_past_the_limit_is_as_a_file_of_that_size(repository):
    repository.commit({"big": TEXT * 9, "f": EDITED})
    output = shown(git(repository, "show", "--format=", "-U9"), "--max-version-size=1K")
    own = bdiff("show", "HEAD~..", "--max-version-size=1K", "--width=200", cwd=repository.folder).stdout
    assert output == without_rules(own)
    assert "not compared: big is longer than 1,024 bytes" in output


@pytest.mark.parametrize(
    "damage", [lambda patch: patch[:-4], lambda patch: patch.replace("-1 +1", "-1,2 +1,2") + GIT_EDIT]
)
def test_what_is_left_of_a_damaged_patch_is_shown(damage, tmp_path):
    patch = GIT_EDIT + damage(GIT_EDIT.replace("line 4", "lost words"))
    result = bdiff("show", input=patch)
    assert_refused(result, "the patch is")
    assert (DRAWN in result.stdout, "-lost words of 9\n" in result.stdout) == (True, True)
    assert_refused(bdiff("show", "--html", tmp_path / "page.html", input=patch), "the patch is")
    assert "-lost words" in (tmp_path / "page.html").read_text()


def test_it_ends_with_the_pager(tmp_path):
    """The input stays open, as does that of a long log, so nothing else could end it."""
    os.mkfifo(tmp_path / "log")
    with (
        on_terminal("show", tmp_path / "log", BDIFF_PAGER="head -1") as (run, read),
        open(tmp_path / "log", "w") as log,
    ):
        print(GIT_EDIT * 3, "commit 1234567", file=log, flush=True)
        assert "3 files" in read("3 files")
        assert run.wait(timeout=60) == 0


def test_a_binary_patch_is_named(tmp_path):
    (tmp_path / "patch").write_bytes(subprocess.check_output(command("delta", __file__, os.devnull)))
    assert_refused(bdiff("show", tmp_path / "patch"), "is a VCDIFF patch")
