"""At its defaults, bdiff loses nothing, leaks nothing, and ends."""

import fcntl
import os
import stat
import subprocess

import pytest

from bdiff.stream.io.locking import taking_turns
from tests.cli.commands.changes import BELL, HORN, LAMP, TRIM
from tests.cli.running import ARTICLE, assert_refused, bdiff, bdiff_process, command, objects_of, output_of
from tests.delta.edits import noise
from tests.stream.repositories import commit, merge

OLD, OTHER = noise(1, 30_000), noise(2, 30_000)
NEW = OLD[10_000:] + b"new" + OLD[:10_000]


@pytest.fixture
def signed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, data in ("old", OLD), ("new", NEW), ("other", OTHER):
        (tmp_path / name).write_bytes(data)
    output_of("signature", "old", "-o", "signature")
    return tmp_path


def test_a_patch_from_a_signature_replaces_only_the_right_file(signed):
    output_of("delta", "--signature", "signature", "new", "-o", "patch")
    assert_refused(bdiff("apply", "other", "patch", "-o", "other"), "other is not the file that patch was made from")
    output_of("apply", "old", "patch", "-o", "old")
    assert [(signed / name).read_bytes() for name in ("old", "other")] == [NEW, OTHER]


@pytest.mark.parametrize("target", ["other", "./other", "link"])
def test_a_patch_with_no_checksum_never_replaces_its_source(signed, target):
    os.symlink("other", "link")
    output_of("delta", "--signature", "signature", "new", "--format", "rdiff", "-o", "patch")
    assert_refused(bdiff("apply", "other", "patch", "-o", target), "another file")
    assert (signed / "other").read_bytes() == OTHER
    assert output_of("apply", "old", "patch") == NEW


def test_a_signature_is_not_taken_for_the_old_file(signed):
    result = bdiff("delta", "signature", "new", "-o", "patch")
    assert_refused(result, "--signature")
    assert "--bytes" in result.stderr
    output_of("delta", "--bytes", "signature", "new", "-o", "patch")
    assert output_of("apply", "signature", "patch") == NEW


def credited(field, text, *arguments):
    spans = objects_of("blame", *arguments)
    return [(words, span.get(field)) for span in spans if (words := text[span["start"] : span["end"]].strip())]


@pytest.mark.parametrize("by", ["last", "most"])
@pytest.mark.parametrize("replaces", [False, True])
def test_text_keeps_its_authors_in_a_copy_and_in_a_file_that_it_replaces(repo, by, replaces):
    commit(repo, "first", {"old.py": LAMP + HORN} | ({"new.py": BELL} if replaces else {}))
    commit(repo, "second", {"old.py": (text := LAMP + HORN + TRIM)})
    commit(repo, "mover", {"old.py": None if replaces else "from new import *\n", "new.py": text})
    expected = [((LAMP + HORN).strip(), "first"), (TRIM.strip(), "second")]
    assert credited("author", text, "--by", by, "new.py") == expected
    assert b"</html>" in output_of("log", "new.py", "--html=-")


@pytest.mark.parametrize("by", ["last", "most"])
def test_what_a_range_leaves_out_goes_to_a_boundary_commit(repo, by):
    commit(repo, "first", {"lamp.py": LAMP, "horn.py": HORN})
    repo.git("checkout", "-q", "-b", "topic")
    own = commit(repo, "brancher", {"lamp.py": BELL + LAMP})
    repo.git("checkout", "-q", "main")
    commit(repo, "second", {"lamp.py": LAMP + TRIM})
    repo.git("checkout", "-q", "topic")
    merge(repo, "main")
    boundaries = {id[1:] for id in repo.git("rev-list", "--boundary", "main..HEAD").split() if id[0] == "-"}
    first, *others = credited("id", BELL + LAMP + TRIM, "--by", by, "main..HEAD", "lamp.py")
    assert first == (BELL.strip(), own)
    assert {id for _, id in others} == boundaries
    assert {id for _, id in credited("id", HORN, "--by", by, "main..HEAD", "horn.py")} < boundaries
    assert [edit["id"] for edit in objects_of("log", "main..HEAD", "lamp.py", "-L", "1,")] == [own]
    assert objects_of("log", "main..HEAD", "horn.py", "-L", "1,") == []


