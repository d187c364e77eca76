"""In random repositories, bdiff loses nothing of any output of git, and has the files and texts that `git diff` has."""

import os
import random
import shutil
import subprocess

import pytest

import bdiff as library
from bench.generated import Writer
from bench.pager_check import faults
from tests.cli.running import bdiff, output_of
from tests.stream.repositories import ISOLATED, Repository

NAMES = ["a.txt", "b c.txt", "dir/d.py", 'dir/é\t"q".md', "-dash", "x b/y", "deep/er/still", "Only in x: y"]
LINES = [
    "",
    "    indented",
    "- item",
    "+ more",
    "-- two",
    "++ two",
    "@@ -1 +1 @@",
    "diff --git a/x b/x",
    "\tTab ",
    "\\ odd",
]
SUBJECTS = ["Edit", "Only in theory: works", "- a list", "+1 for this", "Binary files a and b differ", "--- dashes"]
FLAGS = [
    *[
        "--color",
        "--color --color-moved",
        "--color --ws-error-highlight=all",
        "-U0",
        "-U1",
        "-W",
        "--inter-hunk-context=5",
    ],
    *[
        "-w",
        "-b",
        "--ignore-cr-at-eol",
        "-D",
        "-M",
        "-C -C",
        "-B",
        "--no-renames",
        "-R",
        "--binary",
        "--full-index",
        "-a",
    ],
    *["--no-prefix", "--src-prefix=before/ --dst-prefix=after/", "--patience", "--stat", "--raw", "--summary"],
    *["--submodule=log", "--submodule=diff"],
]
OTHER_FORMS = ["--word-diff", "--color-words", "--word-diff=porcelain", "--line-prefix=|", "--output-indicator-new=>"]
LOG_FLAGS = [
    "--format=%s",
    "--format=-%x20%s",
    "--format=%B",
    "--oneline",
    "--format=email",
    "--cc",
    "-m",
    "--remerge-diff",
]
SETTINGS = [
    *["diff.noprefix=true", "diff.mnemonicPrefix=true", "diff.suppressBlankEmpty=true", "core.quotePath=false"],
    *["color.diff.meta=normal", "color.diff.frag=normal", "color.diff.context=blue", "diff.algorithm=histogram"],
]


class RandomRepository(Repository):
    def __init__(self, folder, seed):
        super().__init__(folder)
        self.pick, self.writer = random.Random(seed), Writer(seed, vocabulary=500)
        for _ in range(3):
            self.edit_and_commit()
        if self.pick.random() < 0.6:
            self.merge()
        if not self.has_conflict:
            self.edit()
            self.git("add", "-A")
        self.edit()
        self.run("add", "-N", "--", *(name for name in NAMES if (folder / name).exists() and self.pick.random() < 0.5))

    def run(self, *arguments):
        identity = ["-c", "user.name=Ada", "-c", "user.email=ada@example.org"]
        return subprocess.run(["git", *identity, *arguments], cwd=self.folder, capture_output=True).stdout

    @property
    def has_conflict(self):
        return bool(self.run("ls-files", "--unmerged"))

    def line(self):
        return self.pick.choice([*LINES, *(self.writer.prose(30) for _ in range(12))]) + "\n"

    def edit(self):
        pick = self.pick
        for path in (self.folder / name for name in pick.sample(NAMES, 4)):
            path.parent.mkdir(parents=True, exist_ok=True)
            fate = pick.choice(["edit"] * 5 + ["rename", "mode", "link", "binary", "delete", "indent"])
            if path.is_symlink() or not path.exists():
                path.unlink(missing_ok=True)
                path.write_text("".join(self.line() for _ in range(pick.choice([0, 3, 25]))))
                continue
            lines = path.read_text("latin-1").splitlines(True)
            if fate == "rename" and not os.path.lexists(target := self.folder / pick.choice(NAMES)):
                target.parent.mkdir(parents=True, exist_ok=True)
                path, fate = path.rename(target), pick.choice(["edit", "indent", "same"])
            if fate == "edit":
                for at in (pick.randint(0, len(lines)) for _ in range(2)):
                    lines[at : at + pick.randint(0, 2)] = [self.line() for _ in range(pick.randint(0, 2))]
                path.write_text("".join(lines)[: pick.choice([None, None, -1])], "latin-1")
            elif fate == "indent":
                path.write_text("".join(f"  {line}" for line in lines), "latin-1")
            elif fate == "mode":
                path.chmod(path.stat().st_mode ^ 0o111)
            elif fate == "binary":
                path.write_bytes(b"\0\1" + pick.randbytes(9))
            elif fate in ("delete", "link"):
                path.unlink()
                if fate == "link":
                    path.symlink_to("elsewhere")
        if pick.random() < 0.3:
            self.move_submodule()

    def move_submodule(self):
        if not (self.folder / "sub").exists():
            self.submodule = Repository(self.folder / "sub")
        self.submodule.commit({"inner": self.writer.prose(40) + "\n"})
        if self.pick.random() < 0.3:
            (self.folder / "sub" / "inner").write_text("dirty\n")

    def edit_and_commit(self):
        self.edit()
        self.run("add", "-A")
        self.run("commit", "--allow-empty", "-m", self.pick.choice(SUBJECTS))

    def merge(self):
        for checkout in ["-b", "side"], ["main"]:
            self.run("checkout", "-f", *checkout)
            (self.folder / "contested").write_text(f"same\n{self.writer.prose(20)}\n")
            self.edit_and_commit()
        self.run("merge", "side")
        if self.pick.random() < 0.5:
            (self.folder / "contested").write_text("same\nsettled\n")
            self.edit_and_commit()


