import gzip
import json
import re
import sys

import pytest

import bdiff
from bdiff.dump import DumpError, page, run_dump
from bdiff.pipeline import batches, scheduler
from bdiff.report import blame, log, passages
from bench.export import HEAD, TAIL, page_xml, revision_xml
from tests.dump.wikis import pages, parts, rows, write, xml
from tests.stream.packing import PACKERS

KILLED_BY_PAGE_7 = b"""
import os
from bdiff.dump.page import PageTask

checked = PageTask._checked_page
PageTask._checked_page = lambda task: os._exit(9) if task.page.title == "Page 7" else checked(task)
"""


@pytest.fixture
def dump(tmp_path):
    def run(data, out="out", **options):
        options.setdefault("jobs", 1)
        return run_dump(write(tmp_path / "wiki.xml", data), tmp_path / out, **options), rows(tmp_path / out)

    return run


@pytest.mark.parametrize("flags", [{}, {"B": 9, "S": 2, "effort": "fast"}, {"effort": "best"}])
def test_each_past_version_has_the_main_job_s_script(dump, flags):
    summary, found = dump(xml(60), **flags)
    B, S, effort = flags.get("B", 25), flags.get("S", 0), flags.get("effort", "default")
    expected = []
    for page_id, title, (*pasts, final) in pages(60):
        for number, script in enumerate(bdiff.diff_history(pasts, final, B, S, effort=effort)):
            script.check(pasts[number], final)
            expected.append((page_id, title, number, len(pasts[number]), script.cost, script.format("rle")))
    columns = "page_id", "title", "version", "length", "cost", "script"
    assert [tuple(map(row.get, columns)) for row in found] == expected
    assert (summary.pages, summary.rows, summary.cost) == (60, len(found), sum(row["cost"] for row in found))
    assert summary.batches > 1


