import io
import warnings

import pytest

import bdiff
from bdiff.stream.io import inputs, scratch
from bdiff.stream.records import json_scanner


@pytest.fixture(params=[1, 2, 7, 1 << 20], ids="buffer{}".format)
def buffer_size(request, monkeypatch):
    monkeypatch.setattr(inputs, "BUFFER_SIZE", request.param)
    monkeypatch.setattr(scratch, "HELD_BYTES", 20 * request.param)  # none, one, a few or all of the versions
    monkeypatch.setattr(json_scanner, "_PIECE_SIZE", min(10 * request.param, json_scanner._PIECE_SIZE))


@pytest.fixture(params=["file", "pipe"])
def source_of(request, tmp_path, buffer_size):
    """Bytes as a file and as a stream, at each size of buffer."""

    def source_of(data, name="history"):
        if request.param == "pipe":
            stream = io.BytesIO(data)
            stream.name = name
            return stream
        (tmp_path / name).write_bytes(data)
        return tmp_path / name

    return source_of


@pytest.fixture
def read(source_of):
    """The texts of a history. A warning that the test does not expect is an error."""

    def read(data, name="history", **options):
        with bdiff.read_history(source_of(data, name), **options) as history:
            texts = list(history)
            assert [*history.pasts, history.final] == texts
            assert len(history) == len(texts)
            return texts

    with warnings.catch_warnings():
        warnings.simplefilter("error", bdiff.HistoryWarning)
        yield read
