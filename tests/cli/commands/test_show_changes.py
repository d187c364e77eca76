import gzip
import json
import os
import select
import shlex
import shutil
import subprocess

import pytest

from tests.cli.commands.changes import AFTER, BEFORE, assert_rebuilds, read, write
from tests.cli.commands.test_show import on_screen, shown
from tests.cli.running import assert_refused, bdiff, bdiff_process, command, on_terminal, output_of, without_rules
from tests.stream.repositories import ISOLATED, Repository

MOVE = "⟦move 1 from lamp.py:9⟧"
TOOL = shlex.join(command("show"))


@pytest.fixture(autouse=True)
def repository(tmp_path, monkeypatch):
    for name, value in (ISOLATED | {"NO_COLOR": "1", "GIT_CEILING_DIRECTORIES": str(tmp_path)}).items():
        monkeypatch.setenv(name, value)
    for name in ("GIT_PAGER_IN_USE", "GIT_DIFF_PATH_COUNTER", "GIT_EXEC_PATH", "GIT_PAGER"):
        monkeypatch.delenv(name, raising=False)
    made = Repository(tmp_path / "repository")
    made.commit(BEFORE, "Add the lamp")
    monkeypatch.chdir(made.folder)
    return made


def files_of(*arguments, **options):
    return [
        (view["old"], view["new"])
        for view in map(json.loads, shown(*arguments, "--format=json", **options).splitlines())
    ]


def stored(folder):
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.rglob("*") if path.is_file()}


def test_a_commit_and_a_range(repository, tmp_path):
    commit = repository.commit(AFTER, "Move \x1b[2Jit")
    text = shown("HEAD")
    assert text.startswith(f"commit {commit}\nAuthor: Éditeur")
    assert "    Move \\x1b[2Jit\n\n2 files changed\n" in text
    assert MOVE in text
    for names in ["HEAD~..HEAD"], ["HEAD~.."], ["HEAD~...main"], ["HEAD~", "main"], ["HEAD^!"]:
        assert shown(*names) == text[text.index("2 files") :]
    assert_rebuilds(shown(commit[:7], "--format", "json"), BEFORE, AFTER)
    assert_rebuilds(shown("HEAD~", "--format", "json"), {}, BEFORE)
    repository.git("clone", "-q", "--bare", ".", "../bare")
    assert shown("HEAD", cwd=tmp_path / "bare") == shown("HEAD", cwd="care") == text
    assert bdiff("show", "HEAD", "--exit-code").returncode == 1


def test_paths_limit_a_change(repository):
    repository.commit(AFTER)
    for arguments in ["HEAD", "--", "care"], ["HEAD", "care"], ["HEAD~..", "--", "*tasks*"]:
        output = shown("--format=json", *arguments)
        assert [json.loads(line)["new"] for line in output.splitlines()] == ["care/tasks.py"]
    assert "lamp.py" not in shown("HEAD", "--", "tasks.py", cwd="care")


def test_a_merge_is_shown_against_its_first_parent(repository):
    repository.git("checkout", "-qb", "side")
    repository.commit({"side": "aside\n"})
    repository.git("checkout", "-q", "main")
    repository.commit({"main.txt": "ahead\n"})
    repository.git("merge", "-q", "--no-edit", "side")
    assert files_of("HEAD") == files_of("HEAD~...HEAD^2") == [(None, "side")]


def test_the_index_and_the_working_tree(repository):
    write(repository.folder, {"lamp.py": AFTER["lamp.py"]})
    repository.git("add", ".")
    write(repository.folder, {"care/tasks.py": AFTER["care/tasks.py"], "untracked": "x"})
    os.utime("lamp.py", (1, 1))
    before = stored(repository.folder)
    assert files_of("--staged") == [("lamp.py", "lamp.py")]
    assert files_of("--worktree") == [("care/tasks.py", "care/tasks.py")]
    assert files_of("--worktree", "lamp.py") == []
    for screen in on_screen("show", NO_COLOR="1"), shown("--", "care"), shown("--worktree", cwd="care"):
        assert without_rules(screen).startswith("care/tasks.py")
    assert MOVE in shown("--worktree", "HEAD")
    assert stored(repository.folder) == before


