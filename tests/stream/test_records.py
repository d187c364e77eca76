import contextlib
import gzip
import io
import json
import random
import shlex
import sqlite3
import warnings
from datetime import UTC, datetime

import pytest

import bdiff
from bdiff import HistoryError, HistoryWarning, Version
from bdiff.pipeline.packing import from_history
from bdiff.stream.io import inputs, scratch
from bdiff.stream.records import json_scanner, table_rows
from bench.forms import FORMS, api_replies, api_reply, json_lines, records, table

VERSIONS = ['café "one", two;\n\tthree \\', "", 'café "one" 語 😀\r\n' * 20, "\0 café", "final"]
ROWS = list(records(VERSIONS))


def joined(parts):
    return "".join(parts).encode()


def lines(*values):
    return joined(json_lines(values))


def versions_of(data, name="history", **options):
    stream = io.BytesIO(data if isinstance(data, bytes) else data.encode())
    stream.name = name
    return list(bdiff.read_history(stream, **options).versions())


def texts_of(data, name="history", **options):
    return [version.text for version in versions_of(data, name, **options)]


@pytest.fixture(autouse=True)
def no_unexpected_warning():
    with warnings.catch_warnings(action="error", category=HistoryWarning):
        yield


@pytest.mark.parametrize("name", [name for name in FORMS if name != "export.xml"])
def test_each_form_by_its_name_its_flag_and_its_content(read, name):
    data = joined(FORMS[name](VERSIONS))
    assert read(data, name.upper()) == read(gzip.compress(data), format=name.partition(".")[2]) == VERSIONS
    assert read(data, name, as_bytes=True) == [text.encode() for text in VERSIONS]
    if not name.startswith("strings"):
        assert read(data.decode().encode("utf-16")) == VERSIONS


@pytest.mark.parametrize("name", [name for name in FORMS if not name.startswith("strings")])
def test_the_details_are_found_by_their_usual_names(name):
    first, _ = versions_of(joined(FORMS[name](["a", "b"])), name)
    assert first._replace(name=None) == Version("a", 1, datetime(2010, 1, 1, 1, tzinfo=UTC), "Editor1", "edit 1")


def random_history(generator):
    pieces = [
        "word ",
        "é",
        "語",
        "😀",
        "\n",
        "\r\n",
        '"',
        '""',
        "\\",
        '\\"',
        ",",
        ";",
        "\t",
        "]",
        "{",
        "\\u0000",
        "x" * 90,
    ]
    text, versions = generator.choices(pieces, k=generator.choice([2, 40])), []
    for _ in range(generator.randint(2, 7)):
        at = generator.randint(0, len(text))
        text[at : at + generator.randint(0, 3)] = generator.choices(pieces, k=generator.randint(0, 4))
        versions.append("".join(text) if generator.random() < 0.9 else "")
    return [*versions, "".join(text) + " \n"]


def small_buffers(generator, monkeypatch):
    monkeypatch.setattr(inputs, "BUFFER_SIZE", generator.choice([1, 3, 50, 1 << 20]))
    monkeypatch.setattr(scratch, "HELD_BYTES", generator.choice([100, 1 << 20]))
    monkeypatch.setattr(json_scanner, "_PIECE_SIZE", generator.choice([1, 30, 1 << 17]))


@pytest.mark.parametrize("seed", range(25))
def test_one_history_in_every_form_gives_the_same_scripts(seed, monkeypatch):
    from bdiff.align.problem import Problem
    from bdiff.pipeline.scheduler import solve_in_order

    generator = random.Random(seed)
    versions = random_history(generator)
    expected = "".join(script.format() + "\n" for script in bdiff.diff_history(versions[:-1], versions[-1], B=3))
    small_buffers(generator, monkeypatch)
    for name, write in FORMS.items():
        data = io.BytesIO("".join(write(versions)).encode(generator.choice(["utf-8", "utf-8-sig", "utf-16"])))
        with bdiff.read_history(data, format=name.partition(".")[2].replace("xml", "mediawiki")) as history:
            assert list(history) == versions, name
            problem = Problem(history.final, 3, 0, "default")
            solved = solve_in_order(problem, from_history(problem, history), 1, plain=True)
            assert b"".join(bytes(batch.lines) for batch in solved).decode() == expected, name


