import io
import os
import threading
from contextlib import ExitStack

import pytest

import bdiff
from bdiff.stream.io.inputs import Input
from bdiff.stream.io.lines import read_lines


def test_each_file_is_a_version_in_its_own_encoding(source_of):
    text = "café\r\nline two\n"
    saved = [text.encode(), b"", text.encode("utf-8-sig"), text.encode("utf-16"), f"\ufeff{text}".encode("utf-16-be")]
    with bdiff.read_history([source_of(data, f"v{k}") for k, data in enumerate(saved)]) as history:
        assert list(history) == list(history) == [text, "", text, text, text]
        assert [version.name[-2:] for version in history.versions()] == ["v0", "v1", "v2", "v3", "v4"]


def test_binary_files_are_refused_or_are_bytes(source_of):
    data = bytes(range(128))
    with pytest.raises(bdiff.HistoryError, match=r"--encoding.*--bytes"):
        list(bdiff.read_history([source_of(data, "a"), source_of(data, "b")]))
    assert list(bdiff.read_history([source_of(data, "a"), source_of(data, "b")], as_bytes=True)) == [data, data]


def test_a_missing_file_or_a_folder_fails_before_any_version_is_read(tmp_path):
    (tmp_path / "final").write_text("x")
    with pytest.raises(FileNotFoundError):
        bdiff.read_history([tmp_path / "missing", tmp_path / "final"])
    with pytest.raises(IsADirectoryError):
        bdiff.read_history([tmp_path, tmp_path / "final"])


def test_files_are_found_after_a_change_of_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "v").write_text("x")
    history = bdiff.read_history(["v", "v"])
    monkeypatch.chdir(tmp_path.parent)
    assert [(version.name, version.text) for version in history.versions()] == [("v", "x")] * 2


def test_a_path_through_a_link_means_what_it_does_to_the_system(tmp_path):
    (tmp_path / "real" / "inner").mkdir(parents=True)
    (tmp_path / "link").symlink_to("real/inner")
    (tmp_path / "real" / "v").write_text("meant")
    (tmp_path / "v").write_text("other")
    assert list(bdiff.read_history([tmp_path / "link" / ".." / "v", tmp_path / "v"])) == ["meant", "other"]


def test_a_non_blocking_pipe_is_waited_for():
    out, into = os.pipe()
    os.set_blocking(out, False)
    threading.Timer(0.1, lambda: (os.write(into, "a\nb\n".encode("utf-16")), os.close(into))).start()
    with open(out, "rb") as pipe:
        assert list(bdiff.read_history(pipe)) == ["a", "b"]


def test_an_endless_version_is_refused():
    class Endless(io.RawIOBase):
        def read(self, size):
            return b"x" * size

    for source in (Endless(), [Endless(), io.BytesIO()]):
        with pytest.raises(bdiff.HistoryError, match="longer than"):
            bdiff.read_history(source, max_version_size=1 << 21)


def test_an_open_file_is_read_from_where_it_stands_and_left_open(tmp_path):
    (tmp_path / "h").write_text("header\na\nb\n")
    with open(tmp_path / "h", "rb") as file:
        file.readline()
        with bdiff.read_history(file) as history:
            assert list(history) == ["a", "b"]
        assert not file.closed
    with pytest.raises(ValueError, match="closed"):
        list(history)


@pytest.mark.parametrize("size", [1, 2, 100])
@pytest.mark.parametrize("data", [b"a\n\nb\n", b"a\r\n\r\nb", b"a\r\rb\r", "a\r\n\r\nb\r\n".encode("utf-16")])
def test_lines_of_scripts(monkeypatch, data, size):
    monkeypatch.setattr("bdiff.stream.io.encoding.SAMPLE_SIZE", 4)
    chunks = [data[at : at + size] for at in range(0, len(data), size)]
    assert list(read_lines(Input("scripts", chunks), 100, ExitStack())) == ["a", "", "b"]


@pytest.mark.parametrize(
    ("numbers", "newest_first", "order"),
    [
        (sorted(range(1, 13), key=str), False, range(1, 13)),
        ([10, 11, 1, 2], False, [1, 2, 10, 11]),  # as most locales sort them
        ([1, 10, 2], True, [10, 2, 1]),
        ([10, 9], False, [10, 9]),
        ([3, 1, 2], False, [3, 1, 2]),
        ([3, 2, 1], True, [1, 2, 3]),
    ],
)
def test_numbered_files_in_a_shells_order_go_by_their_numbers(tmp_path, monkeypatch, numbers, newest_first, order):
    monkeypatch.chdir(tmp_path)
    for name in (names := [f"v{number}.txt" for number in numbers]):
        (tmp_path / name).write_text(name)
    assert list(bdiff.read_history(names, newest_first=newest_first)) == [f"v{number}.txt" for number in order]
