import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bdiff import Version
from bdiff.report import blame
from bdiff.report.origins import blame as blame_module
from bdiff.report.origins.words import tracker
from bench.authored import authored_history
from bench.blame import SETTINGS, by_bdiff, by_git, part_right
from bench.generated import Writer
from tests.report.compare.test_view import FOX, RAIN, TIDE
from tests.report.edited import pairs


def spans(*versions):
    return [(versions[-1][start:end], version) for start, end, version in blame(versions).spans]


@pytest.mark.parametrize("setting", SETTINGS.values(), ids=SETTINGS)
@pytest.mark.parametrize("seed", [100, 101])
def test_known_origins_are_found(setting, seed):
    pages = list(authored_history(seed, 150, *setting))
    assert part_right(by_bdiff([page.text for page in pages]), pages[-1].origins) >= 0.97


def test_the_peer_is_read_rightly():
    assert by_git(["a\n", "a\nbc\n", "d\na\nbc"]) == [2, 2, 0, 0, 2, 2]


@given(st.lists(pairs, min_size=1, max_size=3))
def test_spans_cover_the_final_version_in_order(history):
    versions = [text for pair in history for text in pair]
    result = blame(versions)
    assert [span.start for span in result.spans] + [len(versions[-1])] == [0] + [span.end for span in result.spans]
    for start, end, version in result.spans:
        assert start < end
        assert set(versions[-1][start:end]) <= {*versions[version], "\r", "\n"}


def test_text_keeps_its_origin_through_a_move_and_a_copy():
    fox, rain, tide = f"{FOX}\n", f"{RAIN}\n", f"{TIDE}\n"
    assert spans(fox, fox + rain, fox + rain + tide, tide + fox + rain) == [(tide, 2), (fox, 0), (rain, 1)]
    middle = Writer(1).prose(2000) + "\n"
    assert spans(tide, tide + middle, tide + middle + tide, middle + tide) == [(middle, 1), (tide, 0)]


@pytest.mark.parametrize("vandalism", [[""], ["lol"], ["", "lol", "lol the dog"], [FOX]])
def test_text_keeps_its_origin_through_a_blanking(vandalism):
    page, restorer = f"{FOX} {RAIN}", 2 + len(vandalism)
    assert spans(FOX, page, *vandalism, page) == [(FOX, 0), (f" {RAIN}", 1)]
    assert spans(FOX, page, *vandalism, f"{page} Sure.") == [(FOX, 0), (f" {RAIN}", 1), (" Sure.", restorer)]


def test_a_vandalised_word_comes_back_as_it_was():
    assert spans(FOX, FOX.replace("lazy", "silly"), f"{FOX}\n{TIDE}") == [(FOX, 0), (f"\n{TIDE}", 2)]


def test_common_words_belong_to_their_new_sentence():
    new = "The dog near the fox is over by the bank. "
    assert spans(f"{FOX} {RAIN}", f"{FOX} {new}{RAIN}") == [(f"{FOX} ", 0), (new, 1), (RAIN, 0)]
    assert spans(f"{TIDE}\n{FOX}\n", f"{TIDE}\n{RAIN}\n") == [(f"{TIDE}\n", 0), (f"{RAIN}\n", 1)]


def test_a_typo_fix_brings_only_its_letters():
    assert spans("a lihgthouse", "a lighthouse") == [("a li", 0), ("gh", 1), ("thouse", 0)]
    assert spans("cafe\u0300s", "cafe\u0301s") == [("caf", 0), ("e\u0301", 1), ("s", 0)]
    assert spans("a strong light", "a steady light") == [("a ", 0), ("steady", 1), (" light", 0)]


def test_line_ends_change_no_origin():
    assert spans("one\n", "one\ntwo\n", "one\r\ntwo\r\n") == [("one\r\n", 0), ("two\r\n", 1)]


def test_a_long_history_keeps_the_details_that_it_needs(monkeypatch):
    texts = [page.text for page in authored_history(1, 120, 4000, 4, 0.08)]
    expected = blame(texts).spans
    monkeypatch.setattr(blame_module, "_FEW_VERSIONS", 1)
    monkeypatch.setattr(tracker, "REVERT_CACHE_BYTES", 20_000)
    result = blame(Version(text, id=number) for number, text in enumerate(texts))
    assert (result.spans, result.count) == (expected, 120)
    assert result.versions == {span.version: Version("", id=span.version) for span in expected}


def test_edges():
    assert blame([b"caf\xe9", b"caf\xe9 au lait"]).spans == [(0, 4, 0), (4, 12, 1)]
    assert blame(["text", ""]).spans == []
    for versions, error in (([], ValueError), ("text", TypeError), (["a", b"a"], TypeError)):
        with pytest.raises(error):
            blame(versions)


