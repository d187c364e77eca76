import io
import subprocess
import sys
from datetime import UTC, datetime

import pytest

import bdiff
from bdiff import HistoryError, HistoryWarning, Version
from bench.export import HEAD, TAIL, export_xml, page_xml, revision_xml
from tests.stream.packing import seven_zip

VERSIONS = ['café <b> & "quotes"\r\n', "", "  two\nlines  ", "final"]
EXPORT = "".join(export_xml(VERSIONS))


def revision(inside, number=1, year=2010):
    return f"<revision><id>{number}</id><timestamp>{year}-01-01T00:00:00Z</timestamp>{inside}</revision>\n"


def export(*revisions, **pages):
    pages = pages or {"Page": revisions}
    return (HEAD + "".join("".join(page_xml(*page)) for page in pages.items()) + TAIL).encode()


def texts(*contents):
    return [revision_xml(number, text) for number, text in enumerate(contents)]


@pytest.mark.parametrize(
    "data",
    [
        EXPORT.encode(),
        EXPORT.replace("0.11", "0.3").encode("utf-8-sig"),
        EXPORT.replace(' xmlns="http://www.mediawiki.org/xml/export-0.11/"', "").replace("\n", "\r\n").encode(),
        f'\ufeff<?xml version="1.0" encoding="UTF-16"?>\n<!-- saved -->\n{EXPORT}'.encode("utf-16-be"),
        f'<?xml version="1.0" encoding="UTF-16"?>{EXPORT}'.encode(),
        f'<?xml version="1.0" encoding="UTF-8"?>{EXPORT}'.encode("utf-16"),
        f"<?xml version='1.0' encoding='windows-1252'?>{EXPORT}".encode("cp1252"),
    ],
    ids=range(7),
)
def test_an_export_is_known_by_its_content(read, data):
    assert read(data) == read(data, format="mediawiki") == VERSIONS
    assert read(data, as_bytes=True) == [text.encode() for text in VERSIONS]


def test_each_version_keeps_what_is_known_of_it():
    anonymous = revision("<contributor><ip>192.0.2.1</ip></contributor><text>b</text>", 8, 2011)
    hidden = revision('<contributor deleted="deleted"/><comment deleted="deleted"/><text>c</text>', 9, 2012)
    assert list(bdiff.read_history(io.BytesIO(export(revision_xml(7, "a"), anonymous, hidden))).versions()) == [
        Version("a", 7, datetime(2010, 1, 1, 7, tzinfo=UTC), "Editor2", "edit 7", "Page"),
        Version("b", 8, datetime(2011, 1, 1, tzinfo=UTC), "192.0.2.1", name="Page"),
        Version("c", 9, datetime(2012, 1, 1, tzinfo=UTC), name="Page"),
    ]


def test_only_the_revision_s_own_text_counts(read):
    slot = "<content><role>other</role><text>slot</text></content>"
    first = revision(f"<origin>5</origin>{slot}<text>own<!-- note --> <![CDATA[<1>]]></text>", 1)
    upload = "<upload><timestamp>x</timestamp><text>file</text></upload>"
    assert read(export(first, upload, revision(f"<text>own 2</text>{slot}", 2))) == ["own <1>", "own 2"]


def test_deleted_text_is_skipped_and_counted(read):
    gone = '<text deleted="deleted"/>'
    contents = ["<text>a</text>", gone, '<text bytes="0"/>', "<text>b</text>", gone]
    with pytest.warns(HistoryWarning, match="skipped 2 revisions with deleted text"):
        assert read(export(*(revision(inside, number) for number, inside in enumerate(contents)))) == ["a", "", "b"]


def test_a_text_that_the_wiki_has_lost_is_skipped_too(read):
    with pytest.warns(HistoryWarning, match="skipped 1 revision with missing text"):
        assert read(export(*texts("a", "b"), revision('<text bytes="51"/>', 9))) == ["a", "b"]


def test_several_exports_are_one_history_unless_a_flag_says_otherwise(source_of):
    assert list(bdiff.read_history([source_of(EXPORT.encode(), name) for name in "12"])) == VERSIONS
    assert bdiff.read_history([source_of(EXPORT.encode(), name) for name in "12"], format="files").final == EXPORT
    with pytest.raises(HistoryError, match="only some of the files are MediaWiki exports"):
        bdiff.read_history([source_of(b"notes", "1"), source_of(EXPORT.encode(), "2")])


def test_time_order_with_ties_by_id(read):
    dated = [(5, 2010), (10, 2005), (9, 2003), (7, 2005)]
    assert read(export(*(revision(f"<text>{n}</text>", n, year) for n, year in dated))) == ["9", "7", "10", "5"]
    assert read(export(*reversed(texts(*VERSIONS)))) == VERSIONS


def test_a_page_in_overlapping_batches_is_one_history(read):
    parts = texts(*VERSIONS)
    assert read(export(**{"A b": parts[:3], "A_b": parts[2:]})) == VERSIONS


