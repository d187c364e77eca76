"""Time a history that grows: python -m bench.growing HISTORY

It adds the last version to a saved state, answers versions on a pipe that stays open, and takes the memory of long
streams. Run it where bdiff is installed, not in a checkout's .venv.
"""

import argparse
import os
import random
import select
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import bdiff
from bdiff.report import Authorship
from bench.generated import Writer
from bench.process import measure, median_seconds

BDIFF = str(Path(sys.executable).with_name("bdiff"))
_VERSION_SIZE, _ANSWERED = 50_000, 100


def _state(path: Path, folder: Path, repeat: int) -> None:
    history, seconds, before, state = Authorship(), [], folder / "before", folder / "state"
    with bdiff.read_history(path) as source:
        for version in source.past_versions():
            started = time.perf_counter()
            history.add(version)
            seconds.append(time.perf_counter() - started)
    history.save(before)

    def run(*words: object) -> None:
        shutil.copy(before, state)
        subprocess.run([BDIFF, *map(str, words), path, "--format=json"], stdout=subprocess.DEVNULL, check=True)

    print(f"`add` takes {1000 * statistics.median(seconds):.2f} ms at the median")
    for name in "blame", "log":
        jobs = [lambda name=name: run(name), lambda name=name: run(name, "--state", state)]
        fresh, updating = median_seconds(jobs, repeat)
        print(f"{name}: the last version takes {updating:.2f} s, {updating / fresh:.2f} of a fresh run")
    print(f"The state has {state.stat().st_size / 1e6:.1f} MB")


def _commands(final: Path) -> dict[str, list[str]]:
    """Each writes one line for a version."""
    live = {f"{name} --live": [name, "--live", "--format=json"] for name in ("show", "log")}
    return {
        name: [BDIFF, *words, "--from=nul"] for name, words in ({"--final": ["--final", str(final)]} | live).items()
    }


def _latency(folder: Path) -> None:
    texts = dict.fromkeys(Writer(1).history(3 * _ANSWERED, 2 * _VERSION_SIZE))
    *pasts, final = [text[:_VERSION_SIZE] + str(k) for k, text in enumerate(texts)][-_ANSWERED:]
    (folder / "final").write_text(final, encoding="utf-8")
    commands = _commands(folder / "final")
    commands["show --live, in colour"] = [BDIFF, "show", "--live", "--from=nul", "--color=always"]
    for name, command in commands.items():
        seconds = []
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as run:
            os.set_blocking(run.stdout.fileno(), False)
            for past in pasts:
                run.stdin.write(past.encode() + b"\0")
                run.stdin.flush()
                seconds.append(_seconds_to_last_output(run))
        print(f"{name} answers in {1000 * statistics.median(seconds):.0f} ms at the median")


def _seconds_to_last_output(run: subprocess.Popen) -> float:
    started, last = time.perf_counter(), None
    while select.select([run.stdout], [], [], 10 if last is None else 0.06)[0] and run.stdout.read():
        last = time.perf_counter()
    return (last or time.perf_counter()) - started


def _watched(count: int) -> Iterator[str]:
    """A small table, in which one row changes each time."""
    pick, rows = random.Random(0), [f"pod-{k} running 0" for k in range(12)]
    for number in range(count):
        k = pick.randrange(len(rows))
        rows[k] = f"pod-{k} {pick.choice(['running', 'pending', 'failed'])} {number}"
        yield "\n".join(rows) + "\n"


def _memory(folder: Path) -> None:
    (folder / "final").write_text(next(_watched(1)), encoding="utf-8")
    for count in 10_000, 100_000:
        (folder / str(count)).write_text("\0".join(_watched(count)), encoding="utf-8")
    for name, command in _commands(folder / "final").items():
        few, many = (measure([*command, str(folder / count)], Path(os.devnull)) for count in ("10000", "100000"))
        peaks = f"{few.peak_bytes / 1e6:.0f} MB after 10,000 versions, and {many.peak_bytes / 1e6:.0f} after 100,000"
        print(f"{name} takes {peaks}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.growing", description=__doc__)
    parser.add_argument("history", type=Path)
    parser.add_argument("--only", choices=("state", "latency", "memory"))
    parser.add_argument("--repeat", type=int, default=5, help="runs to take the median of")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        if arguments.only in (None, "state"):
            _state(arguments.history, Path(name), arguments.repeat)
        if arguments.only in (None, "latency"):
            _latency(Path(name))
        if arguments.only in (None, "memory"):
            _memory(Path(name))


if __name__ == "__main__":
    main()
