"""A time, a cell or a revision is read whole, or a message says that it is not."""

import json
import warnings
from datetime import UTC, datetime

import pytest

import bdiff as library
from bdiff.stream.records.times import readings_of
from bench.export import export_xml
from tests.cli.running import assert_refused, bdiff

AFTERNOON = datetime(2021, 3, 5, 14, 15, tzinfo=UTC)


@pytest.mark.parametrize(
    "text",
    [
        *[
            "5 Mar 2021 02:15 PM",
            "March 5, 2021 at 2:15\u202fp.m.",
            "5th March 2021, 2:15pm",
            "05-Mar-21 14:15",
            "5.3.2021 14:15",
        ],
        *["Fri Mar 05 2021 15:15:00 GMT+0100 (Central European Standard Time)", "Fri Mar 5 16:15:00 CEST 2021"],
        *["Fri, 05 Mar 2021 09:15:00 -0500 (EST)", "Fri Mar 5 15:15:00 2021 +0100", "14:15, 5 March 2021 (UTC)"],
        *["2021-03-05 15:15:00 +0100 CET", "2021-03-05 02:15 PM", "2021/03/05 09:15 EST", "2021-03-05 11:15 UTC-3"],
        *["Friday, March 5, 2021 2:15:00 PM", " 2021-03-05T15:15+01:00 ", "2021-03-05 14:15:00 UTC"],
    ],
)
def test_every_part_of_a_time_counts(text):
    assert {time.microseconds for time in readings_of(text)} == {AFTERNOON.timestamp() * 10**6}


def test_a_weekday_says_whether_the_day_is_first():
    assert [time is None for time in readings_of("Fri 03/05/2021 2:15 PM")] == [True, False]


@pytest.mark.parametrize(
    "text",
    [
        *[
            "5 Mar 2021 14:15 XYZ",
            "5 Mar 2021 14:15 IST",
            "5 Mar 2021 14:15 teatime",
            "Mon, 05 Mar 2021 14:15",
            "5 Mar 14:15",
        ],
        *["March 2021", "14:15", "5 Mar 2021 14:15 PM", "5 Mar 2021 10:00 14:15", "2021-03-05+01:00x", "05 03 2021"],
        *["5 Mar 2021 14:15 Europe/Paris", "5 Mar 2021 14:15 (morning)", "1 Jan 0001 00:00 +0100"],
    ],
)
def test_a_time_with_a_part_unread_is_no_time(text):
    assert readings_of(text) == (None, None)


def read(tmp_path, name, content, **keywords):
    """The texts, oldest first, and the warnings."""
    (tmp_path / name).write_text(content)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return list(library.read_history(tmp_path / name, **keywords)), " ".join(str(one.message) for one in caught)


def test_am_and_pm_give_the_order(tmp_path):
    assert read(tmp_path, "h.csv", "date,text\n5 Mar 2021 09:30 AM,a\n5 Mar 2021 02:15 PM,b\n") == (["a", "b"], "")
    with pytest.raises(library.HistoryError, match="'5 Mar 2021 09:30 XM' for its time"):
        read(tmp_path, "h.csv", "date,text\n5 Mar 2021 09:30 XM,a\n5 Mar 2021 02:15 XM,b\n")


def test_rows_in_the_order_of_their_dates_outweigh_ids_and_flags(tmp_path):
    table = "id,date,text\n1,2021-03-05,a\n2,2021-03-05,b\n3,2021-03-04,c\n"
    assert read(tmp_path, "h.csv", table, newest_first=True) == read(tmp_path, "h.csv", table) == (["c", "b", "a"], "")
    assert read(tmp_path, "h.csv", "date,text\n2020-01-01,a\n2021-01-01,b\n", newest_first=True) == (["a", "b"], "")


@pytest.mark.parametrize(
    ("cells", "texts", "is_in_doubt"),
    [
        (['"Hello" she said', "Bye"], None, False),
        (['"open', "still open"], None, False),
        (['"open', 'closed"'], None, True),
        (['"Hello"', "Bye"], None, True),
        (['"one"', '"two"'], ["one", "two"], False),
        (['"a ""b"""', "c"], ['a "b"', "c"], False),
        (['"a, b"', "c"], ["a, b", "c"], True),
        (['"a\n\tb"', "c"], ["a\n\tb", "c"], False),
    ],
)
@pytest.mark.parametrize("separator", "\t|")
def test_the_quotes_of_a_table_are_read_by_the_evidence(tmp_path, separator, cells, texts, is_in_doubt):
    table = f"id{separator}text\n" + "".join(f"{k}{separator}{cell}\n" for k, cell in enumerate(cells))
    assert read(tmp_path, "h.tsv", table, dialect="quoted" if texts else "plain") == (texts or cells, "")
    if is_in_doubt:
        assert_refused(bdiff(tmp_path / "h.tsv"), "--dialect quoted, and if they are text, --dialect plain")
    else:
        assert read(tmp_path, "h.tsv", table) == (texts or cells, "")