@pytest.fixture(scope="module", params=range(int(os.environ.get("BDIFF_TEST_SEEDS", 12))))
def repository(request, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        for name, value in ISOLATED.items():
            patch.setenv(name, value)
        yield RandomRepository(tmp_path_factory.mktemp("random") / "repository", request.param)


@pytest.mark.slow
def test_no_output_of_git_loses_a_word(repository):
    pick = repository.pick
    for _ in range(10):
        command = pick.choice(
            [["diff"], ["diff", "--cached"], ["diff", "HEAD"], ["diff", "HEAD~2"], *[["log", "-p"]] * 3]
        )
        flags = " ".join(pick.sample(FLAGS, pick.randint(0, 3))).split()
        flags += pick.sample(LOG_FLAGS, pick.randint(0, 2)) if "log" in command else []
        other_form = pick.sample(OTHER_FORMS + ["--graph"] * ("log" in command), pick.random() < 0.3)
        settings = [word for setting in pick.sample(SETTINGS, pick.randint(0, 2)) for word in ("-c", setting)]
        patch = repository.run(*(call := [*settings, *command, "-p", *flags, *other_form]))

        def show(*flags, patch=patch):
            result = bdiff("show", *flags, input=patch)
            return result.returncode, result.stdout.decode()

        assert faults(patch.decode(errors="replace"), show) == [], call
        if not other_form:
            assert [row for row in show()[1].splitlines() if row.startswith("@@ ")] == [], call


def applied(repository, tmp_path, patch, base):
    """The index that a patch makes of a commit, or with no `base` of the index."""
    index = shutil.copy(repository.folder / ".git" / "index", tmp_path / "index")
    run = {"cwd": repository.folder, "env": os.environ | {"GIT_INDEX_FILE": str(index)}, "check": True}
    if base:
        subprocess.run(["git", "read-tree", base], **run)
    subprocess.run(["git", "apply", "--cached", "--allow-empty", "--whitespace=nowarn"], input=patch, **run)
    return subprocess.run(["git", "ls-files", "--stage"], stdout=subprocess.PIPE, **run).stdout


@pytest.mark.parametrize(
    ("ours", "gits"), [(["--staged"], ["--cached"]), (["--worktree"], []), (["--worktree", "HEAD"], ["HEAD"])]
)
def test_each_state_has_the_files_and_texts_that_git_has(repository, tmp_path, ours, gits):
    change = library.read_commit(*ours[1:], **{ours[0][2:]: True}, repository=repository.folder)
    paths = {path for file in change.files for path in (file.new, None if file.is_copy else file.old) if path}
    listed = repository.run("diff", *gits, "--name-only", "--no-renames", "-z").split(b"\0")[:-1]
    assert paths == set(map(os.fsdecode, listed))
    assert [file.error for file in change.files if file.error] == []
    for file in (file for file in change.files if file.new and file.hunks and file.new_mode != "120000"):
        final = (
            repository.run("show", f":{file.new}")
            if gits == ["--cached"]
            else (repository.folder / file.new).read_bytes()
        )
        assert file.hunks[0].final.encode(errors="surrogateescape") == final
    # Without their content, neither patch can have the binary files. Nor can one be applied to a conflict.
    unmerged = [file for file in change.files if "unmerged" in file.notes]
    left_out = {
        path for file in change.files if file.is_binary or file in unmerged for path in (file.old, file.new) if path
    }
    only = ["--", ".", *(f":(exclude,literal){path}" for path in left_out)]
    patches = output_of("show", *ours, "-u", *only, cwd=repository.folder), repository.run("diff", *gits, *only)
    results = [applied(repository, tmp_path, patch, "HEAD" if gits else None) for patch in patches]
    assert results[0] == results[1]
    assert bdiff("show", *ours, "--exit-code", cwd=repository.folder).returncode == bool(listed)
