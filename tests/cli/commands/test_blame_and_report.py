import json
import re
import shlex
import subprocess

import pytest

from bench.generated import Writer
from tests.cli.running import ARTICLE, bdiff, command


def report(*arguments, **options):
    result = bdiff(*arguments, "--format", "report", "--width", 80, **options)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


def test_it_says_what_the_scripts_say():
    text = report(ARTICLE, "--B", 30, "--S", 2)
    costs = [
        json.loads(line)["cost"] for line in bdiff(ARTICLE, "--B", 30, "--S", 2, "--format", "json").stdout.splitlines()
    ]
    gain, number = max((min(costs[:number]) - costs[number], number) for number in range(1, len(costs)))
    assert f" {sum(costs):,} " in text
    assert f"{max(costs):,} ┤" in text
    assert re.search(f"closest\n  version {number} +{gain} closer", text)
    assert "2 reverts: 13 (to 11), 9 (to 7)\n1 blanking: 8\n" in text


@pytest.mark.slow
@pytest.mark.parametrize("count", [2, 20, 3000])
def test_it_fits_a_screen(count):
    lines = report(input="".join(f"{text}\n" for text in Writer(1).history(count, 300))).splitlines()
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 80


def test_a_second_blanking_is_no_revert():
    assert "2 reverts: 4 (to 2), 2 (to 0)\n2 blankings: 3, 1\n" in report(input="some text\n\nsome text\n\nsome text\n")


def test_an_empty_final_version():
    assert "No reverts\n1 blanking: 1" in report("--from", "jsonl", input='"some text"\n""\n')


@pytest.mark.parametrize("name", ["-it's $(here).txt", "\x1b[2J\n"])
def test_its_command_runs(tmp_path, name):
    (tmp_path / name).write_bytes(ARTICLE.read_bytes())
    result = bdiff("--format", "report", "--from", "jsonl", "--", name, cwd=tmp_path)
    line = result.stdout.splitlines()[-1].partition(": bdiff ")[2]
    shown = subprocess.check_output(["bash", "-c", f"{shlex.join(command())} {line}"], cwd=tmp_path, text=True)
    assert "version 9 → version 10" in shown


def test_a_page_takes_the_place_of_the_output_unless_that_is_asked_for(tmp_path):
    assert bdiff(ARTICLE, "--html", tmp_path / "page").stdout == ""
    assert "What brought it closest" in (tmp_path / "page").read_text()
    assert bdiff(ARTICLE, "--html", tmp_path / "page", "--format", "contest").stdout == bdiff(ARTICLE).stdout
