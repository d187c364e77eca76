"""Tables, and results that draw themselves."""

import pandas
import pytest

from bdiff import HistoryError, Version, diff, read_history
from bdiff.report import blame, log, passages, view_of

TEXTS = ["A lamp.", "A red lamp.", "lol", "A red lamp."]
TIMES = pandas.date_range("2020-01-01", periods=4, tz="UTC")


@pytest.fixture
def frame():
    return pandas.DataFrame({"revid": [5, 6, 7, 8], "timestamp": TIMES, "user": [*"abc", None], "text": TEXTS})


@pytest.mark.parametrize(
    "form", [lambda frame: frame, lambda frame: frame.set_index("timestamp"), lambda frame: frame.to_dict("records")]
)
def test_a_table_is_read_as_records_are(frame, form):
    table = form(frame.iloc[[2, 0, 3, 1]])
    assert blame(table).spans == blame(TEXTS).spans
    assert [(row.id, row.time, row.author) for row in log(table)] == [
        *zip(range(5, 9), TIMES, [*"abc", None], strict=True)
    ]
    assert [life.author for life in passages(table)][-1] == "c"


def test_a_log_makes_a_frame(frame):
    rows = pandas.DataFrame(log(frame))
    assert rows["inserted"].tolist() == [7, 4, 3, 0]
    assert rows["time"].dt.day.tolist() == [1, 2, 3, 4]


def test_an_id_that_is_missing_leaves_the_others_whole_numbers(frame):
    frame["revid"] = [5, 6, None, 8]
    assert [repr(row.id) for row in log(frame)] == ["5", "6", "None", "8"]


def test_a_frame_with_no_column_of_text(frame):
    with pytest.raises(HistoryError, match=r'"draft" with --field. In Python .* read_history'):
        blame(frame := frame.rename(columns={"text": "draft"}))
    assert list(read_history(frame, field="draft")) == TEXTS


@pytest.mark.parametrize("missing", [None, float("nan"), pandas.NA])
def test_a_missing_text(missing):
    records = [{"text": "a"}, {"text": missing}, {"text": "b"}]
    for table in records, pandas.DataFrame(records):
        with pytest.raises(HistoryError, match="record 2 has null for its text"):
            blame(table)


def test_a_history_gives_any_version(frame):
    with read_history(frame) as history:
        assert [history[k] for k in (1, 2, 0, -1, -4, 2, 2)] == [TEXTS[k] for k in (1, 2, 0, -1, -4, 2, 2)]
        with pytest.raises(IndexError, match="0 to 3"):
            history[4]


def test_a_huge_picture_is_not_put_in_the_notebook(monkeypatch):
    monkeypatch.setattr("bdiff.report.functions._LARGEST_FRAME", 1000)
    assert view_of("a", "b")._repr_html_().endswith("is too large to draw in a notebook.</p>")


def test_every_repr_is_short():
    old, new = (" ".join(f"word{k * step}" for k in range(3000)) for step in (1, 2))
    history = read_history([{"text": old}, {"text": new}])
    results = history, Version(old), diff(old, new), view_of(old, new), blame(history), next(passages([old]))
    assert max(len(repr(result)) for result in results) < 300
