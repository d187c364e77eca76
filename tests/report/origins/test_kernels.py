import re
from array import array
from itertools import groupby

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bdiff.align.symbols import symbols_of
from bdiff.report.origins.words import origin_arrays
from bdiff.report.origins.words.copied_text import LEAST_COPY, CopiedTextFinder
from bdiff.report.origins.words.deleted_text import DeletedText
from bdiff.report.origins.words.kept_text import KeptTextFinder
from bdiff.report.origins.words.shared_letters import LEAST_RUN, SharedLetters, letters_in
from bdiff.report.origins.words.unchanged_text import find_unchanged_text, new_unchanged_text
from bdiff.report.origins.words.word_pairs import unpair_all
from bdiff.report.text.line_diff import LineComparer
from bench.generated import Writer
from tests.report.edited import pairs

origins = st.lists(st.tuples(st.integers(0, 3), st.sampled_from([1, 2, 30, 300])), max_size=8).map(
    lambda spans: array("i", [origin for origin, length in spans for _ in range(length)])
)
ascii_texts = st.lists(st.sampled_from(["lamp", "Oil", "a_b", "1862", " ", ". ", "\n", "[[", ", "]), max_size=30).map(
    "".join
)


def listed(copies):
    return list(
        zip(*(field[: copies.count] for field in (copies.source_start, copies.column, copies.length)), strict=True)
    )


def plain_spans(origins):
    spans, start = [], 0
    for origin, group in groupby(origins):
        spans.append((start, start := start + len(list(group)), origin))
    return spans


def assert_equal_text_in_order(copies, old, new):
    done = 0
    for place, column, length in copies:
        assert column >= done
        assert old[place : place + length] == new[column : column + length] != ""
        done = column + length


@given(origins, st.integers(1, 40))
def test_spans_and_ranges(origins, least):
    spans = plain_spans(origins)
    assert list(origin_arrays.spans_of(origins)) == spans
    assert origin_arrays.unpacked(origin_arrays.packed(origins)) == origins
    wanted = [(start, end) for start, end, origin in spans if origin == 2 and end - start >= least]
    assert origin_arrays.list_ranges(origins, 2, least) == wanted
    origin_arrays.mark_origins(origins, marks := bytearray(4))
    assert list(marks) == [origin in origins for origin in range(4)]


@given(origins, st.integers(1, 7))
def test_a_cluster_gets_its_newest_origin(origins, size):
    expected = [max(origins[at - at % size :][:size]) for at in range(len(origins))]
    origin_arrays.unify_clusters(origins, bytes([*(at % size == 0 for at in range(len(origins))), True]))
    assert list(origins) == expected


@given(pairs)
def test_the_line_diff_pairs_equal_text_in_order(pair):
    old, new = pair
    find_unchanged_text(diff := new_unchanged_text(max(map(len, pair))), symbols_of(old), symbols_of(new))
    assert_equal_text_in_order(listed(diff.kept), old, new)
    assert_equal_text_in_order([(column, place, length) for place, column, length in listed(diff.kept)], new, old)
    assert_equal_text_in_order(listed(diff.unique), old, new)
    for place, column, length in listed(LineComparer()(symbols_of(old), symbols_of(new))):
        assert f"\n{old}"[place] == f"\n{new}"[column] == "\n"
        assert new[column + length - 1] == "\n" or (place + length, column + length) == (len(old), len(new))


@given(ascii_texts)
def test_words_are_runs_of_letters(text):
    (find := KeptTextFinder(20))(symbols_of(""), symbols_of(text))
    words = find.pairs.new
    found = [(words.starts[k], words.ends[k]) for k in range(1, words.count - 1)]
    assert found == [word.span() for word in re.finditer(r"\w+", text)]
    keys = {(text[start:end].lower(), words.keys[k]) for k, (start, end) in enumerate(found, 1)}
    assert len(keys) == len(dict(keys)) == len({key for _, key in keys})


@given(st.one_of(pairs, st.tuples(ascii_texts, ascii_texts)))
def test_what_is_kept_is_equal_and_passes_its_origins_on(pair):
    old, new = pair
    kept, _ = KeptTextFinder(20)(symbols_of(old), symbols_of(new))
    assert_equal_text_in_order(listed(kept), old, new)
    places, expected = array("i", range(len(old))), [3] * len(new)
    for place, column, length in listed(kept):
        expected[column : column + length] = places[place : place + length]
    origin_arrays.inherit(plain := origin_arrays.all_from(3, len(new)), places, kept)
    origin_arrays.inherit_older(older := origin_arrays.all_from(3, len(new)), places, kept)
    assert (list(plain), list(older)) == (expected, [min(origin, 3) for origin in expected])


@pytest.mark.slow
@given(st.integers(0, 200))
def test_deleted_text_is_found_where_it_stood(seed):
    rest, passage = f"{Writer(seed).prose(900)}.\n", f"{Writer(seed + 1000).prose(200)}.\n"
    find, deleted = KeptTextFinder(20), DeletedText(10_000)
    find(symbols_of(rest + passage), symbols_of(rest))
    deleted.add(find.pairs.old, array("i", range(len(rest + passage))))
    find(symbols_of(rest), symbols_of(passage + rest))
    unpair_all(find.pairs)
    (store,) = deleted.stores
    found = origin_arrays.all_from(0, len(passage + rest))
    origin_arrays.inherit(found, store.origins, deleted.restored(store, find.pairs.new))
    assert list(found[: len(passage) - 2]) == list(range(len(rest), len(rest + passage) - 2))


@given(st.integers(0, 200), st.integers(0, 900), st.integers(LEAST_COPY, 90))
def test_a_copy_is_found_wherever_it_starts(seed, place, length):
    old = Writer(seed).prose(1000)
    new = f"§§§§§{old[place : place + length]}§§"
    ((found, column, size),) = CopiedTextFinder()(symbols_of(old), new, [(0, 2), (3, len(new))])
    assert (column, old[found : found + size]) == (5, old[place : place + length])


def plain_shared_letters(text, other):
    """Those of the text that lie in a run which the other has too."""
    shared = set()
    for start in range(len(text)):
        end = start
        while end < len(text) and text[start : end + 1] in other:
            end += 1
        if letters_in(text[start:end]) >= LEAST_RUN:
            shared.update(at for at in range(start, end) if text[at].isalnum())
    return len(shared)


@given(ascii_texts, ascii_texts)
def test_no_more_letters_seem_shared_than_are(text, other):
    assert SharedLetters(text)(other) <= plain_shared_letters(text, other)


@pytest.mark.parametrize("seed", range(10))
def test_most_shared_letters_are_counted_and_none_twice(seed):
    writer = Writer(seed)
    parts = [writer.prose(size) for size in (30, 200, 50, 90)]
    count_shared, other = SharedLetters(text := "".join(parts)), f"{parts[3]}|{writer.prose(99)}|{parts[1] * 2}"
    assert 0.9 * plain_shared_letters(text, other) <= count_shared(other) <= plain_shared_letters(text, other)
    assert (count_shared(text), count_shared("")) == (letters_in(text), 0)
