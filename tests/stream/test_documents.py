import json
from pathlib import Path

import pytest

from bdiff import HistoryWarning
from bdiff.stream.detect.documents import is_document
from bench.generated import Writer
from tests.cli.running import ARTICLE

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("name", ["README.md", "LICENSE", "Makefile", "pyproject.toml", "stream/detect/histories.py"])
def test_a_document_is_read_as_lines_with_a_warning(name, read):
    data = (ROOT / name).read_bytes()[:600].rpartition(b"\n")[0]
    assert is_document((ROOT / name).read_bytes())
    with pytest.warns(HistoryWarning, match="add --git.*FILE FILE.*--from lines"):
        texts = read(data)
    assert texts == read(data, format="lines")


def test_code_with_a_long_comment_is_a_document():
    lines = filter(None, (ROOT / "LICENSE").read_text().splitlines())
    assert is_document("".join(f"  #\n  # {line}\n" for line in lines).encode())


def test_a_history_is_no_document_even_with_vandalism():
    texts = [json.loads(line).replace("\n", " ") for line in ARTICLE.read_text(encoding="utf-8").splitlines()]
    for history in texts, texts[6:11], list(Writer(1).history(50, 300)), ["too", "few"]:
        assert not is_document("\n".join(history).encode())
