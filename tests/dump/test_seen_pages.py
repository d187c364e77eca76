import gzip

import pytest

from bdiff.dump import DumpError, run_dump
from bench.export import HEAD, TAIL, page_xml, revision_xml
from tests.dump.wikis import cut_and_whole, parts, rows, xml


def export(path, titles, count=2):
    """The page with the id k has the revisions from 10 k on."""
    pages = (page_xml(title, [revision_xml(10 * k + n, f"text {n}") for n in range(count)], k) for k, title in titles)
    path.write_text("".join([HEAD, *(part for page in pages for part in page), TAIL]))
    return path


PAGES = [(1, "Lamp"), (2, "Lens & oil"), (3, "Horn")]


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("later", [PAGES, [(1, "Lamp"), (2, "Lens & oil, renamed"), (3, "Horn")], PAGES[1:]])
def test_a_page_that_two_files_have_is_refused_before_it_is_solved_again(tmp_path, jobs, later):
    files = export(tmp_path / "monday.xml", PAGES), export(tmp_path / "tuesday.xml", later, 3)
    for _ in range(2):
        with pytest.raises(DumpError, match=r'"Lens & oil.*" comes twice, in .*monday.xml \(line .*tuesday.xml'):
            run_dump(files, tmp_path / "out", jobs=jobs)
        revisions = [row["revision_id"] for row in rows(tmp_path / "out")]
        assert len(revisions) == len(set(revisions))


def test_so_is_one_that_a_file_has_twice(tmp_path):
    with pytest.raises(DumpError, match='"Lamp" comes twice'):
        run_dump(export(tmp_path / "joined.xml", [*PAGES, PAGES[0]]), tmp_path / "out", jobs=1)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_truncated_file_may_be_replaced_by_the_whole_one(tmp_path, pack):
    whole, file = pack(xml(150)), tmp_path / "wiki.xml"
    file.write_bytes(whole[: len(whole) * 2 // 3])
    assert run_dump(file, tmp_path / "out", jobs=1).failed
    file.write_bytes(whole)
    summary = run_dump(file, tmp_path / "out", jobs=1)
    run_dump(file, tmp_path / "fresh", jobs=1)
    assert (summary.failed, summary.batches_before > 0) == (0, True)
    assert parts(tmp_path / "out") == parts(tmp_path / "fresh")


def test_so_may_a_truncated_piece_of_a_split_page(tmp_path):
    files, _ = cut_and_whole(tmp_path)
    whole = files[1].read_bytes()
    files[1].write_bytes(whole[: len(whole) // 2])
    assert run_dump(files, tmp_path / "out", jobs=1).failed
    files[1].write_bytes(whole)
    assert not run_dump(files, tmp_path / "out", jobs=1).failed
    run_dump(files, tmp_path / "fresh", jobs=1)
    assert parts(tmp_path / "out") == parts(tmp_path / "fresh")


def test_a_dump_in_the_order_of_revisions_is_refused_as_that(tmp_path):
    turns = (page_xml(title, [revision_xml(k, f"text {k}")], id) for k, (id, title) in enumerate(PAGES[:2] * 2, 1))
    (file := tmp_path / "wiki.xml").write_text("".join([HEAD, *(part for page in turns for part in page), TAIL]))
    with pytest.raises(DumpError, match="in the order of revisions and not of pages"):
        run_dump(file, tmp_path / "out", jobs=1)