@pytest.mark.parametrize(("cell", "text"), [(r"a\tb", "a\tb"), (r"C:\\lamp", r"C:\lamp"), (r'"a"\nb', '"a"\nb')])
def test_postgresqls_escapes_get_a_way_out(tmp_path, cell, text):
    table = f"id\ttext\n1\t{cell}\n2\tend\n"
    assert_refused(bdiff(input=table), "--dialect escaped, and if not, --dialect plain")
    assert read(tmp_path, "h.tsv", table, dialect="escaped") == ([text, "end"], "")
    assert read(tmp_path, "h.tsv", table, dialect="plain") == ([cell, "end"], "")


def test_a_table_with_no_header_or_name_is_not_read_as_lines():
    assert_refused(bdiff(input="1|The lamp is lit.\n2|The lamp is lit now.\n"), "--from csv --field 2")


def test_a_row_of_usual_names_is_a_version(tmp_path):
    assert read(tmp_path, "h.csv", "author,text\nAda,one\nuser,content\nauthor,text\nBen,two\n")[0] == [
        "one",
        "content",
        "two",
    ]


@pytest.mark.parametrize("call", [["blame"], ["log"], []])
def test_several_files_of_strings_are_one_history(tmp_path, call):
    for name in "a1.jsonl", "a2.jsonl":
        (tmp_path / name).write_text(f'"one"\n"one {name}"\n')
    plain, flagged = (bdiff(*call, "a1.jsonl", "a2.jsonl", *flags, cwd=tmp_path) for flags in ([], ["--from=jsonl"]))
    assert (plain.returncode, plain.stdout, plain.stderr) == (0, flagged.stdout, "")


@pytest.mark.parametrize(
    ("name", "content"),
    [("h.jsonl", '"one"\n'), ("h.jsonl", '{"text": "one"}'), ("h.xml", "".join(export_xml(["one"])))],
)
def test_one_version_can_be_blamed(tmp_path, name, content):
    (tmp_path / name).write_text(content)
    span, row = (json.loads(bdiff(call, name, "--format=json", cwd=tmp_path).stdout) for call in ("blame", "log"))
    assert (span["start"], span["end"], span["version"], row["surviving"]) == (0, 3, 0, 3)
    assert_refused(bdiff(name, cwd=tmp_path), "only one version")


def reply(revisions, following=None):
    listed = [{"revid": id, "timestamp": f"2020-01-{id:02}T00:00:00Z", **fields} for id, fields in revisions.items()]
    continues = {"continue": {"rvcontinue": f"20200101000000|{following}"}} if following else {}
    return json.dumps(continues | {"query": {"pages": [{"title": "Lamp", "revisions": listed}]}}) + "\n"


def main_slot(**fields):
    return {"slots": {"main": fields}}


def test_a_hidden_text_does_not_hide_a_gap(tmp_path):
    first = reply({1: main_slot(content="a"), 2: main_slot(texthidden=True)}, following=3)
    assert_refused(bdiff(input=first + reply({5: main_slot(content="b")})), "has a gap")
    assert (
        "gap"
        not in read(tmp_path, "h.json", first + reply({3: main_slot(texthidden=True), 4: main_slot(content="b")}))[1]
    )


@pytest.mark.parametrize("lacking", [{"slotsmissing": True}, main_slot(missing=True), main_slot(nosuchsection="")])
def test_a_revision_with_no_slot_is_skipped(tmp_path, lacking):
    texts, warning = read(tmp_path, "h.json", reply({1: main_slot(content="a"), 2: lacking, 3: main_slot(content="b")}))
    assert (texts, "skipped 1 revision with missing text" in warning) == (["a", "b"], True)


@pytest.mark.parametrize("name", ["h.tsv", "h.txt"])
def test_the_advice_for_a_copy_with_no_header_works(tmp_path, name):
    texts = ["{{a|b|c|d|e}}, f, g, h\nlamp", "{{a|b|c|d|e}}, f, g, h\nlamps"]
    (tmp_path / name).write_text(
        "".join(f"{k}\t2021-03-0{k}\t" + text.replace("\n", "\\n") + "\n" for k, text in enumerate(texts, 1))
    )
    assert "--field 3 --dialect escaped" in bdiff(name, cwd=tmp_path).stderr
    assert list(library.read_history(tmp_path / name, field="3", dialect="escaped")) == texts
