import json

import pytest

from bdiff import HistoryError, HistoryWarning
from bdiff.stream.io import framing, inputs

VERSIONS = ["café one", "", "café one tab\x0b nel\x85 sep\u2028 back\\n", "café one 語 😀 final"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize(("end", "last"), [("\n", 1), ("\n", 0), ("\r\n", 1), ("\r\n", 3), ("\r", 1), ("\r", 0)])
def test_lines_however_they_were_saved(read, encoding, end, last):
    assert read((end.join(VERSIONS) + end * last).encode(encoding)) == VERSIONS


@pytest.mark.parametrize("lines", [["Маяк стоит", "на скале"], ["一座灯塔", "在海边一"], ["ab", "cd"]])
@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf16_with_no_mark_needs_its_name(read, lines, encoding):
    for format in "auto", "lines":
        with pytest.raises(HistoryError, match="--encoding"):
            read("\n".join(lines).encode(encoding), format=format)
    assert read("\n".join(lines).encode(encoding), encoding=encoding) == lines


def test_a_first_version_may_be_empty(read):
    assert read(b"\n\nfinal\n") == ["", "", "final"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_json_lines(read, encoding, end):
    versions = [*VERSIONS, "two\r\nlines\0", ""]
    data = "".join(json.dumps(text, ensure_ascii=False) + end for text in versions).encode(encoding)
    assert read(data, "h.JSONL") == read(data, format="jsonl") == versions


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_nul_separated(read, encoding):
    assert read("a\r\n\0\0b\n\0".encode(encoding), format="nul") == ["a\r\n", "", "b\n"]
    assert read("a\0b".encode(encoding), format="nul") == ["a", "b"]
    assert read("a\0\0".encode(encoding), format="nul") == ["a", ""]


def test_bytes_are_not_decoded(read):
    assert read('"a"\n"b"'.encode("utf-8-sig"), format="jsonl", as_bytes=True) == [b"a", b"b"]
    assert read(b"\xff\xfea\xe9\r\nb\n", as_bytes=True) == [b"\xff\xfea\xe9", b"b"]
    assert read(b'"\\u00e9"\n"\xc3\xa9"', format="jsonl", as_bytes=True) == [b"\xc3\xa9"] * 2


@pytest.mark.parametrize(("encoding", "text"), [("cp1252", "café €"), ("shift_jis", "灯台"), ("cp500", "Zürich")])
def test_other_encodings_by_name(read, encoding, text):
    assert read(f"{text}\nend\n".encode(encoding), encoding=encoding) == [text, "end"]


def test_undecodable_bytes_are_characters_with_one_warning(read):
    with pytest.warns(HistoryWarning, match=r"line 2: 0xe9 at byte 4 .*--encoding") as caught:
        assert read(b"ok\ncaf\xe9\n\xe9\xe8\nend") == ["ok", "caf\udce9", "\udce9\udce8", "end"]
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("data", "options", "texts"),
    [
        (b'"a"\n"b"\n', {}, ["a", "b"]),
        (b'"a"\n"b"\n', {"format": "lines"}, ['"a"', '"b"']),
        (b'"Hello"\n"Hello" she said\n', {}, ['"Hello"', '"Hello" she said']),
        (b'[\n"a",\n"b"\n]', {}, ["a", "b"]),
        (b"<p>a</p>\n<p>b</p>", {}, ["<p>a</p>", "<p>b</p>"]),
        (b"a\nb \n  \n\x1a", {}, ["a", "b "]),
        (b"a\nb\n  \n", {"format": "lines"}, ["a", "b", "  "]),
        (b"a\0b\nc\n", {"format": "lines"}, ["a\0b", "c"]),
        (b"a\rb\nc\n", {}, ["a\rb", "c"]),
        (b"a\0b\0\n", {"format": "nul"}, ["a", "b"]),
        (b"a\0\n\0", {"format": "nul"}, ["a", "\n"]),
    ],
)
def test_the_one_reading_that_makes_sense_is_taken(read, data, options, texts):
    assert read(data, **options) == texts


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (b"", {}, "has no versions"),
        (b"first line\nand more\0second line\n\0", {}, "--from nul.*--from lines"),
        (b'"a"\n"b', {}, "line 2 is broken JSON"),
        (b"[\n1\n]", {}, "is JSON.*--from lines"),
        (b"<html>\n</body></html>", {}, "no other XML or HTML.*--from lines"),
        (b"\n\r\n", {}, "has no versions"),
        (b"one\n\n", {}, "only one version"),
        (b"the first version\0the second", {}, "--from nul"),
        (b'"a"\n"b\n"c"\n', {"format": "jsonl"}, "line 2 is broken JSON: Unterminated string"),
        (b'"a"\n"b"\n"c', {"format": "jsonl"}, "line 3 is broken JSON"),
        (b'"a"\n\n"c"', {"format": "jsonl"}, "line 2 is empty"),
        (b'"a"\n{"text": "b"}', {"format": "jsonl"}, "line 2 starts with .* all strings or all objects"),
        (b'"a"\n' + b"[" * 2000, {"format": "jsonl"}, "line 2 starts with"),
        ("a\nb\n".encode("utf-16")[:-1], {}, "not valid utf-16-.e at byte 8"),
        (b"a\nb\x81", {"encoding": "cp1252"}, "not valid cp1252 at byte 3"),
        (b"a\nb", {"encoding": "base64"}, "not a known text encoding"),
        (b"a\nb", {"encoding": "ascii", "as_bytes": True}, "cannot go with"),
        (b"a\nb", {"format": "yaml"}, "format must be"),
        (b"a\n123456\nb", {"max_version_size": 5}, "longer than 5 bytes; --max-version-size"),
        (b"a\n123456", {"max_version_size": 5}, "longer than 5 bytes"),
    ],
)
def test_bad_input_names_the_cause(read, data, options, cause):
    with pytest.raises(HistoryError, match=cause):
        read(data, **options)


def test_blocks_shrink_again_after_a_long_record(tmp_path, monkeypatch):
    monkeypatch.setattr(inputs, "BUFFER_SIZE", 20_000)
    (tmp_path / "h").write_bytes(data := b"x" * 300_000 + b"\n" + b"a\n" * 300_000)
    with open(tmp_path / "h", "rb") as file:
        blocks = list(framing.blocks(inputs.Stored(file, 0, len(data)).chunks(), b"\n", 1 << 20, "a version"))
    assert sum(len(bounds) for _, bounds in blocks) == 2 * 300_001
    assert max(len(bounds) for _, bounds in blocks) <= 2 * framing.MOST_RECORDS
    assert len(blocks[-1][0]) <= 20_000
