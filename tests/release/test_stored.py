"""What users stored with a released bdiff opens whole."""

import gzip
import json
import os
import pickle
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

import bdiff
from bdiff.delta import PatchError, apply_patch, make_patch_from_signature, make_signature
from bdiff.report import Authorship
from tests.cli import running
from tests.dump.wikis import parts, rows

STORED = Path(__file__).with_name("stored")


def test_json_scripts_replay_with_their_own_costs():
    lines = (STORED / "scripts.jsonl").read_text().splitlines()
    *pasts, final = bdiff.read_history(STORED / "lighthouse.jsonl.gz")
    for line, past in zip(lines, pasts, strict=True):
        script, stored = bdiff.Script.parse(line), json.loads(line)
        script.check(past, final)
        assert json.loads(script.format("json")) | {"version": stored["version"]} == stored
    verified = running.bdiff("verify", STORED / "lighthouse.jsonl.gz", "--scripts", STORED / "scripts.jsonl")
    assert "cost:          19408\n" in verified.stdout


def test_a_pickled_script_loads():
    script = pickle.loads((STORED / "script.pickle").read_bytes())
    assert type(script) is bdiff.Script
    assert (script.blocks, script.ops, script.cost, script.B, script.S) == ([(2, 6)], "IIIIIIIMMMMMI", 13, 2, 1)


def test_a_patch_applies_and_its_guard_is_still_checked():
    old, patch = STORED / "notes-old.txt", (STORED / "notes.vcdiff").read_bytes()
    assert apply_patch(old, patch) == (STORED / "notes-new.txt").read_bytes()
    assert patch[6] == 0xFB
    with pytest.raises(PatchError, match="digest of the result"):
        apply_patch(old, patch[:10] + bytes([patch[10] ^ 1]) + patch[11:])


@pytest.mark.parametrize("patch", ["article.rdiff", "article-lzma.vcdiff"])
def test_an_rdiff_delta_and_a_compressed_patch_apply(patch):
    assert apply_patch(STORED / "article-old.txt", STORED / patch) == (STORED / "article-new.txt").read_bytes()


def test_a_signature_still_describes_its_file():
    old, signature = STORED / "article-old.txt", STORED / "article.sig"
    assert make_signature(old, block_size=64) == signature.read_bytes()
    patch = make_patch_from_signature(signature, old, format="rdiff")
    assert len(patch) < 32
    assert apply_patch(old, patch) == old.read_bytes()


@pytest.mark.parametrize("lost", [None, "0000-00000_000000002", "0001-00000"])
def test_a_dump_with_edits_and_a_split_page_goes_on(tmp_path, lost):
    folder = shutil.copytree(STORED / "split-dump", tmp_path / "dump")
    if lost:
        for path in list(folder.rglob(f"*{lost}.json*")):
            path.unlink()
    exports = sorted(STORED.glob("split-*.xml.gz"))

    finished = running.bdiff("dump", *exports, "--out", folder, "--B", 5, "--edits", "-j1")

    assert finished.returncode == 0, finished.stderr
    assert f"3, {3 - bool(lost)} done before" in finished.stderr
    assert rows(folder / "edits") == rows(STORED / "split-dump" / "edits")
    versions = [[(row["page_id"], row["revision_id"]) for row in rows(one)] for one in (folder, STORED / "split-dump")]
    assert versions[0] == versions[1]
    assert len(versions[0]) == 11


def texts_by_page():
    export = ElementTree.fromstring(gzip.decompress((STORED / "wiki.xml.gz").read_bytes()))
    return {
        int(page.findtext("{*}id")): [text.text or "" for text in page.iterfind("{*}revision/{*}text")]
        for page in export.iterfind("{*}page")
    }


@pytest.mark.parametrize("uses_staged_batches", [True, False])
def test_a_half_finished_dump_is_finished(tmp_path, uses_staged_batches):
    folder, export = shutil.copytree(STORED / "dump", tmp_path / "dump"), shutil.copy(STORED / "wiki.xml.gz", tmp_path)
    if uses_staged_batches:  # which needs the export's time of change to be the one on record
        os.utime(export, ns=(10**18, 10**18))
    done_before = parts(folder)

    finished = running.bdiff("dump", export, "--out", folder, "--B", 5, "--blame", "-j1")

    assert finished.returncode == 0
    assert "3, 1 done before" in finished.stderr
    assert len(done_before) == 2
    assert parts(folder).items() >= done_before.items()
    assert {path.suffix for path in (folder / "state").iterdir()} == {".json", ""}
    pages = texts_by_page()
    assert [row["page_id"] for row in rows(folder)] == list(pages) == list(range(1, 131))
    for row in rows(folder):
        script = bdiff.Script.parse(row["script"], B=5)
        script.check(*pages[row["page_id"]])
        assert script.cost == row["cost"]
    assert sum(span["end"] - span["start"] for span in rows(folder / "blame")) == sum(
        len(final) for _, final in pages.values()
    )
    assert len({tuple(row) for row in rows(folder)}) == len({tuple(span) for span in rows(folder / "blame")}) == 1


@pytest.mark.parametrize("command", ["blame", "log"])
def test_a_state_goes_on_to_the_results_of_one_run(tmp_path, command):
    state, words = shutil.copy(STORED / "lighthouse.state", tmp_path), (command, STORED / "lighthouse.jsonl.gz")
    assert len(Authorship.load(state)) == 9
    assert running.output_of(*words, "--state", state) == running.output_of(*words)