@pytest.mark.parametrize("name", FORMS)
def test_a_mutated_file_gives_a_result_or_one_line(name, monkeypatch):
    generator, outcomes = random.Random(name), set()
    junk = [
        b"",
        b'"',
        b"\\",
        b"[",
        b"}",
        b",",
        b"\n",
        b"\r",
        b"\xff",
        b"\0",
        b"null",
        b"1e999",
        b"-",
        b"\\ud800",
        b"9" * 30,
    ]
    for _ in range(120):
        small_buffers(generator, monkeypatch)
        monkeypatch.setattr(inputs, "BUFFER_SIZE", generator.choice([50, 1 << 20]))
        data = bytearray(joined(FORMS[name](random_history(generator)[-3:])))
        for _ in range(generator.randint(1, 3)):
            at = generator.randrange(len(data) + 1)
            data[at : at + generator.choice([0, 1, 1, 9, 9999])] = generator.choice(junk)
        with warnings.catch_warnings(action="ignore"):
            try:
                outcomes.add(len(texts_of(bytes(data), generator.choice([name, name, "pipe"]))) > 1)
            except HistoryError as error:
                outcomes.add(str(error).count("\n"))
                assert "\n" not in str(error)  # noqa: PT017
    assert outcomes == {0, True}


@pytest.mark.parametrize("format_version", [1, 2])
def test_replies_of_the_api(read, source_of, format_version):
    replies = list(api_replies(VERSIONS, format_version, size=2))
    assert read(joined(replies)) == read(f"[{','.join(replies)}]".encode()) == VERSIONS
    for order, options in ((2, 0, 1), {"format": "json"}), ((0, 1, 1, 2), {"page": "Page"}):
        assert list(bdiff.read_history([source_of(replies[k].encode(), f"r{k}") for k in order], **options)) == VERSIONS
    with pytest.warns(HistoryWarning, match='says "continue", so the history is cut'):
        assert read(joined(replies[:2])) == VERSIONS[1:]
    with pytest.raises(HistoryError, match=r"continues at revision 3, which no reply has.*--allow-gaps"):
        read(joined(replies[::2]))
    assert len(read(joined(replies[::2]), allow_gaps=True)) == 3
    files = [source_of(reply.encode(), name) for name, reply in zip("abc", replies, strict=True)]
    assert list(bdiff.read_history(files)) == VERSIONS


def reply_of(*revisions):
    return json.dumps({"query": {"pages": [{"revisions": revisions, "ns": 0, "title": "P"}]}})


def test_replies_with_less_in_them():
    assert texts_of(reply_of({"revid": 2, "slots": {"main": {"*": "b"}}}, {"revid": 1, "*": "a"})) == ["a", "b"]
    hidden = {"revid": 3, "slots": {"main": {"texthidden": ""}}}
    with pytest.warns(HistoryWarning, match="skipped 1 revision with deleted text"):
        assert texts_of(reply_of(hidden, {"revid": 2, "*": "b"}, {"revid": 1, "*": "a"})) == ["a", "b"]
    with pytest.raises(HistoryError, match=r"no times and no ids.*--newest-first.*--field order="):
        texts_of(bare := reply_of({"content": "b"}, {"content": "a"}))
    assert texts_of(bare, newest_first=True) == texts_of(bare, field="order=")[::-1] == ["a", "b"]
    assert versions_of(json.dumps(api_reply(ROWS, 2), sort_keys=True), field="slots.main.content")[0].name == "Page"


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize(
    "above", ["", "\ufeff", "\r\n\r\n", "Text\r\n", "Exported, today\r\n{0}{0}{0}{0}\r\n", "sep={0}\r\n"]
)
def test_tables_as_people_save_them(separator, above):
    data = (
        above.format(separator)
        + "".join(table(VERSIONS, separator)).replace("text", " Text ", 1)
        + separator * 4
        + "\n  \n"
    )
    assert texts_of(data, "h.csv") == texts_of(data) == VERSIONS


def test_a_cell_of_5_mb_and_tables_that_are_joined():
    versions = ['a "long" cell,\n' * 350_000, "b"]
    assert texts_of(joined(table(versions))) == versions
    assert texts_of("id,text\n1,a\nText,ID\nb,2\nid,body\n3,c\n") == ["a", "b", "c"]
    assert texts_of("\ufeffid,text\n1,a\n\ufeffid,text\n2,text\n") == ["a", "text"]


@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_line_ends_that_were_converted_within_cells_too(read, end):
    data = 'id,text\n1,"a\nb"\n2,"a\nc\n"\n'.replace("\n", end).encode()
    assert read(data) == ["a\nb", "a\nc\n"]
    assert read(data, as_bytes=True)[0] == f"a{end}b".encode()


