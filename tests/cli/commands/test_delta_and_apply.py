import os
import shlex
import signal
import subprocess

import pytest

from bdiff.delta import make_patch
from tests.cli.running import assert_refused, bdiff, command, on_terminal, output_of
from tests.delta.edits import noise, patch_in_windows

OLD = noise(1, 3000)
NEW = OLD[1000:] + b"\r\n\0\xff" + OLD[:1000]


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, data in [("old", OLD), ("new", NEW), ("patch", make_patch(OLD, NEW))]:
        (tmp_path / name).write_bytes(data)


def piped(*arguments, data=b""):
    return output_of(*arguments, input=data or b"")


def test_files_and_pipes(tmp_path):
    patch = (tmp_path / "patch").read_bytes()
    assert piped("delta", "old", "-", data=NEW) == piped("delta", "-", "new", data=OLD) == patch
    assert piped("apply", "old", "-", data=patch) == NEW
    piped("delta", "-o", "./-made", "old", "new")
    piped("apply", "old", "-o", "old", "--", "-made")
    assert (tmp_path / "old").read_bytes() == NEW


@pytest.mark.parametrize("output", ["old", "made"])
def test_a_failure_in_a_late_window_leaves_everything_as_it_was(tmp_path, output):
    (tmp_path / "patch").write_bytes(patch_in_windows(OLD[:-1] + b"?", OLD[:-1] + b"?", 500))
    assert_refused(bdiff("apply", "old", "patch", "-o", output), "old is not the file that patch was made from")
    assert sorted(os.listdir()) == ["new", "old", "patch"]
    assert (tmp_path / "old").read_bytes() == OLD


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("delta old", "expected OLD and NEW"),
        ("delta - -", "cannot both be standard input"),
        ("delta old missing -o made", "missing: No such file"),
        ("delta old new -o new", "would replace the input"),
        ("apply old patch -o patch", "would replace the input"),
        ("apply old new", "new is not a VCDIFF patch"),
        ("apply old patch --max-size 2K", "past the limit of 2,048"),
    ],
)
def test_refusals(arguments, cause):
    assert_refused(bdiff(*arguments.split()), cause)
    assert sorted(os.listdir()) == ["new", "old", "patch"]


def test_a_patch_never_goes_to_a_terminal():
    with on_terminal("delta", "old", "new") as (run, read):
        assert read().startswith("bdiff: a patch is binary")
        assert run.wait() == 2


def test_long_work_shows_progress_and_can_be_stopped():
    os.mkfifo("slow")
    with on_terminal("delta", "old", "slow", "-o", "made") as (run, read), open("slow", "wb"):
        assert "Comparing" in read(until="Comparing")
        run.send_signal(signal.SIGINT)
        assert run.wait() == -signal.SIGINT
    assert sorted(os.listdir()) == ["new", "old", "patch", "slow"]


def test_the_three_steps_through_pipes_keep_old_s_permissions(tmp_path):
    (tmp_path / "old").write_bytes(old := noise(1, 9000))
    (tmp_path / "old").chmod(0o751)
    (tmp_path / "new").write_bytes(old[4000:] + b"new" + old[:4000])
    run = shlex.join(command())
    steps = (
        f"{run} signature - -H md4 -S -1 < old | {run} delta --signature - new | tee delta | {run} apply old - -o made"
    )
    subprocess.run(steps, shell=True, cwd=tmp_path, check=True)
    assert (tmp_path / "made").read_bytes() == (tmp_path / "new").read_bytes()
    assert (tmp_path / "made").stat().st_mode & 0o777 == 0o751
    (tmp_path / "delta").write_bytes((tmp_path / "delta").read_bytes()[:-1])
    assert_refused(bdiff("apply", "old", "delta", "-o", "other", cwd=tmp_path), "delta is truncated")
    assert sorted(os.listdir(tmp_path)) == ["delta", "made", "new", "old", "patch"]
