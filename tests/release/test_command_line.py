"""The commands, flags and JSON fields that released docs show, less those that CHANGELOG.md has an upgrade step for."""

import json
import shlex
import shutil
from pathlib import Path

import pytest

from tests.cli.running import SAMPLES, assert_refused, bdiff
from tests.stream.repositories import Repository

READING = "--encoding utf-8 --max-version-size 1M"
SOURCES = [
    f"lighthouse.txt --from lines {READING}",
    "--git notes-new.txt --rev HEAD --worktree --bytes",
    "wiki.xml.gz --from mediawiki --page 'Lighthouse 1'",
    "table.csv --from csv --field words --newest-first",
    "table.tsv --from tsv",
    "records.json --from json",
]

CALLS = [
    "--version",
    *(f"{command} {source} --B 9" for command in ("--S 1", "show --S 1", "blame", "log") for source in SOURCES),
    *(f"verify {source} --scripts missing --B 9 --S 1 --seconds 2" for source in SOURCES),
    "example.txt --from auto --fast -j 1 --format auto -o out --stats",
    "lighthouse.jsonl --from jsonl --exact --jobs 1 --format contest --output out",
    "versions.nul --from nul --format rle",
    "example.txt --format json --html out.html",
    "example.txt --format report --color always --width 60",
    "show lighthouse.txt --from lines --at 1 --to 3 -y -U 1 -w --color never --width 60 --no-pager",
    "show example.txt example.txt --side-by-side --context 1 --ignore-space --exit-code --color auto --html out.html",
    "blame example.txt --format auto --color never --width 60 --no-pager",
    "blame example.txt --format json --html out.html",
    *(f"--completion {shell}" for shell in ("bash", "zsh", "fish")),
    "help show",
    "show HEAD -i --format auto -- old",
    "show HEAD..HEAD --ignore-case --format json",
    "show --staged --format unified",
    "show --cached HEAD -u",
    "show --worktree HEAD",
    "show old new",
    "blame HEAD notes-new.txt --at 0 -L 1,+2 --ignore-rev HEAD --ignore-revs-file empty",
    "log --ignore-rev HEAD --ignore-revs-file empty --format json HEAD -- notes-new.txt",
    "log example.txt --format auto --color never --width 60 --no-pager",
    "log example.txt --html out.html --max-page-size 1M",
    "signature notes-old.txt -o out -H md4 -R rollsum -b 64 -S 8",
    "signature notes-old.txt --output out --hash blake2 --rollsum rabinkarp --block-size 1K --sum-size -1",
    "delta --signature article.sig notes-new.txt -o out --format rdiff",
    "delta notes-old.txt notes-new.txt -o out --format vcdiff --compress",
    "delta notes-old.txt notes-new.txt -o out --format rfc3284",
    "delta notes-old.txt notes-new.txt -o out",
    "delta notes-old.txt notes-new.txt --output out",
    "apply notes-old.txt notes.vcdiff -o out --max-size 1M",
    "apply notes-old.txt notes.vcdiff --output out",
    f"dump wiki.xml.gz --out a --B 9 --S 1 --fast --namespace 0,1 --min-versions 2 --format jsonl -j 1 {READING}",
    "dump wiki.xml.gz --out b --blame --edits --format parquet --jobs 1",
    "dump wiki.xml.gz --out c --scheduler ''",
    f"distance --model block example.txt example.txt --B 9 --S 1 --max-cells 1e6 --format text --script {READING}",
    "distance --model eis-c --text a b --copy-cost 1 --shift-cost 1 --delete-cost 1 --copies EIS --format json",
    "distance --model ei-l --text a b --bytes --start-cost 1 --extend-cost 1/3",
    "distance --model ei-n --text a b",
    "distance --model swap-insert --text a ab --max-states 100",
    "distance --model swap-delete --text ab a",
    "markup example.txt --time-limit 1 --stats -o out",
    "markup example.txt --output out",
    "markup --same example.txt example.txt",
]

# These get past their flags, and then stop for the lack of something that this test does not set up.
REFUSALS = {"--scripts missing": "missing: No such file", "--scheduler": "--scheduler needs an address"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    repository = Repository(tmp_path_factory.mktemp("calls") / "samples")
    folder = shutil.copytree(SAMPLES, repository.folder, dirs_exist_ok=True)
    for name in "wiki.xml.gz", "notes.vcdiff", "notes-old.txt", "article.sig":
        shutil.copy(Path(__file__).with_name("stored") / name, folder)
    (folder / "versions.nul").write_bytes(b"one\0two")
    (folder / "table.csv").write_text("author,words\nAda,one two\nBen,one\n")
    (folder / "table.tsv").write_text("id\ttext\n1\tone\n2\tone two\n")
    (folder / "records.json").write_text('[{"text": "one"}, {"text": "one two"}]')
    repository.commit({"empty": ""})
    return folder


@pytest.mark.parametrize("call", CALLS)
def test_a_released_command_line_is_accepted(folder, call):
    result = bdiff(*shlex.split(call), cwd=folder)
    if causes := [cause for flag, cause in REFUSALS.items() if flag in call]:
        assert_refused(result, *causes)
    else:
        assert result.returncode == 0, result.stderr


DETAILS = "version id time author comment name"
RANGES = "kind past_start past_end final_start final_end move"
PAGE = "wiki.xml.gz --page 'Lighthouse 1'"


def objects(folder, call, input=""):
    return list(
        map(json.loads, bdiff(*shlex.split(call), "--format", "json", input=input, cwd=folder).stdout.splitlines())
    )


def fields(objects):
    return {field for one in objects for field in one}


@pytest.mark.parametrize(
    ("call", "released"),
    [
        (PAGE, f"format {DETAILS} B S cost blocks ops"),
        (f"blame {PAGE}", f"start end {DETAILS}"),
        (f"log {PAGE}", f"{DETAILS} length inserted restored deleted moved surviving reverts_to reverted_by"),
        ("show HEAD old", "old new spans moves moved_out commit"),
    ],
)
def test_json_keeps_its_fields(folder, call, released):
    assert fields(objects(folder, call)) >= set(released.split())


def test_the_json_of_show_keeps_the_fields_of_its_parts(folder):
    files = objects(folder, "show", bdiff("show", "old", "new", "-u", cwd=folder).stdout)
    released = {
        "spans": f"{RANGES} source",
        "moves": f"{RANGES} source",
        "moved_out": "move past_start past_end target",
        "hunks": "past_line final_line past final",
    }
    for part, names in released.items():
        assert fields(one for file in files for one in file[part]) >= set(names.split())
    assert "ignored" in fields(objects(folder, "show -i --from lines", "Lamp\nlamp\n")[0]["spans"])