@pytest.mark.parametrize("by", ["last", "most"])
def test_a_range_may_merge_a_file_that_its_branch_added_and_renamed(repo, by):
    first = commit(repo, "first", {"lamp.py": LAMP})
    repo.git("checkout", "-q", "-b", "topic")
    commit(repo, "writer", {"draft.py": HORN})
    commit(repo, "renamer", {"draft.py": None, "horn.py": HORN})
    repo.git("checkout", "-q", "main")
    merge(repo, "topic")
    assert credited("author", HORN, "--by", by, f"{first}..HEAD", "horn.py") == [(HORN.strip(), "writer")]


@pytest.mark.parametrize(("end", "picking"), [("\n", ["-S", "bell"]), ("\n", ["-L", "/bell/"]), (" ", ["-S", "bell"])])
def test_a_page_of_picked_edits_holds_only_their_context(repo, end, picking):
    notes = "".join(f"Lamp {k} was lit at dusk.{end}" for k in range(400))
    secret, claim = f"The password is hunter2.{end}", "A bell rings with its clapper.\n"
    for text in secret + notes, secret + notes + claim, notes + claim:
        repo.commit({"notes.txt": text})
    page = output_of("log", "notes.txt", *picking, "--html=-")
    assert (b"clapper" in page, b"hunter2" in page) == (True, False)


def grow(state, count):
    output_of("log", "--state", state, input=b"".join(ARTICLE.read_bytes().splitlines(True)[:count]))


@pytest.mark.parametrize("exists", [False, True])
def test_a_new_state_is_private_and_an_empty_file_is_one(tmp_path, exists):
    if exists:
        (tmp_path / "state").touch(0o600)
    grow(state := tmp_path / "state", 3)
    assert (stat.S_IMODE(state.stat().st_mode), state.stat().st_size > 0) == (0o600, True)
    assert os.listdir(tmp_path) == ["state"]


def test_an_old_state_keeps_its_owner_group_and_mode(tmp_path):
    grow(state := tmp_path / "state", 3)
    owner, group = (12345, 23456) if os.getuid() == 0 else (os.getuid(), max([os.getgid(), *os.getgroups()]))
    os.chown(state, owner, group)
    state.chmod(0o640)
    before = state.read_bytes()
    grow(state, 5)
    after = state.stat()
    assert (after.st_uid, after.st_gid, stat.S_IMODE(after.st_mode)) == (owner, group, 0o640)
    assert state.read_bytes() != before


@pytest.mark.parametrize("locked", [".", "state", "state.lock"])
def test_a_callers_own_lock_is_not_waited_for(tmp_path, locked):
    for name in "state", "state.lock":
        (tmp_path / name).touch()
    fcntl.flock(descriptor := os.open(tmp_path / locked, os.O_RDONLY), fcntl.LOCK_EX)
    result = bdiff_process("log", ARTICLE, "--state", tmp_path / "state", timeout=60)
    os.close(descriptor)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize("flags", [[], ["--live", "--format=json"]])
def test_a_wait_for_another_run_is_said_and_can_be_ended(tmp_path, flags):
    words = command("log", ARTICLE, "--state", state := tmp_path / "state", *flags)
    with (
        taking_turns(str(state)),
        subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as run,
    ):
        assert "waiting for another run" in run.stderr.readline()
        run.terminate()
        assert run.wait(30) != 0
    # A pipe cannot be read again, so a live run keeps what it has traced.
    assert os.listdir(tmp_path) == ([f"state.{run.pid}"] if flags else [])