def test_sorting_short_lines_takes_no_credit():
    lines = ["import sys\n", "import os\n", "Milk\n", "import collections\n"]
    history = ["".join(lines[:count]) for count in range(1, 5)]
    assert spans(*history, "".join(sorted(lines))) == [(line, lines.index(line)) for line in sorted(lines)]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("The dog is in the garden.", "The price is in the catalogue."),
        ("It has a population of about ten thousand people.", "It has a reputation for some of the best food."),
        ("He was born in London and died in Paris.", "She was educated in Rome and worked in Milan."),
    ],
)
def test_a_sentence_that_replaces_another_owns_its_common_words(old, new):
    assert spans(f"{FOX} {old} {TIDE}", f"{FOX} {new} {TIDE}") == [(f"{FOX} ", 0), (new, 1), (f" {TIDE}", 0)]


def test_a_short_sentence_that_grows_keeps_its_words():
    assert spans("Dogs bark.", "Dogs bark at every stranger.") == [
        ("Dogs bark", 0),
        (" at every stranger", 1),
        (".", 0),
    ]


def test_a_short_text_survives_a_blanking_and_an_edit():
    assert spans("Hi you.", "Hi you. Bye.", "", "Hi you. Bye. Again.") == [("Hi you.", 0), (" Bye.", 1), (" Again.", 3)]


def test_restored_text_ends_between_words():
    filler = Writer(1).prose(500)
    assert spans(f"{filler}\n{RAIN}", filler, f"{filler}\n{RAIN.replace('loudly', 'lovingly')}")[-1] == ("lovingly.", 2)


@pytest.mark.parametrize("tail", ["", " And more."])
def test_a_large_edit_that_was_undone_is_credited_when_it_returns(tail):
    old, added = Writer(1).prose(3000), Writer(2).prose(2000)
    edited = f"New. {old}\n{added}."
    expected = [("New. ", 1), (old, 0), (f"\n{added}.", 1), *[(tail, 3)] * bool(tail)]
    assert spans(old, edited, old, edited + tail) == expected


TOWER = "The tower was finished in 1862 by the county."
BOARD, WHITE = "The Northern Lighthouse Board built it.\n", "It is white.\n"
KEY = "Visitors must ask the Northern Lighthouse Board for a key to the gate.\n"


@pytest.mark.parametrize(
    ("versions", "newest"),
    [
        (["It stores Lamp Oil here.", "It stores lamp oil here."], ["l", "o"]),
        (["At dusk, the keeper lights the lamp.", "The keeper lights the lamp."], ["T"]),
        ([TOWER, TOWER.replace("1862", "1868")], ["1868"]),
        ([BOARD + WHITE, WHITE, WHITE + KEY], [KEY]),
    ],
)
def test_what_the_last_version_brings(versions, newest):
    assert [text for text, version in spans(*versions) if version == len(versions) - 1] == newest


RECORDS = [{"id": number, "name": f"lamp {number * 7}", "lit": number % 3 == 0} for number in range(100)]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (
            "It has a tower, a stone house for the keeper, a boat shed and a well.",
            "It has a boat shed, a tower, a stone house for the keeper and a well.",
        ),
        (json.dumps(RECORDS), json.dumps(RECORDS, indent=2)),
    ],
    ids=["reordered", "indented"],
)
def test_a_version_that_only_rearranges_gets_no_letter(old, new):
    assert not any(map(str.isalnum, "".join(text for text, version in spans(old, new) if version)))


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_lines_cut_the_spans(end):
    versions = [end.join(lines) for lines in (["one", "two"], ["one", "two", "three", "four"])]
    second, fourth = 3 + len(end), len(versions[1]) - 4
    assert blame(versions, lines=[(2, 3)]).spans == [(second, second + 3, 0), (second + 3, fourth, 1)]
    assert blame(versions, lines=[(4, None), (1, 1), (1, 1)]).spans == [(0, second, 0), (fourth, fourth + 4, 1)]
    assert blame(versions, lines=[(1, 9)]).spans == blame(versions).spans
    for lines in (5, 6), (0, 1), (3, 2):
        with pytest.raises(ValueError, match="line"):
            blame(versions, lines=[lines])


def test_an_earlier_version_is_blamed_as_if_it_were_the_last():
    texts = [page.text for page in authored_history(1, 30, 4000, 4, 0.08)]
    assert blame(iter(texts), at=19) == blame(texts, at=-11) == blame(texts[:20])
    for versions in texts, iter(texts):
        with pytest.raises(ValueError, match="the versions are 0 to 29"):
            blame(versions, at=30)