def test_an_index_without_a_commit_and_one_with_a_conflict(repository, tmp_path):
    write((fresh := Repository(tmp_path / "fresh")).folder, {"first": "one\n"})
    fresh.git("add", ".")
    assert files_of("--cached", cwd=fresh.folder) == [(None, "first")]
    repository.git("checkout", "-qb", "side")
    repository.commit({"lamp.py": "theirs\n"})
    repository.git("checkout", "-q", "main")
    repository.commit({"lamp.py": "ours\n"})
    with pytest.raises(subprocess.CalledProcessError):
        repository.git("merge", "-q", "side")
    assert shown("--staged") == "lamp.py\nunmerged\n"
    assert [row for row in shown("--worktree").splitlines() if "conflict" in row or "+│" in row] == [
        "1 conflict, at line 1: - is the ancestor and + is HEAD",
        "    1 +│ {+ours+}",
        "1 conflict, at line 1: - is the ancestor and + is side",
        "    1 +│ {+theirs+}",
    ]


def test_line_ends_that_git_converts_are_no_change(repository):
    repository.git("config", "core.autocrlf", "true")
    write(repository.folder, {"lamp.py": BEFORE["lamp.py"].replace("\n", "\r\n").replace("True", "False")})
    assert shown("--worktree").splitlines()[1:3] == ["1 line edited", "       ┊ 12 unchanged lines"]


def test_each_kind_of_file_gets_a_true_line(repository, tmp_path):
    long = "".join(f"line {k}\n" for k in range(40))
    os.symlink("lamp.py", "link")
    repository.commit({"old name": long, "image": "\0a", "run": "go\n", "source": long.upper(), "kind": "text\n"})
    os.remove("link")
    os.symlink("care", "link")
    os.remove("kind")
    os.symlink("run", "kind")
    os.chmod("run", 0o755)
    (module := Repository(repository.folder / "module")).commit({"file": "x"})
    write(repository.folder, {"wide": "été\n".encode("utf-16")})
    repository.commit(
        {
            "old name": None,
            "new name": long,
            "image": "\0b",
            "source": long.upper() + "more\n",
            "twin": long.upper(),
            "empty": "",
        }
    )
    expected = [
        "empty\nnew file\n",
        "image\nbinary files differ\n",
        "kind\ndeleted file\n",
        "kind\nnew symbolic link\n",
        "link\nsymbolic link\n1 line added, 1 removed\n",
        f"module\nnew submodule\nsubmodule {module.git('rev-parse', 'HEAD')[:12]}\n",
        "old name → new name\nrenamed\n",
        "run\nmode 100644 → 100755\n",
        "source → twin\ncopied\n",
    ]
    patch = subprocess.check_output(["git", "show", "-C"], text=True)
    for text in shown("HEAD"), shown(input=patch):
        assert [line for line in expected if f"\n{line}" not in text] == []
    assert "{+été+}" in shown("HEAD")
    patch = output_of("show", "HEAD", "-u")
    repository.git("checkout", "-q", "HEAD~")
    subprocess.run(["git", "apply", "--cached"], input=patch, check=True)
    assert repository.git("write-tree") == repository.git("rev-parse", "main^{tree}")


def test_gits_attributes(repository):
    repository.git("config", "diff.upper.textconv", "tr a-z A-Z <")
    repository.git("config", "diff.upper.cachetextconv", "true")
    names = "a.lock", "b.dat", "c.up", "d.nul"
    repository.commit(
        dict.fromkeys(names, "one\n") | {".gitattributes": "*.lock -diff\n*.dat binary\n*.up diff=upper\n*.nul diff\n"}
    )
    repository.commit(dict.fromkeys(names, "two\n") | {"d.nul": "\0\n"})
    before = stored(repository.folder)
    for text in (
        shown("HEAD"),
        shown("HEAD", cwd="care"),
        repository.git("-c", f"diff.external={TOOL}", "diff", "HEAD~"),
    ):
        for part in "a.lock\nbinary files differ", "b.dat\nbinary files differ", "[-ONE-]", "{+TWO+}", "{+\\x00+}":
            assert part in without_rules(text)
    assert stored(repository.folder) == before
    assert "-one\n+two\n" in shown("HEAD", "-u", "--", "c.up")


def test_a_partial_clone_fetches_its_files_at_once(repository, tmp_path):
    repository.commit({f"file{k}": f"{k}\n" for k in range(9)})
    repository.git("config", "uploadpack.allowFilter", "true")
    repository.git("clone", "-q", "--bare", "--filter=blob:none", repository.folder.as_uri(), "../partial")
    assert len(files_of("HEAD", cwd=tmp_path / "partial")) == 9
    assert len(list((tmp_path / "partial").rglob("*.promisor"))) <= 3