def test_tables_of_one_column_or_with_no_header(read):
    assert read(b'body\n"a,b"\n\nc\n""\n\n\n') == ["a,b", "", "c", ""]
    assert read(b'"a\nb"\nc\n', "h.csv") == ["a\nb", "c"]
    assert read(b'1,x,"a\nb"\n2,y,c\n', field="3") == ["a\nb", "c"]
    assert read(b"ts,text,text\n2,x,b\n1,y,a\n", field="3") == read(b"ts,x\n2,b\n1,a", field="2") == ["a", "b"]
    assert read(b",0\n0,a\n1,b\n", field="0") == ["a", "b"]


@pytest.mark.parametrize(
    "versions",
    [
        ["the head, body, and tail", "the head, body, and tails"],
        ["a,b,c", "a,b,d", "a,text,d", "a,e,d"],
        ["text", "texts", "texts too"],
        ["title,text", "title, text and more, too"],
        ['{{Infobox "text": 1}}', '{{Infobox "text": 2}}'],
    ],
)
def test_lines_that_merely_hold_commas_stay_lines(versions):
    assert texts_of("\n".join(versions)) == versions


@pytest.mark.parametrize(
    "times",
    [
        ["2010-01-02T00:00:00+02:00", "2010-01-01 23:00:00 UTC", "2010-01-01 23:00:00.5+00"],
        [1262304000, 1262304000001, "1262304000.5"],
        ["20091231235959", "20100101", "Sat, 02 Jan 2010 00:00:00 GMT"],
        ["31.12.2009 23:59", "1.1.2010", "2010/01/02 7:00"],
        ["12/1/09 1:00 PM", "12/2/09 12:30 AM", "12/31/09"],
        ["01/12/2009", "31/12/2009", "01/01/2010"],
        ["1 December 2009", "Dec 2, 2009", "07:00, 1 January 2010"],
    ],
)
def test_records_go_in_time_order(times):
    for order in (0, 1, 2), (2, 1, 0), (1, 2, 0):
        found = versions_of(lines(*({"Created At": times[k], "text": "abc"[k]} for k in order)))
        assert [version.text for version in found] == ["a", "b", "c"]
        assert {version.time.year for version in found} <= {2009, 2010}


def test_times_under_other_names():
    assert texts_of(lines(*({"createdAt": {"$date": f"201{k}-01-01"}, "text": "ab"[k]} for k in (1, 0)))) == ["a", "b"]
    assert texts_of("LastEditDate,Text\n2011-01-01,b\n2010-01-01,a\n") == ["a", "b"]


def test_ties_go_by_id_or_else_the_way_that_the_times_run():
    assert texts_of("id,date,text\n8,2010-01-01,b\n7,2010-01-01,a\n9,2011-01-01,c\n") == ["a", "b", "c"]
    assert texts_of("id,date,text\n9,2010-01-01,a\n8,2010-01-01,b\n7,2011-01-01,c\n") == ["a", "b", "c"]
    assert texts_of("date,text\n2011-01-01,c\n2010-01-01,b\n2010-01-01,a\n") == ["a", "b", "c"]
    assert texts_of("date,time,text\n2010-01-01,9:00,a\n2010-01-01,11:00,c\n2010-01-01,10:00,b\n") == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("data", "name"), [("b\né\na", "h"), ('"b"\n"é"\n"a"', "h.jsonl"), ("id,text\n3,b\n2,é\n1,a", "h")]
)
def test_newest_first(read, data, name):
    assert read(data.encode(), name, newest_first=True) == ["a", "é", "b"]


@pytest.mark.parametrize(
    ("data", "texts"),
    [
        ("id,text\n1,a\n2,b\nTotal,", "ab"),
        ("id,text\n1,a\nTotal,\n3,b", ["a", "", "b"]),
        ('{"text": "c", "history": [{"text": "a"}, {"text": "b"}]}', "abc"),
        ('{"text": "b", "history": [{"text": "a"}, {"text": "b"}]}', "ab"),
        ('["a", "b"]', "ab"),
        ('"text"\n"a"\n"b"\n', "ab"),
        ("date,text\n01/02/2010,a\n02/01/2010,b", "ab"),
        ("date,text\n03/01/2010,b\n02/01/2010,a", "ab"),
        ("id,date,text\n583,2010-01-02,b\n120,2010-01-03,c\n999,2010-01-01,a", "abc"),
        ("id,step,text\n583,1,a\n120,2,b", "ab"),
        (",step,text\n2,0,a\n0,1,b\n1,2,c", "abc"),
        ("size,text\n30,a\n10,b\n20,c", "abc"),
        ("user_id,text\n1,a\n2,b\n1,c", "abc"),
        ("id\ttext\n1\t\\newline \\section\n2\tc", ["\\newline \\section", "c"]),
        (lines(*({"text": letter * 20} for letter in "abcdefg")), [letter * 20 for letter in "abcdefg"]),
    ],
)
def test_the_one_reading_that_makes_sense_is_taken(data, texts):
    assert texts_of(data) == list(texts)


