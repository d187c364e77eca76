import json
import os

import pytest

import bdiff as library
from bench.export import HEAD, TAIL, export_xml, page_xml, revision_xml
from tests.cli.running import ARTICLE, EXAMPLE, assert_refused, bdiff, bdiff_process, output_of
from tests.stream.packing import PACKERS
from tests.stream.repositories import Repository


@pytest.fixture(scope="module")
def versions():
    return list(library.read_history(ARTICLE))


def test_every_source_gives_the_same_bytes(tmp_path, versions):
    expected = output_of(ARTICLE)
    revisions = [revision_xml(number, text) for number, text in enumerate(versions)]
    xml = "".join(export_xml(versions)).encode()
    saved = {"old-first": xml, "new-first": "".join([HEAD, *page_xml("Page", reversed(revisions)), TAIL]).encode()}
    saved |= {f"h.jsonl.{kind}": pack(ARTICLE.read_bytes()) for kind, pack in PACKERS.items()}
    for name, data in saved.items():
        (tmp_path / name).write_bytes(data)
        assert output_of(tmp_path / name) == expected
    for pack in PACKERS.values():
        assert output_of(input=pack(xml)) == expected
    repository = Repository(tmp_path / "repository")
    for text in versions:
        repository.commit({"-page": text})
    assert output_of("--git", "-page", cwd=repository.folder) == expected
    assert (
        bdiff("verify", "--git=-page", "--scripts", "-", input=expected.decode(), cwd=repository.folder).returncode == 0
    )


def test_json_carries_what_is_known_of_each_version():
    row = json.loads(bdiff("--format", "json", "--page", "Page", input="".join(export_xml(["a", "b"]))).stdout)
    known = {"version": 0, "id": 1, "time": "2010-01-01T01:00:00Z", "author": "Editor1", "comment": "edit 1"}
    assert row == {"format": 1, **known, "name": "Page", "B": 25, "S": 0, "cost": 1, "blocks": [], "ops": "I"}


def test_without_libarchive_it_says_so(tmp_path):
    (tmp_path / "h.7z").write_bytes(PACKERS["7z"](b"a\nb\n"))
    result = bdiff_process(tmp_path / "h.7z", env=os.environ | {"LIBARCHIVE": str(tmp_path / "missing.so")})
    assert_refused(result, "needs the system's libarchive")


def test_without_git_it_says_so(tmp_path):
    assert_refused(bdiff("--git", "f", env=os.environ | {"PATH": str(tmp_path)}), "needs the git command")


@pytest.mark.parametrize(
    ("name", "odd", "flags"),
    [
        ("h.txt", b"caf\xe9 \0 \r .", ["--from=lines"]),
        ("h.txt", b"caf\xe9 \0 \r .", ["--from=lines", "--bytes"]),
        ("h.jsonl", b' "spaced \\ud83d" ', []),
        ("h.jsonl", b'"caf\xe9"', ["--bytes"]),
        ("h.jsonl", b'"broken \\x"', []),
    ],
)
def test_stored_bytes_give_what_decoded_texts_give(tmp_path, name, odd, flags):
    """Only the plain forms take versions straight from their bytes."""
    lines = ARTICLE.read_bytes().splitlines()
    (tmp_path / name).write_bytes(b"\r\n".join([*lines[:9], odd, *lines[9:]]))
    direct, decoded = (bdiff(tmp_path / name, "--format", form, *flags) for form in ("contest", "json"))
    assert direct.stdout.splitlines() == [str(library.Script.parse(line)) for line in decoded.stdout.splitlines()]
    assert (direct.returncode, direct.stderr) == (decoded.returncode, decoded.stderr)
    assert len(direct.stdout.splitlines()) == (9 if b"broken" in odd else 24)


def test_records_reach_blame_show_and_the_report(tmp_path):
    rows = ["Sha;Who;Entwurf;Message", "f00d;x;one two three;more", "beef;y;one two;first"]
    (tmp_path / "h.csv").write_text("\n".join(rows).replace("Who", "Author"))
    source = "h.csv", "--field", "entwurf", "--newest-first"
    spans = map(json.loads, bdiff("blame", *source, "--format", "json", cwd=tmp_path).stdout.splitlines())
    assert [(span["id"], span["author"]) for span in spans] == [("beef", "y"), ("f00d", "x")]
    assert "f00d · x · more" in bdiff("show", *source, "--to", "f0", cwd=tmp_path).stdout
    assert (
        "show h.csv --field entwurf --newest-first --to 1" in bdiff(*source, "--format", "report", cwd=tmp_path).stdout
    )


def test_verify_names_a_blank_line():
    script = bdiff("--format", "json", input="a\nb\n").stdout
    assert_refused(bdiff("verify", EXAMPLE, "--scripts", "-", input=f"\n{script}"), "line 1 of the scripts is blank", 1)