def test_a_file_that_is_too_large_does_not_hide_the_others(repository):
    repository.commit({"a": "x" * 2000, "b": "small\n"})
    text = shown("HEAD", "--max-version-size", "1K")
    assert "not compared: a is longer than 1,024 bytes" in text
    assert "{+small+}" in text
    assert_refused(bdiff("show", "HEAD", "--max-version-size", "1K", "-u"), "cannot write a patch for a")


def test_two_folders(tmp_path):
    old, new = (
        write(tmp_path / "old", BEFORE | {"a": "same\n", "b": "still\n"}),
        write(tmp_path / "new", AFTER | {"c": "same\n", "b": "still\n"}),
    )
    os.symlink("nowhere", new / "link")
    os.mkfifo(new / "pipe")
    text = shown(old, new)
    for part in (
        "5 files changed",
        MOVE,
        "a → c\nrenamed",
        "link\nnew symbolic link",
        "not compared: it is not a regular file",
    ):
        assert part in text
    assert str(tmp_path) not in text
    assert bdiff("show", old, old, "--exit-code").returncode == 0


def test_bad_input(repository, tmp_path):
    repository.commit(AFTER)
    assert_refused(bdiff("show", "nothing"), "nothing: No such file or directory, nor a commit (git says: bad revision")
    assert_refused(bdiff("show", "HEAD", cwd=tmp_path), "not a git repository")
    assert_refused(bdiff("show", "--staged", cwd=tmp_path), "not a git repository")
    assert_refused(bdiff("show", "HEAD:lamp.py"), "not a commit")
    assert_refused(bdiff("show", "HEAD~..HEAD", "--staged"), "not a range")
    assert_refused(bdiff("show", "care", "lamp.py"), "care is a folder and lamp.py is a file")
    assert_refused(bdiff("show", "care", "missing"), "missing: No such file")
    assert_refused(bdiff("show", "HEAD", "-uw"), "cannot go with -w")
    patch = repository.git("diff", "HEAD~") + "\n"
    assert_refused(bdiff("show", input=patch[:200]), "standard input: the patch is cut short at line")
    assert_refused(bdiff("show", input=patch.replace("+    if", "    if")), "the patch is damaged at line")


def test_a_patch_in_a_file_and_an_empty_one(repository, tmp_path):
    repository.commit(AFTER)
    patch = repository.git("format-patch", "--stdout", "-1") + "\n"
    write(tmp_path, {"fix.patch": patch, "fix.patch.gz": gzip.compress(patch.encode())})
    assert shown(tmp_path / "fix.patch") == shown(tmp_path / "fix.patch.gz") == shown(input=patch)
    assert MOVE in shown(input=patch)
    assert shown("--from", "lines", input=patch).startswith("standard input: version")
    assert shown(input="") == ""
    assert "looks like a patch, which bdiff show draws" in bdiff(tmp_path / "fix.patch").stderr
    assert bdiff(tmp_path / "fix.patch", "--from", "lines").stderr == ""