@pytest.mark.parametrize(
    ("data", "readings"),
    [
        ("id,text\n2,b\n1,a", {"--newest-first": "ab", "--field order=id": "ab", "--field order=": "ba"}),
        ("step,text\n2,c\n0,a\n1,b", {"--field order=step": "abc", "--field order=": "cab"}),
        ("Epoch,text\n1.5,c\n-1,a\n1,b", {"--field order=Epoch": "abc", "--field order=": "cab"}),
        ("lap,text\n2,c\n0,a\n1,b", {"--field order=lap": "abc", "--field order=": "cab"}),
        (
            "id,date,text\n1,2010-01-02,a\n2,2010-01-01,b\n3,2010-01-03,c",
            {"--field order=id": "abc", "--field order=date": "bac"},
        ),
        ("time,text\nlater,b\nsooner,a", {"--field order=": "ba"}),
        ("date,text\n02/03/2021,b\n01/01/2021,a\n03/02/2021,c", {"--field order=": "bac"}),
        ("essay_id,text\n1,a\n2,b\n1,c", {"--page '*'": "abc", "--field page=essay_id": None}),
        ("id,version,text\n1,1,a\n2,1,b\n1,2,c", {"--page '*'": None, "--field page=id": None}),
        ("id\ttext\n1\ta\\nb\n2\tc", {"--dialect escaped": ["a\nb", "c"], "--dialect plain": ["a\\nb", "c"]}),
        ("text\nfirst\nsecond", {"--from csv": ["first", "second"], "--from lines": ["text", "first", "second"]}),
        ('{"a": "x"}\n{"a": "y"}', {"--field": None, "--from lines": ['{"a": "x"}', '{"a": "y"}']}),
    ],
)
def test_two_readings_get_one_line_with_the_flag_for_each(data, readings):
    with pytest.raises(HistoryError) as refusal:
        texts_of(data)
    for flag, texts in readings.items():
        assert flag in str(refusal.value)
        name, *value = shlex.split(flag.replace("--from", "--format"))
        assert texts is None or texts_of(data, **{name[2:].replace("-", "_"): value[0] if value else True}) == list(
            texts
        )


def test_dates_are_read_the_way_that_agrees_with_their_rows():
    versions = versions_of("date,text\n01/01/2021,a\n02/03/2021,b\n03/02/2021,c\n")
    assert [(version.text, version.time.month) for version in versions] == [("a", 1), ("b", 2), ("c", 3)]
    assert [version.time for version in versions_of("date,text\n01/02/2021,a\n01/03/2021,b\n")] == [None, None]


def test_any_field_can_be_given_a_role():
    data = "k,n,when,who,why,what,title\nx,2,2010-01-02,Ben,more,ab,T2\ny,1,,,,q,Q\nx,1,2010-01-01,Ada,first,a,T1\n"
    roles = {"page": "k", "id": "n", "time": "when", "author": "who", "comment": "why", "text": "what"}
    first, second = versions_of(data, field=roles, page="x")
    assert (first, second.text) == (Version("a", 1, datetime(2010, 1, 1, tzinfo=UTC), "Ada", "first", "T1"), "ab")
    assert texts_of("b,2\na,1\n", field={"text": "1", "order": "2"}) == ["a", "b"]
    assert texts_of("a=b,c\nx,1\ny,2\n", field="a=b") == ["x", "y"]


def test_a_prompt_is_a_document():
    data = "prompt_id,text\np1,a\np2,x\np1,b\np2,y\n"
    with pytest.raises(HistoryError, match=r"several pages.*choose one with --page"):
        texts_of(data)
    assert (
        texts_of(data, page="p2") == texts_of(data.replace("prompt_id", "k"), page="p2", field="page=k") == ["x", "y"]
    )


