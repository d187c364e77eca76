import json
import os
import resource
import shutil
import signal
import subprocess
import threading
import time
from pathlib import Path

import pytest

import bdiff as library
from bdiff.delta.functions import make_signature
from bdiff.native.prebuilt import has_library
from bench.generated import Writer
from tests.cli.running import ARTICLE, EXAMPLE, SAMPLES, assert_refused, bdiff, bdiff_process, command, on_terminal
from tests.oracles import replayed_cost


@pytest.fixture
def slow_pair(tmp_path):
    """Minutes of work for --exact."""
    (tmp_path / "slow").write_text(f"{Writer(1).prose(9999) * 200}\n{Writer(2).prose(9999) * 200}\n")
    return tmp_path / "slow"


def test_a_file_a_pipe_and_a_named_pipe_agree(tmp_path):
    path = SAMPLES / "lighthouse.txt"
    text = path.read_text(encoding="utf-8")
    *pasts, final = text.splitlines()
    result = bdiff(path, "--B", 30)
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.splitlines() == library.transform([*pasts, final], 30)
    assert bdiff("--B", 30, input=text).stdout == bdiff("-", "--B", 30, "-j", 1, input=text).stdout == result.stdout
    os.mkfifo(tmp_path / "fifo")
    threading.Thread(target=(tmp_path / "fifo").write_bytes, args=[text.encode()]).start()
    assert bdiff(tmp_path / "fifo", "--B", 30).stdout == result.stdout


def test_json_states_each_version_and_its_true_cost():
    *pasts, final = library.read_history(ARTICLE)
    rows = [json.loads(line) for line in bdiff(ARTICLE, "--format", "json", "--S", 2, "--fast").stdout.splitlines()]
    assert [row["version"] for row in rows] == list(range(len(pasts)))
    for row, past in zip(rows, pasts, strict=True):
        line = "".join(f"{start}-{end} " for start, end in row["blocks"]) + row["ops"]
        assert (row["format"], row["cost"]) == (1, replayed_cost(line, past, final, 25, 2))


def test_one_version_a_file_with_flags_between(tmp_path):
    (tmp_path / "old").write_bytes("é\nabc\n".encode())
    (tmp_path / "-new").write_bytes(b"abc\n")
    assert bdiff("old", "--B", 1, "--format", "rle", "--", "-new", cwd=tmp_path).stdout == "2-5 4M\n"
    assert bdiff("old", "--bytes", "-", "--B", 1, input="abc\n", cwd=tmp_path).stdout == "3-6 MMMM\n"


def test_stats_go_to_standard_error():
    result = bdiff(EXAMPLE, "--B", 2, "--stats")
    figures = dict(map(str.strip, line.split(":")) for line in result.stderr.splitlines())
    assert (figures["cost"], figures["baseline"], figures["improvement"]) == ("8", "13", "0.3846")
    assert float(figures["score"]) == pytest.approx(0.3846 * float(figures["time modifier"]), abs=1e-4)
    assert len(result.stdout.splitlines()) == 1


def test_version():
    assert bdiff("--version").stdout == f"bdiff {library.__version__}\n"


def test_a_warning_is_one_line_and_the_work_goes_on():
    result = bdiff(input="import sys\nprint(1 + 2)\nend\n")
    assert_refused(result, "warning: standard input is read as one version a line", code=0)
    assert result.stdout == "III\n" * 2


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing\n\x1b[2J"], "missing\\n\\x1b[2J: No such file"),
        ([SAMPLES], "Is a directory"),
        ([], "standard input has no versions"),
        ([EXAMPLE, "--from", "jsonl"], "line 1"),
        ([EXAMPLE, "--nonsense"], "--nonsense"),
        ([EXAMPLE, "--B", "x"], "--B"),
        ([EXAMPLE, "--B", 201], "B must be from 1 to 200"),
        ([EXAMPLE, "--S", -1], "--S"),
        ([EXAMPLE, "-j", 0], "-j"),
        ([EXAMPLE, "--fast", "--exact"], "not allowed with"),
        ([EXAMPLE, "--max-version-size", 5], "longer than 5 bytes"),
        ([EXAMPLE, "-o", "/missing/out"], "/missing/out: No such file"),
        ([EXAMPLE, "-o", ""], "-o needs a file name"),
        ([EXAMPLE, "-o", SAMPLES], "Is a directory"),
        ([EXAMPLE, EXAMPLE, "--from", "nul"], "--from nul reads one file"),
        ([EXAMPLE, "--page", "Rocket"], "--page picks a page"),
        ([EXAMPLE, EXAMPLE, "--worktree"], "--worktree goes with one file in git"),
        ([EXAMPLE, "--git", EXAMPLE], "no other file"),
    ],
)
def test_bad_input_gets_one_line(arguments, cause):
    result = bdiff(*arguments)
    assert_refused(result, cause)
    assert result.stdout == ""


