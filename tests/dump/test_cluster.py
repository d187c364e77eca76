import contextlib
import json
import lzma
import os
import re
import socket
import subprocess
import sys

import pytest

from bdiff.dump import DumpError, cluster, run_dump
from tests.cli.running import command
from tests.dump.wikis import cut_and_whole, parts, rows, wait_until, write, xml

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")

LOOPBACK = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def start(tmp_path):
    with contextlib.ExitStack() as processes:

        def start(*arguments, **options):
            process = processes.enter_context(subprocess.Popen(list(map(str, arguments)), cwd=tmp_path, **options))
            processes.callback(process.kill)
            return process

        yield start


def test_a_cluster_that_loses_a_worker_gives_the_local_rows(tmp_path, start):
    def dask(*arguments):
        return start(sys.executable, "-m", "dask", *arguments, *LOOPBACK, stderr=subprocess.DEVNULL)

    found = tmp_path / "scheduler.json"
    scheduler = dask("scheduler", "--port", 0, "--scheduler-file", found)
    files = [write(tmp_path / f"{k}.xml.xz", lzma.compress(xml(200, 1000 * k + 1), preset=0)) for k in range(3)]
    run_dump(files, tmp_path / "local")
    wait_until(lambda: found.exists() and found.read_text().endswith("}"), scheduler)
    address, out = json.loads(found.read_text())["address"], tmp_path / "cluster"
    workers = [dask("worker", address, "--nthreads", 1, "--no-nanny") for _ in range(2)]
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
    for process in [scheduler, *workers]:
        assert {connection.laddr.ip for connection in psutil.Process(process.pid).net_connections()} == {"127.0.0.1"}

    run = start(*command("dump", *files, "--out", out, "--scheduler", address), stderr=subprocess.PIPE)
    victim = psutil.Process(workers[0].pid)

    def is_solving():
        with contextlib.suppress(OSError):
            return any(file.path.endswith(".staged") for file in victim.open_files())

    wait_until(lambda: any(out.glob("*.jsonl")) and is_solving(), run)
    victim.kill()
    assert len(parts(out)) < len(parts(tmp_path / "local"))
    assert b"failures:      0" in run.communicate(timeout=120)[1]
    assert (run.returncode, parts(out)) == (0, parts(tmp_path / "local"))

    (tmp_path / "local" / "part-0001-00001.jsonl").unlink()
    summary = run_dump(files, tmp_path / "local", scheduler=address)
    assert (summary.batches - summary.batches_before, parts(tmp_path / "local")) == (1, parts(out))

    overlapping = write(tmp_path / "again.xml", xml(200, 101))
    with pytest.raises(DumpError, match=r"comes twice, in .*0\.xml\.xz .* and in .*again\.xml"):
        run_dump([files[0], overlapping], tmp_path / "twice", scheduler=address)


def test_a_scheduler_that_is_not_there_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr("bdiff.dump.cluster._CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(DumpError, match=f"cannot reach a Dask scheduler at {address}"):
            run_dump(write(tmp_path / "a", xml(2)), tmp_path / "out", scheduler=address)
    assert not (tmp_path / "out").exists()


def test_a_split_page_and_clusters_that_are_not_ready(tmp_path, start):
    def dask(*arguments, **options):
        return start(sys.executable, "-m", "dask", *arguments, *LOOPBACK, stderr=subprocess.DEVNULL, **options)

    def with_package(name, text):
        """An environment in which `import bdiff` runs this."""
        (tmp_path / name / "bdiff").mkdir(parents=True)
        (tmp_path / name / "bdiff" / "__init__.py").write_text(text)
        return os.environ | {"PYTHONPATH": str(tmp_path / name)}

    def dump():
        return start(
            *command("dump", *files, "--out", "out", "--scheduler", address), stderr=subprocess.PIPE, text=True
        )

    def assert_stops(run, cause):
        lines = [line for line in run.communicate(timeout=60)[1].splitlines() if "no workers yet" not in line]
        assert (run.returncode, len(lines)) == (2, 1), lines
        assert re.search(cause, lines[0])

    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    address, missing = f"tcp://127.0.0.1:{port}", with_package("missing", "raise ModuleNotFoundError(name='bdiff')")
    scheduler, (files, whole) = dask("scheduler", "--port", port, env=missing), cut_and_whole(tmp_path)
    with distributed.Client(address, timeout=60, set_as_default=False) as client:
        run = dump()
        wait_until(lambda: client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)) == len(files), run)
    scheduler.kill()
    scheduler.wait()
    dask("scheduler", "--port", port, env=missing)
    assert_stops(run, "the scheduler has gone or restarted")

    distributed.Client(address, timeout=60, set_as_default=False).close()
    run, unready = dump(), dask("worker", address, "--nthreads", 1, "--no-nanny", env=missing)
    assert_stops(run, "worker.* lacks bdiff")
    unready.kill()
    dask("worker", address, "--nthreads", 1, "--no-nanny")
    with distributed.Client(address, set_as_default=False) as client:
        wait_until(
            lambda: list(client.run(os.getenv, "PYTHONPATH", on_error="ignore").values()) == [os.getenv("PYTHONPATH")]
        )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("bdiff.dump.cluster.own_release", lambda: "9.9")
        with pytest.raises(DumpError, match=r"a worker has bdiff .*, but this is 9\.9"):
            run_dump(files, tmp_path / "out", scheduler=address)
    run_dump(files, tmp_path / "out", scheduler=address)
    run_dump(whole, tmp_path / "whole", jobs=1)
    assert rows(tmp_path / "out") == rows(tmp_path / "whole")


def test_a_release_is_told_by_its_source_and_not_only_by_its_number(tmp_path, monkeypatch):
    (tmp_path / "dump").mkdir()
    monkeypatch.setattr(cluster, "__file__", str(file := tmp_path / "dump" / "cluster.py"))
    monkeypatch.setattr(cluster, "own_release", cluster.own_release.__wrapped__)
    file.write_text("rows = 1\n")
    release = cluster.own_release()
    assert cluster.run_task(release) == []
    file.write_text("rows = 2\n")
    with pytest.raises(DumpError, match="install the same release"):
        cluster.run_task(release)