def test_a_page_has_the_same_rows_with_threads_or_without(dump, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_CHARACTERS", 20_000)
    monkeypatch.setattr(batches, "BATCH_VERSIONS", 8)
    without = dump(xml(60))[1]
    monkeypatch.setattr(scheduler, "BRIEF_CELLS", -1)
    assert dump(xml(60), "with")[1] == without


def test_a_row_in_full(dump):
    hidden = "<revision><id>4</id><timestamp>2011-01-01T00:00:00Z</timestamp><text deleted='deleted'/></revision>"
    revisions = [revision_xml(3, "猫 sat"), revision_xml(2, "猫"), hidden]
    summary, found = dump((HEAD + "".join(page_xml("A & 猫", revisions, 7, 4)) + TAIL).encode())
    assert summary.textless == 1
    assert found == [
        {"page_id": 7, "title": "A & 猫", "namespace": 4, "final_revision_id": 3, "version": 0, "revision_id": 2}
        | {"time": "2010-01-01T02:00:00Z", "author": "Editor2", "length": 1, "cost": 5, "script": "5I"}
    ]


def test_every_compression_encoding_and_number_of_jobs_gives_the_same_parts(dump, tmp_path):
    dump(xml(60), effort="fast")
    text = xml(60).decode()
    forms = {name: pack(xml(60)) for name, pack in PACKERS.items()} | {"utf-16": text.encode("utf-16")}
    for name, data in forms.items():
        dump(data, name, effort="fast", jobs=3 if name == "7z" else 1)
        assert parts(tmp_path / name) == parts(tmp_path / "out")
    assert dump(b"\xef\xbb\xbf" + xml(60).replace(b"\n", b"\r\n"), "windows", effort="fast")[1] == rows(
        tmp_path / "out"
    )


NAMESPACES = '<namespaces><namespace key="0"/><namespace key="1">Discussione</namespace></namespaces></siteinfo>'


@pytest.mark.parametrize("kind", ["with <ns>", "with a list", "with neither"])
def test_pages_are_picked_by_namespace_and_versions(dump, kind):
    text = xml(60).decode()
    if kind != "with <ns>":
        text = re.sub("<ns>.</ns>", "", text)
    if kind == "with a list":
        text = text.replace("</siteinfo>", NAMESPACES).replace("Talk:", "Discussione:").replace("Page 1<", "Talk:1<")
    summary, found = dump(text.encode(), namespaces=[1, 6], min_versions=4)
    wanted = {page_id for page_id, title, versions in pages(60) if ":" in title and len(versions) >= 4}
    assert {row["page_id"] for row in found} == wanted != set()
    assert (summary.pages, summary.left_out) == (len(wanted), 60 - len(wanted))


def test_blame_is_a_second_table(dump, tmp_path):
    summary, found = dump(xml(20), blame=True)
    assert found == dump(xml(20), "plain")[1]
    spans = [(row["start"], row["end"], row["version"], row["revision_id"]) for row in rows(tmp_path / "out" / "blame")]
    assert spans == [(*span, 100 * id + span.version) for id, _, texts in pages(20) for span in blame(texts).spans]
    assert summary.spans == len(spans)


def test_edits_are_a_third_table(dump, tmp_path):
    summary, _ = dump(xml(20), blame=True, edits=True)
    found = [
        (row["page_id"], row["revision_id"], row["inserted"], row["reverts_to"])
        for row in rows(tmp_path / "out" / "edits")
    ]
    assert found == [
        (id, 100 * id + row.version, row.inserted, row.reverts_to) for id, _, texts in pages(20) for row in log(texts)
    ]
    assert summary.edits == len(found)
    dump(xml(20), "blamed", blame=True)
    assert rows(tmp_path / "out" / "blame") == rows(tmp_path / "blamed" / "blame")


def test_passages_are_another_table(dump, tmp_path):
    summary, _ = dump(xml(20), passages=True)
    found = [(row["revision_id"], row["text"], row["in"], row["out"]) for row in rows(tmp_path / "out" / "passages")]
    assert found == [(100 * id + life.version, *life[-3:]) for id, _, texts in pages(20) for life in passages(texts)]
    assert summary.passages == len(found)


def test_parquet_holds_the_same_rows(dump, tmp_path, monkeypatch):
    parquet = pytest.importorskip("pyarrow.parquet")
    monkeypatch.setattr("bdiff.dump.tables._ROW_GROUP_BYTES", 500)
    data = xml(20).replace(b"<username>Editor1</username>", b"").replace(b"Page 3", b"2001-01-01")
    dump(data, blame=True, edits=True, passages=True)
    dump(data, "parquet", blame=True, edits=True, passages=True, format="parquet")
    assert parts(tmp_path / "parquet") == {}
    for table in ("", "blame", "edits", "passages"):
        found = parquet.read_table(sorted((tmp_path / "parquet" / table).glob("*.parquet"))).to_pylist()
        spelled = [row | {"time": row["time"].isoformat().replace("+00:00", "Z")} for row in found]
        assert spelled == rows(tmp_path / "out" / table)


@pytest.mark.parametrize(
    ("module", "flags", "extra"),
    [("pyarrow", {"format": "parquet"}, "parquet"), ("distributed", {"scheduler": "x", "jobs": None}, "cluster")],
)
def test_a_missing_extra_is_named(dump, tmp_path, monkeypatch, module, flags, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(DumpError, match=rf"bdiff\[{extra}\]"):
        dump(xml(2), **flags)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("good", "bad", "cause"),
    [
        (b"edit 700<", b"&rsquo;<", "line {line}: broken XML: Entity 'rsquo' not defined"),
        (b"edit 700<", b"\xff<", "line {line}: broken XML"),
        (b"edit 700</comment>", b"", "line {line}: broken XML"),
        (b"<id>700</id>", b"<id>x</id>", "line {line}: 'x' is not a revision's id"),
        (b"<id>7</id>\n", b"<id>x</id>\n", "<id> is 'x'"),
    ],
)
def test_a_page_that_fails_is_recorded_and_the_rest_go_on(dump, tmp_path, good, bad, cause):
    summary, found = dump(xml(20).replace(good, bad), effort="fast")
    assert found == [row for row in dump(xml(20), "whole", effort="fast")[1] if row["page_id"] != 7]
    (failure,) = json.loads((tmp_path / "out" / "failures.json").read_text())
    assert cause.format(line=xml(20).partition(good)[0].count(b"\n") + 1) in failure["cause"]
    assert (failure["title"], summary.failed, summary.pages) == ("Page 7", 1, 19)


@pytest.mark.parametrize("pack", [bytes, PACKERS["gz"]])
def test_a_truncated_file_gives_its_whole_pages_and_no_shorter_history(dump, pack):
    data = pack(xml(60))
    summary, found = dump(data[: len(data) * 2 // 3], effort="fast")
    whole = dump(data, "whole", effort="fast")[1]
    assert found == [row for row in whole if row["page_id"] <= summary.pages] != whole
    assert summary.pages > 10
    assert "truncated" in summary.first_failures[-1].cause


def test_a_file_that_lacks_only_its_checksum_gives_every_page(dump):
    summary, _ = dump(PACKERS["gz"](xml(20))[:-4], effort="fast")
    assert (summary.pages, summary.failed) == (20, 1)


def test_a_file_that_fails_its_checksum_gives_no_rows_until_it_is_mended(dump, tmp_path):
    whole = gzip.compress(xml(200), compresslevel=0)
    summary, found = dump(whole.replace(b"edit 10000<", b"tide 10000<"), effort="fast")
    assert (found, summary.pages, summary.failed) == ([], 0, 1)
    assert "none is kept" in summary.first_failures[0].cause
    assert run_dump(tmp_path / "wiki.xml", tmp_path / "out", effort="fast") == summary
    assert dump(whole, effort="fast")[1] == dump(whole, "whole", effort="fast")[1]


def test_a_page_that_kills_its_workers_is_named_and_the_rest_go_on(dump, tmp_path, monkeypatch):
    whole = dump(xml(20), "whole", effort="fast")[1]
    write(tmp_path / "sitecustomize.py", KILLED_BY_PAGE_7)
    with monkeypatch.context() as patch:
        patch.syspath_prepend(tmp_path)
        summary, found = dump(xml(20), effort="fast", jobs=2)
    assert found == [row for row in whole if row["page_id"] != 7]
    assert [(failure.title, "kept dying" in failure.cause) for failure in summary.first_failures] == [("Page 7", True)]
    assert dump(xml(20), effort="fast")[1] == whole


def test_a_record_of_the_wrong_shape_is_made_again(dump, tmp_path):
    whole = dump(xml(20), effort="fast")
    for record in (tmp_path / "out" / "state").glob("*.json"):
        record.write_text("{}")
    assert dump(xml(20), effort="fast") == whole


def test_a_page_that_runs_out_of_memory_leaves_no_rows_and_is_tried_again(dump, tmp_path, monkeypatch):
    def fail(self, shared, versions):
        if len(list(versions)) > 4:
            raise MemoryError
        return 0

    with monkeypatch.context() as patch:
        patch.setattr(page.PageTask, "_blame", fail)
        summary, found = dump(xml(20), blame=True)
    assert {failure.cause for failure in summary.first_failures} == {"out of memory"}
    assert max(row["version"] for row in found) == 2
    assert dump(xml(20), blame=True)[1] == dump(xml(20), "whole")[1]
    assert not (tmp_path / "out" / "failures.json").exists()