def test_choosing_a_page(read):
    data = export(**{"One": texts("a"), "Talk:Two words": texts("b", "c"), "Three": [], "Four": [], "Five": []})
    assert read(data, page="Talk:Two_words") == read(data, page="Talk:Two words") == ["b", "c"]
    for page, cause in [
        (None, r'several pages \("One", "Talk:Two words", "Three", ...\); choose one with --page'),
        ("three", 'is it "Three"'),
        ("Six", 'no page "Six"; it has "One"'),
        ("One", '"One" in .* has only one version'),
    ]:
        with pytest.raises(HistoryError, match=cause):
            read(data, page=page)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (export(revision('<text bytes="9" id="3"/>'), *texts("a", "b")), "stub dump"),
        (export(revision('<text id="3"/>'), *texts("a", "b")), "stub dump"),
        (export(revision(""), revision('<text bytes="9"/>'), *texts("", "")), "stub dump"),
        (export(*texts("a", "b"), revision("<text>it&rsquo;s</text>")), "line 6: .*rsquo"),
        (export(*texts("a", "b"), revision("<text>a <b>c</b></text>")), "line 6: <text> holds the element <b>"),
        (export(*texts("a", "b"), "</wrong>"), "line 6: broken XML"),
        (export(*texts("a", "b"), revision("<text/>", year="soon")), "line 6: .* is not a time"),
        (export(*texts("a", "b"), revision("<text/>", number="x")), "is not a revision's id"),
        (export(*texts("a", "b"), "<revision><text/></revision>"), "no <timestamp>"),
        (export(*texts("a", "b")) + b"<page/>", "broken XML"),
        (export(*texts("a"), revision('<text deleted="deleted"/>')), "only one version.*deleted text"),
        (export(), "no versions"),
        (EXPORT.encode("cp1252"), "--encoding"),
        (b'<!DOCTYPE mediawiki [<!ENTITY e SYSTEM "other.txt">]>' + EXPORT.encode(), "DTD"),
        (b'<?xml version="1.0"?><!DOCTYPE a [<!ENTITY e "ee">]>' + EXPORT.encode(), "DTD"),
        (b'<?xml version="1.0"?>\n<api>\n</api>\n', "not a MediaWiki export"),
        (export("<a>" * 100), "nesting is deeper than the limit of 64"),
        (export('<a b="' + ">" * 3_000_000), "tag, attribute or field is longer than"),
        (export("<" + "a" * 3_000_000), "tag, attribute or field is longer than"),
    ],
    ids=range(19),
)
def test_a_bad_export_names_the_cause(data, cause):
    with pytest.raises(HistoryError, match=cause):
        bdiff.read_history(io.BytesIO(data))


def test_an_export_cut_anywhere_is_never_a_shorter_history():
    data = EXPORT.encode().rstrip()
    for length in range(len("<mediawiki "), len(data)):
        with pytest.raises(HistoryError, match="is truncated"):
            bdiff.read_history(io.BytesIO(data[:length]))


def test_a_text_may_be_huge_up_to_the_limit():
    data = export(*texts("x" * 11_000_000, "y"))
    assert list(map(len, bdiff.read_history(io.BytesIO(data)))) == [11_000_000, 1]
    for limit in (1_000_000, 10_999_999):
        with pytest.raises(HistoryError, match=r"line 4: a text is longer than .* --max-version-size"):
            bdiff.read_history(io.BytesIO(data), max_version_size=limit)


@pytest.mark.slow
def test_memory_is_flat_over_a_million_tiny_pages():
    def peak(pages):
        program = f"""
import io, itertools, resource, types, bdiff
page = b"<page><title>%d</title><revision><text>x</text></revision></page>"
starts = range(0, {pages}, 1000)
body = (b"".join(page % k for k in range(start, start + 1000)) for start in starts)
chunks = itertools.chain([b"<mediawiki>"], body, [page % 7, b"</mediawiki>"])
assert list(bdiff.read_history(types.SimpleNamespace(read=lambda size: next(chunks, b"")), page="7")) == ["x", "x"]
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""
        # Through a shell that forks, since a process's peak starts from that of the one that it replaces.
        return int(subprocess.check_output(["sh", "-c", '"$0" -c "$1"; true', sys.executable, program]))

    assert peak(1_000_000) < 1.2 * peak(1000)


def test_several_exports_of_one_page_are_one_history(read, source_of):
    parts = [*texts(*VERSIONS), revision("<text><![CDATA[</mediawiki><mediawiki>]]></text>", 9, 2020)]
    declared = '\ufeff<?xml version="1.0"?>\n'.encode()
    exports = [export(*parts[2:]), declared + export(*parts[:3]).replace(b"Editor2", b"Renamed"), export()]
    expected = [*VERSIONS, "</mediawiki><mediawiki>"]
    assert read(b"".join(exports)) == read(seven_zip(*exports)) == expected
    files = [source_of(data, name) for name, data in zip("abc", exports, strict=True)]
    assert list(bdiff.read_history(files, format="mediawiki")) == expected
    with pytest.warns(HistoryWarning, match=r"not MediaWiki exports \(history\)"):
        assert read(seven_zip(b"titles", *exports)) == expected
    with pytest.raises(HistoryError, match="truncated"):
        read(b"".join(exports)[:-5])


def test_pages_with_one_title_are_told_apart_by_id(read):
    pages = [("A", texts("a", "b"), 7), ("A", texts("c", "d"), 8), ("8", texts("e", "f"), 9)]
    data = (HEAD + "".join("".join(page_xml(*page)) for page in pages) + TAIL).encode()
    assert [read(data, page=page) for page in ("7", "id:8", "8")] == [["a", "b"], ["c", "d"], ["e", "f"]]
    for source, page in (data, "A"), (data.replace(b"<title>8", b"<title>A").replace(b"<id>9", b"<id>8"), None):
        with pytest.raises(HistoryError, match=r'2 pages titled "A" \(ids 7, 8\).*--page id:7'):
            read(source, page=page)


def test_a_piece_of_a_split_page_gets_a_hint(read):
    with pytest.warns(HistoryWarning, match="only a part of its page"):
        assert read(EXPORT.encode(), "enwiki-2026-03-01-p12r1r900.xml") == VERSIONS
