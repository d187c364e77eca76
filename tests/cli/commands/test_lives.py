"""`log --passages`, `--sentence` and `--no-reverted`, and dates for `--at` and `--to`."""

import json

import pytest

from tests.cli.running import assert_refused, bdiff, objects_of, output_of
from tests.stream.repositories import commit, merge

START, END = "The tower stands on a rock. ", " Ships pass it by night and by day."
BUILT, REBUILT = "It was built in 1732 by the town.", "It was built of granite in 1832 by the town."
TEXTS = [
    START + END[1:],
    START + BUILT + END,
    START + "Nobody likes it, lol." + END,
    START + BUILT + END,
    START + REBUILT + END,
    START + END[1:] + " It has no keeper.",
]


@pytest.fixture
def page(tmp_path, monkeypatch):
    monkeypatch.setenv("TZ", "UTC")
    records = ({"text": text, "time": f"2020-0{k + 1}-15T12:00Z", "author": f"a{k}"} for k, text in enumerate(TEXTS))
    (path := tmp_path / "page.jsonl").write_text("".join(json.dumps(record) + "\n" for record in records))
    return path


def test_passages_as_json(page):
    (built,) = (found for found in objects_of("log", page, "--passages") if "was built" in found["text"])
    assert built.pop("text").strip() in BUILT
    assert built == {"version": 1, "time": "2020-02-15T12:00:00Z", "author": "a1", "in": [1, 3], "out": [2, 5]}
    assert {found["version"] for found in objects_of("log", page, "--passages", "--author", "a2")} == {2}
    assert objects_of("log", page, "--passages", "-n1") == objects_of("log", page, "--passages")[-1:]
    calm = objects_of("log", page, "--passages", "--no-reverted")
    assert {number for found in calm for number in found["in"] + found["out"]} == {0, 1, 4, 5}


def test_the_table_starts_with_what_was_most_fought_over(page):
    *_, head, first = output_of("log", page, "--passages", "-n1").decode().splitlines()
    assert head.split() == ["removed", "wholesale", "now", "version", "date", "author", "text"]
    assert first.split()[:6] == ["2", "0", "gone", "1", "2020-02-15", "a1"]


def test_a_passage_from_a_branch_has_its_own_author(repo):
    commit(repo, "first", {"a.txt": START + "\n"})
    repo.git("checkout", "-b", "topic")
    commit(repo, "second", {"a.txt": f"{START}\n{BUILT}\n"})
    repo.git("checkout", "-")
    merge(repo, "topic")
    found = objects_of("log", "a.txt", "--passages")
    assert [(one["author"], one["text"], one["in"]) for one in found][1:] == [("second", BUILT + "\n", [1])]
    (wording,) = objects_of("log", "a.txt", "--sentence", "1732")
    assert (wording["author"], wording["merged_in"]) == ("second", repo.git("rev-parse", "HEAD"))


@pytest.mark.parametrize("wanted", ["1732", "of  granite", "was built"])
def test_each_wording_of_a_sentence_that_is_gone(page, wanted):
    found = [(one["version"], one["text"]) for one in objects_of("log", page, "--sentence", wanted)]
    assert found == [(1, BUILT), (2, None), (3, BUILT), (4, REBUILT), (5, None)]
    assert [one["version"] for one in objects_of("log", page, "--sentence", wanted, "--no-reverted")] == [1, 4, 5]


@pytest.mark.parametrize(
    ("before", "sentence", "after"),
    [
        ("# Lamps\n", "It was made by\nJohn Smith, and needs\n`oil` in\n64 jars.", " It burns."),
        ("It burns. ", "Dr. Smith of the U.S. Navy saw oil, e.g. Colza, in St. Louis.", "\nIt smells."),
        ("== Oil ==\n* wicks\n", "* oil in jars", "\n* glass\n"),
        ("灯塔很高。", "它需要oil才\n能发光。", "船在远处。"),
    ],
)
def test_a_sentence_is_whole_however_it_is_wrapped_or_quoted(before, sentence, after):
    texts = [before + sentence + after, before + sentence.replace("\n", "\r\n> ") + after + "\n\nMore."]
    found = objects_of("log", "--sentence", "oil", input="".join(json.dumps(text) + "\n" for text in texts).encode())
    assert [one["text"] for one in found] == [sentence.replace("才\n", "才").replace("\n", " ")]


def test_a_sentence_that_loses_a_whole_line():
    given = b'"It burns oil\\nof the best kind\\nall night."\n"It burns oil\\nall night."\n'
    assert objects_of("log", "--sentence", "best", input=given)[-1]["text"] == "It burns oil all night."


def test_a_wording_is_drawn_with_its_edit(page):
    drawn = output_of("log", page, "--sentence", "1732", "--author", "a4").decode()
    assert "It was built {+of granite +}in [-1732-]{+1832+} by the town." in drawn
    assert "tower" not in drawn


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--sentence", "windmill"], "has the text 'windmill'"),
        (["--sentence", "o"], "is in 2 sentences of version 5"),
        (["--sentence", "rock. Ships"], "runs over several sentences"),
        (["--sentence", " "], "text"),
        (["--sentence", "rock", "--bytes"], "cannot go with --bytes"),
        (["--passages", "--reverse"], "cannot go with --reverse"),
        (["--passages", "-p"], "cannot go with -p"),
    ],
)
def test_refusals(page, words, cause):
    assert_refused(bdiff("log", page, *words), cause)


def test_twice_in_one_sentence_is_one_place(page):
    assert [one["text"] for one in objects_of("log", page, "--sentence", "by")] == [END[1:]]


def test_no_reverted_goes_with_every_log(page):
    assert [row["version"] for row in objects_of("log", page, "--no-reverted")] == [0, 1, 4, 5]
    assert [row["version"] for row in objects_of("log", page, "--no-reverted", "-S", "built")] == [1, 5]
    assert b"lol" in output_of("log", page, "-p")
    assert b"lol" not in output_of("log", page, "-p", "--no-reverted")


@pytest.mark.parametrize("path", ["a.txt", "."])
def test_no_reverted_in_git(repo, path):
    for k, text in enumerate(TEXTS):
        commit(repo, f"a{k}", {"a.txt": text})
    assert [row["author"] for row in objects_of("log", path, "-S", "built", "--no-reverted")] == ["a1", "a5"]


def test_a_date_means_the_last_version_by_then(page):
    assert objects_of("blame", page, "--at", "2020-05-20") == objects_of("blame", page, "--at", "4")
    by_dates = objects_of("show", page, "--at", "2020-02-15", "--to", "2020-05-01")
    assert by_dates == objects_of("show", page, "--at", "1", "--to", "3")
    assert_refused(bdiff("blame", page, "--at", "2019-12-31"), "before the first version, of 2020-01-15 12:00 UTC")
    assert_refused(bdiff("blame", "--at", "2020-01-01", input='"a"\n"b"\n'), "has no times")
