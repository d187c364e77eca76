"""What can be simulated of Windows."""

import errno
import os
import subprocess
import sys

import pytest

import bdiff
from bdiff.cli.output import Output
from bdiff.pipeline.worker import Worker, WorkerDied
from tests.cli.running import command
from tests.stream.packing import seven_zip


def invalid(*_):
    raise OSError(errno.EINVAL, os.strerror(errno.EINVAL))


@pytest.mark.parametrize(("platform", "expected"), [("win32", errno.EPIPE), ("linux", errno.EINVAL)])
def test_a_closed_pipe_raises_einval(monkeypatch, platform, expected):
    with open(os.devnull, "wb") as null, monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        patch.setattr(os, "write", invalid)
        with pytest.raises(OSError, match="standard output") as caught:
            Output(null.fileno(), "standard output").write("text")
    assert caught.value.errno == expected


def test_so_does_the_pipe_to_a_worker_that_has_died(monkeypatch):
    worker = Worker()
    worker.kill()
    monkeypatch.setattr("pickle.dump", invalid)
    with pytest.raises(WorkerDied):
        worker.call(int)
    worker.close()


def test_redirected_output_is_utf8_in_any_code_page(tmp_path):
    (tmp_path / "灯.csv").write_text("id,text\n1,灯台 a\n2,灯台 😀\n", "utf-8")
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    shown = subprocess.run(command("show", "灯.csv"), cwd=tmp_path, env=environment, capture_output=True, check=True)
    assert "灯台 [-a-]{+😀+}" in shown.stdout.decode()
    refused = subprocess.run(command("台.csv"), cwd=tmp_path, env=environment, capture_output=True)
    assert refused.stderr == b"bdiff: \\u53f0.csv: No such file or directory\n"


def test_a_worker_does_not_wait_on_standard_input():
    """A read that waits there would stop it from loading any library."""

    class Probe:
        def __reduce__(self):
            return exec, ("import os; assert os.path.samestat(os.fstat(0), os.stat(os.devnull)); print('noise')",)

    worker = Worker()
    assert worker.call(repr, Probe()) == "None"
    worker.close()


def test_the_message_for_a_missing_libarchive_says_how_to_get_it(tmp_path, monkeypatch):
    (tmp_path / "h.7z").write_bytes(seven_zip(b"a\nb\n"))
    monkeypatch.setitem(sys.modules, "libarchive", None)
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(bdiff.HistoryError, match=r"conda install .* LIBARCHIVE .*archive\.dll"):
        bdiff.read_history(tmp_path / "h.7z")
