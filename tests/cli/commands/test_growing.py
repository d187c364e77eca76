"""--final, --live and --state."""

import gzip
import json
import os
import random
import resource
import signal
import subprocess
import time

import pytest

from bdiff.pipeline import batches, scheduler
from bdiff.report import Authorship
from bdiff.stream.io import inputs
from bench.generated import Writer
from tests.cli.running import ARTICLE, assert_refused, bdiff, bdiff_process, command, output_of

TEXTS = list(map(json.loads, ARTICLE.read_text().splitlines()))
RECORDS = [
    {"id": 100 + k, "time": f"2021-03-{k + 1:02}", "author": f"A{k % 3}", "text": t} for k, t in enumerate(TEXTS)
]


def lines_of(values):
    return "".join(json.dumps(value) + "\n" for value in values)


def saved(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def started(*arguments):
    return subprocess.Popen(command(*arguments), stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)


FORMS = {
    "lines": (["--from", "lines"], lambda texts: "".join(f"{text}\n" for text in texts).encode()),
    "crlf": ([], lambda texts: ("\ufeff" + "\r\n".join(texts)).encode()),
    "cr": (["--from", "lines"], lambda texts: "\r".join(texts).encode()),
    "utf-16": ([], lambda texts: "\n".join(texts).encode("utf-16")),
    "nul": (["--from", "nul"], lambda texts: "".join(f"{text}\0" for text in texts).encode()),
    "jsonl": (["--from", "jsonl"], lambda texts: gzip.compress(lines_of(texts).encode())),
    "objects": ([], lambda texts: lines_of({"text": text} for text in texts).encode()),
    "array": (["--from", "json"], lambda texts: json.dumps(texts).encode()),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("buffer", [13, 1 << 20])
def test_final_gives_the_scripts_of_the_ordinary_run(tmp_path, monkeypatch, form, buffer):
    monkeypatch.setattr(batches, "BATCH_CHARACTERS", 10_000)
    monkeypatch.setattr(batches, "BATCH_VERSIONS", 5)
    monkeypatch.setattr(scheduler, "BRIEF_CELLS", 10**7)
    *pasts, final = (f"é {text}".replace("\n", " ") for text in Writer(3).history(20, 2000))
    (flags, write), final_file = FORMS[form], saved(tmp_path / "final", final)
    expected = output_of("--from=jsonl", "--format=json", input=lines_of([*pasts, final]).encode())
    monkeypatch.setattr(inputs, "BUFFER_SIZE", buffer)
    assert output_of("--final", final_file, "--format=json", *flags, input=write(pasts)) == expected


def test_final_takes_files_and_refuses_to_be_overwritten(tmp_path):
    old, new = saved(tmp_path / "a", "ABCDEFGHIJKL"), saved(tmp_path / "b", "GGHIJMACDEFGZ")
    assert bdiff(old, old, "--final", new, "--B", 2).stdout == "6-9 2-6 IMMMMIIMMMMMI\n" * 2
    assert_refused(bdiff(old, "--final", new, "-o", new), "would replace the input")
    assert_refused(bdiff("--final", "-"), "standard input can be only one")
    result = bdiff("--final", new, "--from", "jsonl", input='"GGHIJ"\n"cut')
    assert (result.stdout, "line 2 is broken JSON" in result.stderr) == ("I" * 13 + "\n", True)


@pytest.mark.slow
def test_each_command_answers_while_the_pipe_stays_open(tmp_path):
    *pasts, final = Writer(1).history(6, 50_000)
    expected = output_of("--from=jsonl", input=lines_of([*pasts, final]).encode()).splitlines(True)
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "env": os.environ | {"TMPDIR": "/nonexistent"}}
    for words in ["--final", saved(tmp_path / "final", final)], ["log", "--live"], ["show", "--live"]:
        with subprocess.Popen(
            command(*words, "--from=nul", *["--format=json"] * ("--live" in words)), **options
        ) as run:
            for number, past in enumerate(pasts):
                run.stdin.write(past.encode() + b"\0")
                run.stdin.flush()
                if "--live" not in words:
                    assert run.stdout.readline() == expected[number]
                elif "log" in words or not number or past != pasts[number - 1]:
                    assert json.loads(run.stdout.readline())["version"] == number
        assert run.returncode == 0


def test_show_draws_each_change_and_nothing_for_a_repeat():
    drawn = bdiff("show", "--live", "--from=nul", "-U0", input="pod up\n\0pod up\n\0pod down\n\0").stdout
    assert [row for row in drawn.splitlines() if "version" in row or "│" in row] == [
        "standard input: version 0",
        "  1 +│ {+pod up+}",
        "standard input: version 2",
        "1 1 ~│ pod [-up-]{+down+}",
    ]
    assert_refused(bdiff("show", "--live", "--html", "page.html"), "cannot go with --html")
    assert_refused(bdiff("log", "--live", input='{"revisions": [{"text": "a"}]}\n'), "--live takes lines")


def test_live_rows_are_the_logs_but_for_what_is_not_known_yet():
    whole = map(json.loads, bdiff("log", "--format=json", input=lines_of(RECORDS)).stdout.splitlines())
    live = bdiff("log", "--live", "--format=json", input=lines_of(RECORDS)).stdout.splitlines()
    assert list(map(json.loads, live)) == [row | {"surviving": None, "reverted_by": None} for row in whole]
    table = bdiff("log", "--live", input="one\none\ntwo\none\n").stdout.splitlines()
    assert ([row.split()[0] for row in table], "reverts to 1" in table[-1]) == (["version", "0", "2", "3"], True)
    assert_refused(bdiff("log", "--live", input=lines_of(RECORDS[::-1])), "line 2 goes back in time")
    documents = lines_of({"title": title, "text": title * 2} for title in "aba")
    assert_refused(bdiff("log", "--live", input=documents), 'several pages ("a", "b")')
    assert len(bdiff("log", "--live", "--format=json", "--page=a", input=documents).stdout.splitlines()) == 2


@pytest.mark.parametrize(
    ("values", "cuts"),
    [
        (TEXTS, [(0, 1), (0, 2), (0, 2), (0, 9), (0, 10), (0, None)]),
        (RECORDS, [(0, 1), (1, 2), (0, 5), (3, 9), (9, 10), (2, 4), (8, None)]),
    ],
)
def test_one_state_serves_blame_and_log(tmp_path, values, cuts):
    state, reached = tmp_path / "state", 0
    for k, (start, end) in enumerate(cuts):
        reached = max(reached, end or len(values))
        for name in ["blame", "log"][:: 1 if k % 2 else -1]:
            words = name, "--from=jsonl", *["--format=json"] * (k % 3 > 0)
            result = bdiff(*words, "--state", state, input=lines_of(values[start:end]))
            assert (result.stdout, result.stderr) == (bdiff(*words, input=lines_of(values[:reached])).stdout, "")


@pytest.mark.parametrize(
    ("first", "then", "flags", "cause"),
    [
        (TEXTS[:5], TEXTS[5:], [], "must be given from the first one on"),
        (TEXTS[:5], [*TEXTS[:2], "other", *TEXTS[3:]], [], "its version 2 is not the saved one"),
        (TEXTS[:5], TEXTS[:3], [], "only 3 of the 5 saved versions"),
        (TEXTS[:5], TEXTS, ["--B=30"], "made with --B 20"),
        (TEXTS[:5], TEXTS, ["--bytes"], "made without --bytes"),
        (RECORDS[:2] + RECORDS[3:5], RECORDS, [], "revision 102 is not in it, but is older"),
        (RECORDS[:5], [RECORDS[4] | {"text": "other"}, RECORDS[5]], [], "revision 104 has another text"),
        ([RECORDS[0] | {"title": "Lamp"}], [RECORDS[1] | {"title": "Horn"}], [], "is of 'Horn', and not of 'Lamp'"),
        (RECORDS[:5], RECORDS[5:], ["--html=page.html"], "--html needs texts"),
    ],
)
def test_a_source_that_does_not_fit_leaves_the_state_alone(tmp_path, first, then, flags, cause):
    words = "log", "--from=jsonl", "--state=state"
    bdiff(*words, input=lines_of(first), cwd=tmp_path)
    before = (tmp_path / "state").read_bytes()
    assert_refused(bdiff(*words, *flags, input=lines_of(then), cwd=tmp_path), cause)
    assert ((tmp_path / "state").read_bytes(), os.listdir(tmp_path)) == (before, ["state"])


def test_what_is_no_state_or_comes_from_git_is_refused(tmp_path):
    assert_refused(bdiff("log", ARTICLE, "--state", notes := saved(tmp_path / "notes", "mine\n")), "not a state")
    assert_refused(bdiff("log", ARTICLE, "--state", tmp_path / "no" / "state"), "No such file")
    script = "git init -q && git add notes && git -c user.name=A -c user.email=a@example.org commit -qm Add"
    subprocess.run(script, shell=True, cwd=tmp_path, check=True)
    assert_refused(bdiff("blame", "--git=notes", "--state=state", cwd=tmp_path), "not for a file in git")
    assert notes.read_text() == "mine\n"


def test_a_page_is_drawn_if_the_whole_history_is_given(tmp_path):
    for name, flags in ("a", []), ("b", ["--state", tmp_path / "state"]):
        output_of("log", ARTICLE, "--html", tmp_path / name, *flags)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    assert len(Authorship.load(tmp_path / "state")) == len(TEXTS)


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_live_run_saves_when_it_is_stopped(tmp_path, stop):
    with started("log", "--live", "--format=json", "--state", tmp_path / "state") as run:
        for record in RECORDS[:4]:
            run.stdin.write(lines_of([record]).encode())
            assert json.loads(run.stdout.readline())["id"] == record["id"]
        run.send_signal(stop)
        assert run.wait() == -stop
    assert len(Authorship.load(tmp_path / "state")) == 4


@pytest.mark.slow
def test_runs_at_once_lose_nothing(tmp_path):
    state = tmp_path / "state"
    files = [saved(tmp_path / f"{end}.jsonl", lines_of(RECORDS[:end])) for end in (9, len(RECORDS), 4, 6)]
    runs = [subprocess.Popen(command("log", file, "--state", state), stdout=subprocess.DEVNULL) for file in files]
    assert [run.wait() for run in runs] == [0] * 4
    assert len(Authorship.load(state)) == len(RECORDS)
    with started("log", "--live", "--format=json", "--state", state) as live:
        live.stdin.write(lines_of([{"id": 900, "text": "one"}]).encode())
        live.stdout.readline()
        output_of("log", "--state", state, input=lines_of([{"id": 901, "text": "other"}]).encode())
    assert live.returncode == 2
    assert [Authorship.load(path).blame().final for path in (state, f"{state}.{live.pid}")] == ["other", "one"]


@pytest.mark.slow
def test_a_full_disk_or_a_kill_leaves_the_old_state_or_the_new(tmp_path):
    state, words = tmp_path / "state", ("log", ARTICLE, "--state", tmp_path / "state")
    output_of("log", "--from=jsonl", "--state", state, input=lines_of(TEXTS[:3]).encode())
    old = state.read_bytes()
    result = bdiff_process(*words, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)))
    assert_refused(result, f"{state}: File too large")
    assert (state.read_bytes(), os.listdir(tmp_path)) == (old, ["state"])
    start = time.perf_counter()
    bdiff_process(*words)
    seconds, new, pick = time.perf_counter() - start, state.read_bytes(), random.Random(0)
    for _ in range(8):
        state.write_bytes(old)
        with subprocess.Popen(command(*words), stdout=subprocess.DEVNULL) as run:
            time.sleep(seconds * pick.uniform(0.7, 1))
            run.kill()
        assert state.read_bytes() in (old, new)