@pytest.mark.parametrize("data", [b'{"text": "caf\xe9"}\n{"text": "a"}', b"id,text\n1,caf\xe9\n2,a"])
def test_a_byte_that_is_not_utf8_gets_a_warning(data):
    with pytest.warns(HistoryWarning, match=r"(line 1|row 2): 0xe9 .*--encoding"):
        assert texts_of(data) == ["caf\udce9", "a"]


@pytest.mark.parametrize("name", FORMS)
@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf16_with_no_mark_is_refused_with_its_flag(name, encoding):
    data = "".join(FORMS[name](["one", "two"])).encode(encoding)
    for given_name, options in (
        (name, {}),
        ("h", {}),
        ("h", {"format": name.partition(".")[2].replace("xml", "mediawiki")}),
    ):
        with pytest.raises(HistoryError, match="--encoding"):
            texts_of(data, given_name, **options)
    assert texts_of(data, name, encoding=encoding) == ["one", "two"]


def test_a_table_of_several_documents():
    data = "title,text\nA b,a1\nC,c1\nA b,a2\nC,c2\n"
    assert (texts_of(data, page="A_b"), texts_of(data, page="*")) == (["a1", "a2"], ["a1", "c1", "a2", "c2"])
    with pytest.raises(HistoryError, match=r'several pages \("A b", "C"\); choose one with --page'):
        texts_of(data)
    renamed = "post_id,title,text\n7,Draft,a1\n8,Other,c1\n7,Final,a2\n"
    assert texts_of(renamed, page="7") == texts_of(renamed.replace("8,Other,c1\n", "")) == ["a1", "a2"]


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        ('{"a": "x", "b": {"c": 1}}', {"format": "json"}, 'line 1 has no field .* one of "a", "b.c" with --field'),
        ('{"text": "x", "Body": "y"}', {}, 'several fields that may be its text; name one of "text", "Body"'),
        ('{"query": "x"}\n{"query": "y"}', {"format": "json"}, 'one of "query" with --field'),
        ('{"a":' * 9999, {"format": "json"}, "nesting is deeper"),
        ("a,b\nx,y\nz,w", {"format": "csv"}, 'one of "a", "b" with --field'),
        ("text;content\nx;y", {}, 'one of "text", "content" with --field'),
        ("id,text\n1,a", {"field": "nope"}, 'no field named "nope"; name one of "id", "text"'),
        ('1,"a\nb"\n2,c', {"format": "csv"}, "no header row.*--field 2"),
        ('"a"\n"b"', {"format": "jsonl", "field": "x"}, "--field names .* is read as jsonl"),
        ('["a"]\n["a", "b"]', {}, "is JSON with no usual name.*--from json.*--from lines"),
        ("id,text\n1,a\n2,b", {"field": "author=who"}, 'no field named "who"; name one of "id", "text"'),
        ("id,text\n1,a\n2,b", {"field": {"colour": "id"}}, "the role must be one of"),
        ("id,text\n1,a\rb\n2,b", {}, "line 2: a cell has a CR"),
        ("", {"format": "csv"}, "no versions"),
        ("[]", {"format": "json"}, "no versions"),
        ('{"text": "a"}\n{"user": "x"}', {}, "line 2 has no field"),
        ('{"text": "a"}\n{"body": "b"}', {}, 'line 2 has its text in "body"'),
        ('{"text": "a"}\n{"text": null}', {}, "line 2 has null for its text"),
        ('{"text": "a"}\n{"text": ["b"]}', {}, "line 2 has a list for its text"),
        ('[{"text": "a"}, {"text": 5}]', {}, "record 2 has a number for its text"),
        ('{"text": ["a", "b"], "id": [1]}', {}, 'record 2 has no "id"'),
        ('{"text": "a"}\n{"text": "b"\n{"text": "c"}\n', {}, "line 3: broken JSON: Expecting ',' delimiter at byte 28"),
        ('{"text": "a"}\n{"text": "b}\n{"text": "c"}\n', {}, "line 2: broken JSON: a string is not closed"),
        ('[{"text": "' + "a" * 300 + '"} {}]', {}, "line 1: broken JSON: Expecting ',' delimiter at byte 315"),
        ('[{"text": "a"},\n{"text": "b"}', {}, "line 2: .* truncated"),
        ('{"text": "a"}\n{"text": "b', {}, "line 2: .* truncated"),
        ('{"text": "a"}\n{"text": "' + "b" * 300 + '\\x"}', {}, "line 2 is broken JSON: Invalid .escape"),
        ('{"text": ' + "[" * 9999, {}, "nesting is deeper than the limit of 64"),
        ('{"text": "a", "x": ' + "9" * 9999 + "}", {}, "too many digits"),
        ('{"text": "abcdefgh"}', {"max_version_size": 5}, "line 1: a text is longer than 5 bytes"),
        ('{"error": {"code": "x", "info": "Bad title."}}', {"format": "json"}, "error from the API: Bad title"),
        (reply_of({"revid": 1}), {}, "rvprop=content"),
        ('id,text\n1,"a\nb"\n2,c,d\n', {}, r"row 3 \(line 4\) has 3 cells, but the header has 2"),
        ("id,text\n1\n", {}, "row 2 has 1 cell,"),
        ('id,text\n1,a\n2,"b\n3,c\n', {}, "line 3: a quote is never closed"),
        ('id,text\n1,"a" b\n2,c\n', {}, "line 2: a quoted cell goes on"),
        ("date,text\n2010-01-01,a\n,b\n", {}, "row 3 has no time"),
        ("date,text\nsoon,a\n2010-01-01,b\n", {}, "row 2 has 'soon' for its time"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_input_names_the_cause_and_the_place(data, options, cause):
    with pytest.raises(HistoryError, match=cause):
        texts_of(data, **options)


@pytest.mark.parametrize(
    ("start", "filling"),
    [('{"text": "', "a"), ('{"text": "a", "b": 1', " "), ('id,text\n1,"', "a\n"), ("id,text\n", ",")],
)
def test_an_endless_record_is_refused_after_little_of_it(start, filling, monkeypatch):
    class Endless(io.RawIOBase):
        count = 0

        def read(self, size):
            self.count += 1
            return (start * (self.count == 1) + filling * 100_000).encode()

    for module in json_scanner, table_rows:
        monkeypatch.setattr(module, "MAX_RECORD_SIZE", 1 << 20)
    with pytest.raises(HistoryError, match=r"longer than|more cells than"):
        bdiff.read_history(source := Endless(), max_version_size=1 << 20)
    assert source.count < 50


@pytest.mark.slow
def test_what_pandas_and_duckdb_write_by_default(tmp_path):
    pandas, duckdb = pytest.importorskip("pandas"), pytest.importorskip("duckdb")
    frame = pandas.DataFrame(records(versions := [text.replace("\0", "") for text in VERSIONS])).iloc[[3, 0, 4, 2, 1]]
    frame["timestamp"] = pandas.to_datetime(frame["timestamp"])
    frame.to_csv(tmp_path / "pandas.csv")
    with warnings.catch_warnings(action="ignore"):
        for orient in "columns", "records", "index", "split", "table":
            frame.to_json(tmp_path / f"{orient}.json", orient=orient)
    for name in "duck.csv", "duck.tsv", "duck.json":
        duckdb.connect().register("frame", frame.astype({"text": object})).sql(f"COPY frame TO '{tmp_path / name}'")
    for path in tmp_path.iterdir():
        assert list(bdiff.read_history(path)) == versions, path.name


def test_other_formats_are_named(tmp_path, source_of):
    import zipfile

    def zipped(*members):
        with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
            for name, content in members:
                archive.writestr(name, content)
        return data.getvalue()

    with contextlib.closing(sqlite3.connect(tmp_path / "db")) as database:
        database.execute("CREATE TABLE revisions (text)")
    files = {
        r"Word document \(.docx\).*pandoc": zipped(("[Content_Types].xml", "<Types/>"), ("word/document.xml", "<w/>")),
        r"\(.odt\).*pandoc": zipped(("mimetype", "application/vnd.oasis.opendocument.text")),
        r"\(.xlsx\).*save it as CSV": zipped(("xl/workbook.xml", "<w/>")),
        "a PDF.*pdftotext": (pdf := b"%PDF-1.7\n1 0 obj\n<<>>\nendobj\n"),
        "Parquet.*duckdb": b"PAR1\x15\x04\n\n\0\0PAR1",
        "SQLite.*sqlite3 -json": (tmp_path / "db").read_bytes(),
    }
    for cause, data in files.items():
        with pytest.raises(HistoryError, match=cause):
            bdiff.read_history(source_of(data))
    with pytest.raises(HistoryError, match=r"is a PDF.*--bytes"):
        bdiff.read_history([source_of(pdf, "a"), source_of(pdf, "b")])
