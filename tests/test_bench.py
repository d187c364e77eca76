import random
import re
import shlex
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from bench.fuzz import refusals
from bench.fuzz_targets import TARGETS
from bench.peers import cheapest_cost

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize(
    ("copies", "S", "cost"),
    [
        ([(1, 6, 4), (6, 0, 1), (7, 2, 5)], 0, 8),  # the worked example
        ([(3, 0, 1)], 0, 13),  # left out, since it would not pay
        ([(0, 0, 13)], 2, 4),
        ([(0, 0, 6), (7, 6, 6)], 1, 6),
    ],
)
def test_a_peer_s_matches_are_priced_as_their_cheapest_script(copies, S, cost):
    assert cheapest_cost(copies, 13, 2, S) == cost


@pytest.mark.parametrize("name", sorted(path.stem for path in (ROOT / "bench").glob("*.py")))
def test_every_benchmark_can_be_imported(name):
    assert import_module(f"bench.{name}").__doc__


def test_the_benchmark_runs(tmp_path):
    command = [
        sys.executable,
        "-m",
        "bench",
        "samples/lighthouse.jsonl",
        "--repeat",
        "1",
        "--against",
        shlex.join([sys.executable, "-m", "bdiff"]),
        "--plot",
        tmp_path / "plot.svg",
    ]
    table = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    shares = {row.split("|")[1].strip(): row.split("|")[2].strip() for row in table.splitlines() if "|" in row}
    assert shares["bdiff --exact"] == "1.0000"
    assert shares["the other bdiff"] == shares["bdiff"]
    for peer in {"rapidfuzz", "diff-match-patch", "difflib"} | (shares.keys() & {"xdelta3 -9"}):
        assert 0.5 < float(shares[peer]) < float(shares["bdiff"]) <= 1
    assert "zstd -3" in (tmp_path / "plot.svg").read_text()


@pytest.mark.skipif(not all(map(shutil.which, ["xdelta3", "zstd", "bsdiff"])), reason="a peer is not installed")
def test_the_benchmark_of_patches_runs():
    command = [sys.executable, "-m", "bench.patches", "samples/lighthouse.jsonl", "--moved", "2", "--repeat", "1"]
    table = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert re.search(r"xdelta3 -9 -S none .*\| 1.000 +\| 3 of 3", table)
    assert table.count("zstd -3") == 2


@pytest.mark.parametrize("reader", TARGETS)
def test_a_short_run_of_the_fuzzer_finds_only_bad_input(reader):
    refused = [refusals(reader, random.Random(seed)) for seed in range(8)]
    assert min(refused) < 40
    assert sum(refused) > 0 or reader == "time"  # for which the refusal is a result