def test_a_log_is_shown_commit_by_commit(repository):
    repository.commit(AFTER, "Move it")
    log = (repository.git("log", "-p") + "\n").encode()
    second = log.index(b"Author", log.index(b"\ncommit "))
    with subprocess.Popen(command("show"), stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as run:
        run.stdin.write(log[:second])
        early = b""
        while MOVE.encode() not in early:
            assert select.select([run.stdout], [], [], 60)[0]
            early += run.stdout.read(1 << 16)
        rest = run.communicate(log[second:])[0]
    assert b"    Move it\n" in early
    assert b"    Add the lamp\n" in rest
    assert without_rules((early + rest).decode()) == shown(input=log.decode())
    commits = [json.loads(line)["commit"] for line in shown("--format=json", input=log.decode()).splitlines()]
    assert commits[::2] == repository.git("rev-list", "HEAD").split()


def under_git(*arguments, **variables):
    with on_terminal(*arguments, program=["git"], **variables) as (run, read_screen):
        screen = read_screen()
        assert run.wait() == 0
    return screen.replace("\r\n", "\n")


@pytest.mark.slow
def test_as_gits_pager(repository):
    repository.commit(AFTER, "Move it")
    repository.git("config", "core.pager", TOOL)
    screen = under_git("log", "-p")
    for part in "\x1b[33mcommit ", "    Move it\n", MOVE, "    Add the lamp\n":
        assert part in screen
    assert "diff --git" not in screen
    for arguments in (
        ["log", "--oneline"],
        ["branch"],
        ["blame", "lamp.py"],
        ["show", "--word-diff"],
        ["log", "--graph", "-p"],
    ):
        assert under_git(*arguments) == under_git("--no-pager", *arguments)
    assert under_git("diff") == ""


def test_as_the_pager_of_everything_it_does_not_start_itself(repository, tmp_path):
    repository.commit(AFTER)
    (less := tmp_path / "less").write_text("#!/bin/sh\necho paged; cat\n")
    less.chmod(0o755)
    screen = under_git("show", BDIFF_PAGER=TOOL, PAGER=TOOL, PATH=f"{tmp_path}:{os.environ['PATH']}", NO_COLOR="1")
    assert (screen.count("paged"), MOVE in screen) == (1, True)


def test_as_gits_difftool(repository):
    repository.git("config", "difftool.bdiff.cmd", f'{TOOL} -- "$LOCAL" "$REMOTE"')
    write(repository.folder, AFTER | {"new.txt": "fresh\n"})
    repository.git("add", "new.txt")
    for flags in ["-d"], ["-d", "--no-symlinks"]:
        text = repository.git("difftool", "-t", "bdiff", *flags, "HEAD")
        assert text.startswith("3 files changed\n  care/tasks.py\n")
        assert (MOVE in text, "{+fresh+}" in text, "link" in text, "difftool" in text) == (True, True, False, False)
    assert repository.git("difftool", "-y", "-t", "bdiff", "--", "care").startswith("care/tasks.py\n")


def test_two_files_as_json_and_as_a_patch(tmp_path):
    os.chdir(write(tmp_path / "pair", {"old": "\ufeffone\r\ntwo\r\nend", "new": "\ufeffone\r\n2\r\nend\r\n"}))
    (view,) = map(json.loads, shown("old", "new", "--format", "json").splitlines())
    assert (view["old"], view["new"], view["spans"][1]["kind"]) == ("old", "new", "deleted")
    patch = output_of("show", "-u", "old", "new")
    subprocess.run(["patch", "-s", "--binary", "old"], input=patch, check=True)
    assert len(set(read(tmp_path / "pair").values())) == 1
    assert shown("-u", "old", "new") == ""
    assert shown("-u", "--from=lines", input="a\nb\n").splitlines()[2:4] == ["@@ -1 +1 @@", "-a"]


def test_letter_case_can_be_ignored(repository):
    repository.commit({"lamp.py": BEFORE["lamp.py"].upper()})
    result = bdiff("show", "HEAD~..", "-i", "--exit-code")
    assert (result.returncode, without_rules(result.stdout)) == (0, "lamp.py\nonly letter case changed\n")


def test_two_files_on_a_terminal_are_drawn_as_a_difference(tmp_path):
    os.chdir(write(tmp_path, {"old": "one red hat\n", "new": "one blue hat\n"}))
    assert on_screen("old", "new") == on_screen("show", "old", "new")
    assert "Version 0 costs 13" in on_screen("old", "new", "--format", "report")
    assert bdiff("old", "new").stdout == "I" * 13 + "\n"


def test_help():
    assert bdiff("help", "show").stdout == bdiff("show", "--help").stdout
    assert bdiff("help").stdout == bdiff("--help").stdout
    assert_refused(bdiff("help", "shw"), "there is no command 'shw'")


def completions(line, tmp_path):
    variables = {
        "_ARGCOMPLETE": "1",
        "COMP_LINE": line,
        "COMP_POINT": str(len(line)),
        "_ARGCOMPLETE_STDOUT_FILENAME": str(tmp_path / "words"),
    }
    assert bdiff_process(env=os.environ | variables).returncode == 0
    return sorted((tmp_path / "words").read_text().replace("\v", " ").split())


def test_completion(tmp_path):
    assert completions("bdiff d", tmp_path) == ["delta", "distance", "dump"]
    assert completions("bdiff help sh", tmp_path) == ["show"]
    assert completions("bdiff show --ignore-s", tmp_path) == ["--ignore-space", "--ignore-space-change"]
    assert completions("bdiff show --format ", tmp_path) == ["auto", "json", "markdown", "unified"]
    assert completions("bdiff show HEAD..ma", tmp_path) == ["HEAD..main"]
    assert completions("bdiff blame la", tmp_path) == ["lamp.py"]


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_each_shell_accepts_its_completion_code(shell):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not on PATH")
    code = bdiff("--completion", shell).stdout
    assert "bdiff" in code
    subprocess.run([shell, "-n"], input=code, text=True, check=True)
