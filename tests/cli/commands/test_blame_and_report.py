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
    assert re.search(f"most\n  version {number} +{gain} cheaper", text)
    assert "2 reverts: 13 (to 11), 9 (to 7)\n1 blanking: 8\n" in text


@pytest.mark.slow
@pytest.mark.parametrize("count", [2, 20, 3000])
def test_it_fits_a_screen(count):
    lines = report(input="".join(f"{text}\n" for text in Writer(1).history(count, 300))).splitlines()
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 80


def test_it_draws_the_scripts_of_a_few_short_versions():
    assert (
        "Version 0 costs 8: 2 blocks at 2, 4 inserts\n"
        "  past   ABCDEFGHIJKL\n"
        "           22222\n"
        "               1111\n"
        "  final  GGHIJMACDEFGZ\n"
        "         +1111++22222+\n"
    ) in report("--B", 2, input="ABCDEFGHIJKL\nGGHIJMACDEFGZ\n")
    assert "Version 0" not in report(input="a\n" * 7)
    assert "Version 0" not in report(input="a" * 241 + "\nb\n")


def test_marks_stay_under_wide_and_escaped_characters_and_wrap_with_them():
    versions = "日本語x\x1b[2Jabcdefgh\n日本語\x1b[2Jabcdefgh\n"
    text = bdiff("--format", "report", "--B", 3, "--S", 1, "--width", 25, input=versions).stdout
    assert "  past   日本語x\\x1b[2Jab\n         111111-111111111\n         cdefgh\n         111111\n" in text
    assert "1 block at 3, 1 delete, 3 runs" in " ".join(text.split())


def test_a_version_that_equals_the_final_one_costs_as_much_as_it():
    assert "       25 ┤████████████\n" in report(input=("a" * 300 + "\n") * 2)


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
    assert "What cut the cost most" in (tmp_path / "page").read_text()
    assert bdiff(ARTICLE, "--html", tmp_path / "page", "--format", "contest").stdout == bdiff(ARTICLE).stdout
