import gzip
import json
import os
import signal
import subprocess

import pytest

from bdiff.dump import DumpError, run_dump
from bench.export import HEAD, TAIL, page_xml, revision_xml
from tests.cli.running import assert_refused, bdiff, command, on_terminal
from tests.dump.wikis import parts, wait_until, write, xml


@pytest.fixture(scope="module")
def wiki(tmp_path_factory):
    """The files, and the parts of a run that nothing disturbs."""
    folder = tmp_path_factory.mktemp("wiki")
    files = [write(folder / "a.xml", xml(300)), write(folder / "b.xml.gz", gzip.compress(xml(300, 1001), 1))]
    run_dump(files, folder / "out")
    return files, parts(folder / "out")


def start(files, out, *flags):
    return subprocess.Popen(command("dump", *files, "--out", out, "-j", 2, *flags), stderr=subprocess.PIPE, text=True)


def stamps(out):
    return {path.name: (path.stat().st_ino, path.stat().st_mtime_ns) for path in out.glob("*.jsonl")}


@pytest.mark.parametrize(
    ("pattern", "count"), [("state", 1), ("state/*.staged", 1), ("*.jsonl", 1), ("*.jsonl", 5), ("*.jsonl", 11)]
)
def test_a_killed_run_is_finished_by_the_next(wiki, tmp_path, pattern, count):
    psutil = pytest.importorskip("psutil")
    files, expected = wiki
    with start(files, tmp_path) as run:
        wait_until(lambda: len(list(tmp_path.glob(pattern))) >= count, run)
        workers = psutil.Process(run.pid).children()
        run.kill()

    def has_ended(worker):
        try:
            return not worker.is_running() or worker.status() == "zombie"
        except psutil.NoSuchProcess:  # reaped between the two questions
            return True

    wait_until(lambda: all(map(has_ended, workers)))
    assert parts(tmp_path).items() < expected.items()
    summary = run_dump(files, tmp_path)
    assert parts(tmp_path) == expected
    assert summary.batches_before >= count - 2
    assert {path.suffix for path in (tmp_path / "state").iterdir()} == {"", ".json"}


def test_passages_are_finished_after_a_kill(wiki, tmp_path):
    with start(wiki[0][:1], tmp_path / "out", "--passages") as run:
        wait_until(lambda: any(tmp_path.glob("out/passages/*.jsonl")), run)
        run.kill()
    resumed, whole = (run_dump(wiki[0][:1], tmp_path / name, passages=True) for name in ("out", "whole"))
    assert resumed.batches_before < resumed.batches
    assert resumed.passages == whole.passages
    assert parts(tmp_path / "out" / "passages") == parts(tmp_path / "whole" / "passages") != {}


def test_a_draft_that_is_left_during_a_run_is_removed_at_its_end(tmp_path):
    draft = tmp_path / "out" / "state" / "dead.partial"
    run_dump(write(tmp_path / "wiki.xml", xml(5)), tmp_path / "out", jobs=1, progress=lambda *_: draft.touch())
    assert not draft.exists()


def test_a_worker_that_dies_loses_nothing(wiki, tmp_path):
    psutil = pytest.importorskip("psutil")
    files, expected = wiki
    with start(files, tmp_path) as run:
        wait_until(lambda: psutil.Process(run.pid).children(), run)
        psutil.Process(run.pid).children()[0].kill()
        assert run.wait() == 0
    assert parts(tmp_path) == expected


def test_progress_a_second_run_and_ctrl_c(tmp_path):
    words = "dump", write(tmp_path / "a.xml", xml(3000)), "--out", tmp_path / "out"  # it outlasts the bar's delay
    with on_terminal(*words, "-j", 2) as (run, read):
        assert "MB" in read(until="MB")
        run.send_signal(signal.SIGSTOP)
        assert_refused(bdiff(*words), "in use by another run")
        run.send_signal(signal.SIGINT)
        run.send_signal(signal.SIGCONT)
        assert "Traceback" not in read()
        assert run.wait() == -signal.SIGINT