def test_output_replaces_its_file_only_on_success(tmp_path):
    out, broken = tmp_path / "out", tmp_path / "broken.jsonl"
    out.write_text("before")
    out.chmod(0o640)
    broken.write_text('"a"\n"b"\nc\n"d"\n')
    assert_refused(bdiff(broken, "-o", out), "line 3")
    assert_refused(bdiff(broken, "-o", broken), "would replace the input")
    assert (out.read_text(), sorted(os.listdir(tmp_path))) == ("before", ["broken.jsonl", "out"])
    (tmp_path / "link").symlink_to(out)
    assert bdiff(EXAMPLE, "-o", tmp_path / "link").stdout == ""
    assert (out.read_text(), out.stat().st_mode & 0o777) == ("I" * 13 + "\n", 0o640)


def test_dev_stdout_is_the_descriptor_and_not_its_file(tmp_path):
    (tmp_path / "log").write_text("kept\n")
    with open(tmp_path / "log", "a") as log:
        bdiff_process(EXAMPLE, "-o", "/dev/stdout", stdout=log)
    assert (tmp_path / "log").read_text() == "kept\n" + "I" * 13 + "\n"


def test_a_non_blocking_pipe_gets_all_the_output():
    result = bdiff_process(input="a\n" * 3 + "b" * 300_000, preexec_fn=lambda: os.set_blocking(1, False))
    assert result.stdout == ("I" * 300_000 + "\n") * 3


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk(tmp_path):
    with open("/dev/full", "w") as full:
        assert_refused(bdiff_process(EXAMPLE, stdout=full), "standard output: No space left")

    def small_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    assert_refused(bdiff_process(ARTICLE, "-o", tmp_path / "out", preexec_fn=small_files), "out: File too large")
    assert_refused(bdiff_process(input="version\n" * 1000, preexec_fn=small_files), "a temporary file in")
    assert os.listdir(tmp_path) == []


def test_a_closed_pipe_ends_it_quietly(tmp_path):
    (tmp_path / "h").write_text("a\n" * 2000 + "b" * 10_000)
    with subprocess.Popen(command(tmp_path / "h"), stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        assert run.stdout.readline() == b"I" * 10_000 + b"\n"
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", -signal.SIGPIPE)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_inside_a_kernel_ends_it_and_leaves_nothing(tmp_path, slow_pair, number):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    arguments, environment = command("--exact", "-o", scratch / "out"), os.environ | {"TMPDIR": str(scratch)}
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, stderr=subprocess.PIPE, env=environment) as run:
        run.stdin.write(slow_pair.read_bytes())
        run.stdin.close()
        while run.poll() is None and not list(scratch.glob(".bdiff-*")):
            time.sleep(0.02)
        time.sleep(0.2)
        run.send_signal(number)
        assert (run.wait(timeout=30), run.stderr.read(), os.listdir(scratch)) == (-number, b"", [])


def test_a_terminal_gets_the_summary():
    with on_terminal(EXAMPLE, "--B", 2) as (run, read):
        screen = read()
        assert run.wait() == 0
    assert "improvement" in screen
    assert "0.3846" in screen
    assert "MMM" not in screen


def test_alone_on_a_terminal_it_does_not_wait():
    with on_terminal() as (run, read):
        assert read().startswith("bdiff: no history")
        assert run.wait() == 2


def test_long_work_shows_progress_and_ctrl_c_restores_the_cursor(slow_pair):
    with on_terminal(slow_pair, "--exact") as (run, read):
        assert "0/1" in read(until="versions")
        run.send_signal(signal.SIGINT)
        assert "\x1b[?25h" in read()
        assert run.wait() == -signal.SIGINT


def test_the_first_run_says_that_it_is_compiling_and_can_be_stopped(tmp_path):
    environment = os.environ | {"BDIFF_CACHE_DIR": str(tmp_path), "BDIFF_CHECK_BOUNDS": "1"}  # which is never prebuilt
    with subprocess.Popen(command(EXAMPLE), stderr=subprocess.PIPE, env=environment) as run:
        assert b"compiling" in run.stderr.readline()
        run.send_signal(signal.SIGINT)
        assert (run.stderr.read(), run.wait()) == (b"", -signal.SIGINT)


def test_a_warm_run_imports_no_heavy_library():
    environment = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    imported = {line.rpartition("|")[2].strip() for line in bdiff_process(ARTICLE, env=environment).stderr.splitlines()}
    assert "bdiff.align.solver" in imported
    assert ("llvmlite" in imported) != has_library()
    assert not imported & {"numba", "numpy", "rich", "regex", "lxml", "bdiff.report"}


@pytest.mark.slow
def test_a_read_only_install_with_an_unwritable_home_compiles_in_memory(tmp_path):
    install = tmp_path / "install"
    shutil.copytree(
        Path(library.__file__).parent, install / "bdiff", ignore=shutil.ignore_patterns("__pycache__", "*.so")
    )
    files = sorted(install.rglob("*"))
    for path in [install, *files]:
        path.chmod(0o555)
    # Modes do not stop root, but nobody can make a folder under a device. Unoptimised code compiles sooner.
    variables = {"HOME": os.devnull, "PYTHONPATH": str(install), "PYTHONDONTWRITEBYTECODE": "1", "NUMBA_OPT": "0"}
    result = bdiff_process("signature", EXAMPLE, "-o", tmp_path / "sig", env=variables, cwd=install)  # of few kernels
    assert (result.returncode, (tmp_path / "sig").read_bytes()) == (0, make_signature(EXAMPLE))
    assert result.stderr.count("compiling") == 1
    assert sorted(install.rglob("*")) == files
