import gzip
import shutil
import subprocess
import warnings

import pytest

from bdiff import HistoryError, HistoryWarning, read_history
from bdiff.dump import run, run_dump
from tests.cli.running import command
from tests.dump.wikis import cut_and_whole, rows, wait_until, write, xml


@pytest.fixture(scope="module")
def wiki(tmp_path_factory):
    """The files of a wiki with a page cut in three, and the folder of the same wiki uncut."""
    folder = tmp_path_factory.mktemp("wiki")
    files, whole = cut_and_whole(folder)
    return files, run_dump(whole, folder / "out", blame=True, jobs=1), folder / "out"


def assert_same(out, summary, wiki):
    _, expected, folder = wiki
    assert (rows(out), rows(out / "blame")) == (rows(folder), rows(folder / "blame"))
    assert (summary.pages, summary.rows, summary.cost, summary.failed) == (
        expected.pages,
        expected.rows,
        expected.cost,
        0,
    )


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_page_cut_across_three_files_gives_the_rows_of_the_uncut_page(wiki, tmp_path, jobs):
    assert_same(tmp_path, first := run_dump(wiki[0], tmp_path, blame=True, jobs=jobs), wiki)
    assert run_dump(wiki[0][::-1], tmp_path, blame=True, jobs=1).batches_before == first.batches
    (part,) = tmp_path.glob("part-*_*")
    part.unlink()
    assert_same(tmp_path, again := run_dump(wiki[0], tmp_path, blame=True, jobs=1), wiki)
    assert again.batches_before == first.batches - 1


@pytest.mark.parametrize("pattern", ["state/0001.json", "state/*_*.attempts"])
def test_after_a_kill(wiki, tmp_path, pattern):
    with subprocess.Popen(command("dump", *wiki[0], "--out", tmp_path, "--blame", "-j1")) as process:
        wait_until(lambda: any(tmp_path.glob(pattern)), process)
        process.kill()
    assert_same(tmp_path, run_dump(wiki[0], tmp_path, blame=True, jobs=1), wiki)


@pytest.mark.filterwarnings("ignore:by its name")
def test_a_folder_that_has_each_piece_as_a_page_is_put_right(wiki, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(run, "find_split_pages", lambda *_: frozenset())
        assert run_dump(wiki[0], tmp_path, blame=True, jobs=1).pages == wiki[1].pages + 2
    assert_same(tmp_path, run_dump(wiki[0], tmp_path, blame=True, jobs=1), wiki)


def test_a_page_that_only_ends_one_file_and_starts_the_next(tmp_path):
    summary = run_dump([write(tmp_path / "a", xml(3)), write(tmp_path / "b", xml(3, 3))], tmp_path / "out", jobs=1)
    assert summary.pages == 5
    assert len({(row["page_id"], row["version"]) for row in rows(tmp_path / "out")}) == summary.rows


def test_the_first_pages_of_two_wikis_stay_apart(tmp_path):
    files = [write(tmp_path / name, xml(1).replace(b"Generated", name.encode())) for name in "ab"]
    assert run_dump(files, tmp_path / "out", jobs=1).pages == 2


@pytest.mark.parametrize("harm", [lambda data: data[:-200], lambda data: data[:-6] + b"wrong!"])
def test_a_page_with_a_broken_piece_is_never_a_shorter_history(wiki, tmp_path, harm):
    files = [shutil.copy(file, tmp_path) for file in wiki[0]]
    long = wiki[0][1].read_bytes().replace(b"</page>", b" " * 500_000 + b"</page>")  # or it is refused at the start
    write(tmp_path / wiki[0][1].name, harm(gzip.compress(long, 0)))
    summary = run_dump(files, tmp_path / "out", jobs=1)
    assert "Long" in {failure.title for failure in summary.first_failures}
    assert {row["title"] for row in rows(wiki[2])} - {row["title"] for row in rows(tmp_path / "out")} == {"Long"}


def test_a_piece_that_is_given_alone_gets_a_warning(wiki, tmp_path):
    with pytest.warns(HistoryWarning, match="has only a part of its page"):
        run_dump(wiki[0][1], tmp_path, jobs=1)


def test_a_piece_that_is_left_out_fails_its_page(wiki, tmp_path):
    last = wiki[0][2].read_bytes().replace(b"<id>101</id>", b"<id>101</id><parentid>100</parentid>", 1)
    files = [*wiki[0][:2], write(tmp_path / "wiki-p12r101r150.xml", last)]
    with warnings.catch_warnings(action="error"):
        assert len(read_history(files, page="Long")) == 150
    with pytest.raises(HistoryError, match=r"goes on from revision 100.*--allow-gaps"):
        read_history(files[::2], page="Long")
    (failure,) = run_dump(files[::2], tmp_path / "out", jobs=1).first_failures
    assert (failure.title, "--allow-gaps" in failure.cause) == ("Long", True)
    assert run_dump(files[::2], tmp_path / "out", jobs=1, allow_gaps=True).failed == 0
    assert sum(row["title"] == "Long" for row in rows(tmp_path / "out")) == 99


def test_exports_that_are_joined_are_one_dump(wiki, tmp_path):
    joined = write(tmp_path / "joined", b"".join(file.read_bytes() for file in wiki[0]))
    assert_same(tmp_path / "out", run_dump(joined, tmp_path / "out", blame=True, jobs=1), wiki)