def test_only_what_is_missing_is_done(tmp_path):
    out, files = tmp_path / "out", [write(tmp_path / "a", xml(100)), write(tmp_path / "b", xml(9, 500))]
    first = run_dump(files, out, effort="fast", jobs=1)
    expected, before = parts(out), stamps(out)
    assert run_dump(files, out, effort="fast").batches_before == first.batches
    (out / "part-0000-00001.jsonl").unlink()
    write(out / "part-0001-00000.jsonl", b"{")
    again = run_dump([files[1], files[0].rename(tmp_path / "renamed")], out, effort="fast", jobs=1)
    assert (parts(out), again.rows) == (expected, first.rows)
    assert len(stamps(out).items() - before.items()) == again.batches - again.batches_before == 2


def test_other_inputs_and_flags_are_refused_by_name(tmp_path):
    out, a, b = tmp_path / "out", write(tmp_path / "a", xml(60)), write(tmp_path / "b", xml(2, 500))
    run_dump([a, b], out, effort="fast", jobs=1)
    before = stamps(out)

    def refused(cause, files, **flags):
        with pytest.raises(DumpError, match=cause):
            run_dump(files, out, **{"effort": "fast", "jobs": 1} | flags)

    refused("begun with --B 25, not --B 30", [a, b], B=30)
    refused("begun with --fast, not no --fast", [a, b], effort="default")
    refused("no --namespace, not --namespace 0,4", [a, b], namespaces=[4, 0])
    refused("begun with .*b too", [a])
    refused("c was not an input", [a, b, write(tmp_path / "c", xml(1))])
    refused("a is given twice", [a, b, a])
    write(a, xml(60).replace(b"edit 3000<", b"tide 3000<"))
    refused("a has changed", [a, b])
    write(a, xml(59))
    refused("a has changed", [a, b])
    write(out / "manifest.json", json.dumps({"format_version": 2}).encode())
    refused("format version 2", [a, b])
    write(out / "manifest.json", b"{")
    refused("manifest.json is damaged", [a, b])
    assert stamps(out) == before


def test_the_batches_of_format_1_are_fixed(tmp_path):
    """A later release must cut a file as this one does, to go on with a folder that this one began."""
    listed = (page_xml(f"P{number}", [revision_xml(1, "x" * 40_000)], number) for number in range(600))
    path = write(tmp_path / "a", (HEAD + "".join(map("".join, listed)) + TAIL).encode())
    run_dump(path, tmp_path / "out", jobs=1)
    records = sorted((tmp_path / "out" / "state").glob("0000-*.json"))
    outcomes = [json.loads(record.read_text()) for record in records]
    assert [outcome["counts"]["pages"] for outcome in outcomes] == [11] * 33 + [
        12,
        12,
        13,
        13,
        13,
        14,
        14,
        15,
        15,
        16,
        16,
        17,
        17,
        18,
        18,
        14,
    ]
    assert outcomes[0]["digest"] == "1c35570cd505b47a"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--out out", "no dump file"),
        ("- --out out", "not a regular file"),
        ("missing --out out", "missing: No such file"),
        ("wiki notes --out out", "notes is not a MediaWiki export"),
        ("stub --out out", "stub is a stub dump"),
        ("wiki --out .", "holds notes and no manifest.json"),
        ("wiki --out notes", "notes: Not a directory"),
        ("wiki --out out --namespace Talk", "expected numbers"),
        ("wiki --out out --B 999", "B must be"),
    ],
)
def test_a_wrong_command_leaves_no_folder(tmp_path, arguments, cause):
    write(tmp_path / "wiki", xml(2))
    write(tmp_path / "notes", b"one\ntwo\n")
    write(tmp_path / "stub", (HEAD + "".join(page_xml("A", ['<revision><text id="5"/></revision>'])) + TAIL).encode())
    assert_refused(bdiff("dump", *arguments.split(), cwd=tmp_path), cause)
    assert sorted(os.listdir(tmp_path)) == ["notes", "stub", "wiki"]


def test_the_summary_and_the_exit_code_tell_of_a_failure_every_time(tmp_path):
    write(tmp_path / "wiki", xml(9).replace(b"edit 700<", b"&bad;<").replace(b"Page 7", "\u202e[b]".encode()))
    for _ in range(2):
        result = bdiff("dump", "wiki", "--out", "out", cwd=tmp_path)
        assert (result.returncode, result.stdout) == (1, "")
        assert "pages:         8\n" in result.stderr
        assert '"\\u202e[b]" failed: wiki, line' in result.stderr
