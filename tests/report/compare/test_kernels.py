import itertools
import random
from array import array
from functools import cache
from unittest import mock

import numpy as np
import pytest
import regex
from hypothesis import given
from hypothesis import strategies as st

from bdiff.align.symbols import symbols_of
from bdiff.report.compare import tokens
from bdiff.report.compare.prose.candidates import same_shift_length, select_free_letters
from bdiff.report.compare.text_pair import TextPair
from bdiff.report.compare.words import LONGEST_DIGEST, LONGEST_WORD, Words
from bdiff.report.text import subsequence
from bdiff.report.text.characters import BLANK, CLUSTERS, IDEOGRAPH, LETTER, classes_for, unicode_classifier
from bdiff.report.text.exact_copies import CopyFinder
from bdiff.report.text.matches import Match, around, joined
from bdiff.report.text.patience import new_patience, pair_unique_in_order
from bdiff.report.text.subsequence import PART, PHRASE_BONUS, align_tokens, without_detours
from tests.report.edited import pairs

sentences = st.lists(st.integers(1, 4), min_size=1, max_size=9)


@given(sentences, sentences)
def test_words_align_for_the_greatest_gain(past, final):
    def bonus(j):
        return min(PHRASE_BONUS, 2 * final[j] - 1)

    @cache
    def best(i, j, in_phrase):
        if i == len(past) or j == len(final):
            return 0
        match = final[j] + bonus(j) * in_phrase + best(i + 1, j + 1, True) if past[i] == final[j] else 0
        return max(match, best(i + 1, j, False), best(i, j + 1, False))

    old, new, partners = np.int32(past), np.int32(final), np.empty(len(final), np.int32)
    rows, steps = np.empty(2 * len(past), np.int32), np.empty(len(past) * len(final), np.uint8)
    align_tokens(old, new, new, rows, steps, partners, 7)
    chosen = [(i - 7, j) for j, i in enumerate(partners.tolist()) if i >= 0]
    assert all(past[i] == final[j] for i, j in chosen)
    assert all(one[0] < other[0] for one, other in itertools.pairwise(chosen))
    assert sum(final[j] + bonus(j) * ((i - 1, j - 1) in chosen) for i, j in chosen) == best(0, 0, False)


def aligned_in_parts(past, final):
    partners, rows = np.empty(len(final), np.int32), np.empty(2 * len(past), np.int32)
    assert len(past) * len(final) > PART * PART
    align_tokens(
        np.int32(past), np.int32(final), np.ones(len(final), np.int32), rows, bytearray(PART * PART), partners, 0
    )
    chosen = [(i, j) for j, i in enumerate(partners.tolist()) if i >= 0]
    assert all(past[i] == final[j] for i, j in chosen)
    assert all(one[0] < other[0] for one, other in itertools.pairwise(chosen))
    return len(chosen)


@pytest.mark.parametrize("seed", range(12))
def test_a_large_gap_keeps_what_small_edits_left(seed):
    pick = random.Random(seed)
    past = pick.choices(range(pick.choice([20, 200])), k=pick.randrange(600, 2000))
    fewer = [token for token in past if pick.random() < 0.7]
    assert aligned_in_parts(past, fewer) == aligned_in_parts(fewer, past) == len(fewer)
    final = list(past)
    for _ in range(10):
        at = pick.randrange(len(final))
        final[at : at + pick.choice([0, 1, 9])] = [-1] * pick.choice([1, 30])
    assert aligned_in_parts(past, final) >= 0.97 * (len(final) - final.count(-1))
    aligned_in_parts(past, pick.sample(past, len(past) // 2))


@given(st.lists(st.tuples(st.integers(1, 4), st.integers(-9, 9)), max_size=5), st.integers(-9, 9))
def test_the_matches_that_stay_are_worth_their_jumps(matches, last_shift):
    def gain(chosen):
        levels = [0, *(matches[k][1] for k in chosen), last_shift]
        return sum(matches[k][0] for k in chosen) - sum(min(abs(a - b) / 2, 3) for a, b in itertools.pairwise(levels))

    subsets = (
        subset for size in range(len(matches) + 1) for subset in itertools.combinations(range(len(matches)), size)
    )
    chosen = without_detours([size for size, _ in matches], [shift for _, shift in matches], last_shift, 3)
    assert gain(chosen) == max(map(gain, subsets))


def test_the_table_has_the_class_that_unicode_gives():
    text = "".join(map(chr, [*range(3000), *range(0x2000, 0x2070), *range(0x4E00, 0x4E10), 0xDC80, 0x1F1E6]))
    classes = classes_for(symbols_of(text * 2))
    assert [classes[ord(character)] for character in text] == list(map(unicode_classifier(), text))


PIECES = [*"a_1 \n\r.!=<猫のé\u0301\u200d👩🇩🇪", "word", "x" * 39, " " * 70, "1.2", "3:", "-", "0aF9", "7" * 250]
PIECES += [*",$'\u2019", ",000", "12", "t"]


@given(st.lists(st.sampled_from(PIECES), max_size=20).map("".join))
def test_words_are_cut_as_plain_code_cuts_them(text):
    kinds = [unicode_classifier()(character) & ~CLUSTERS for character in text]
    clusters = [0, *(found.end() for found in regex.finditer(r"\X", text))]

    inside_numbers = {
        found.start()
        for found in regex.finditer(r"(?<=[0-9])[.:-](?=[0-9])|(?i)(?<=[0-9a-f]{4})-(?=[0-9a-f]{4})", text)
    }

    amounts = regex.finditer(r"(?<=[ $])[0-9]{1,3}(,[0-9]{3})+(?=,?([\0- ]|\Z)|[^0-9,])", text)
    inside_numbers |= {at for found in amounts for at in range(*found.span()) if text[at] == ","}
    shape = "".join("a" if kind == LETTER else character for kind, character in zip(kinds, text, strict=True))
    apostrophes = {found.start() for found in regex.finditer(r"(?<=a)(['\u2019])(?=aa?(?!a|\1))", shape)}

    def joins(at):
        return 0 < at < len(text) and (
            {at - 1, at} & (inside_numbers | apostrophes)
            or regex.match(r"\$[0-9]", text[at - 1 : at + 1])
            or kinds[at - 1] == kinds[at] == LETTER
            or (text[at] == "=" and text[at - 1] in "!<>+*/-")
        )

    cuts = {at for at in clusters if not joins(at)}
    for start, end in itertools.pairwise(sorted(cuts)):
        longest = LONGEST_DIGEST if regex.search("[0-9]", text[start:end]) else LONGEST_WORD
        cuts |= {at for at in clusters if start < at < end and end - start > longest}
    words = Words(text)
    assert np.flatnonzero(words.clusters).tolist() == clusters
    assert np.flatnonzero(words.cuts).tolist() == sorted(cuts)
    weights = [{BLANK: 0, IDEOGRAPH: 3}.get(kind, 1) for kind in kinds]
    assert list(words.weight_before) == [0, *itertools.accumulate(weights)]
    assert list(words.blanks) == [kind == BLANK for kind in kinds]


@given(st.lists(st.tuples(*[st.integers(0, 1)] * 4), min_size=4, max_size=30), st.integers(0, 3))
def test_the_kernels_on_masks_do_what_numpy_does(rows, shift):
    past, past_taken, final, final_taken = np.int32(rows).T.copy()
    end = len(rows) - shift
    selected, places = np.empty((2, len(rows)), np.int32)
    count = select_free_letters(past, np.uint8(final_taken), np.uint8(past_taken), selected, places)
    assert places[:count].tolist() == np.flatnonzero(past_taken + final_taken == 0).tolist()
    assert selected[:count].tolist() == past[past_taken + final_taken == 0].tolist()

    shifts = past[shift:] - final[:end]
    assert same_shift_length(past, final, shift, 0, end) == [
        *(shifts == shifts[0]),
        False,
    ].index(False)


def with_some_taken(texts, every):
    pair = TextPair(*map(Words, texts))
    for words, taken in (pair.past, pair.past_taken), (pair.final, pair.final_taken):
        for start, end in list(itertools.pairwise(np.flatnonzero(words.cuts).tolist()))[every::every]:
            taken[start:end] = b"\1" * (end - start)
    return pair


@given(pairs, st.integers(0, 3), st.integers(0, 3))
def test_agreeing_words_are_free_and_whole(texts, place, column):
    past, final = "ab c"[:place] + texts[0], "ab c"[:column] + texts[0][:40] + texts[1][40:]
    pair, shift, end = with_some_taken((past, final), 7), place - column, min(len(final), len(past) - place + column)
    cuts = [at for at in range(column, end + 1) if pair.cuts_at(at + shift, at)]
    words = [Match(start + shift, start, stop - start) for start, stop in itertools.pairwise(cuts)]
    agreeing = joined(
        [
            one
            for one in words
            if past.startswith(final[one.column : one.column_end], one[0]) and pair.is_free(around([one]))
        ]
    )
    assert pair.free_parts(whole := Match(place, column, end - column)) == agreeing
    for first, edge in ((first, edge) for first, edge in ((True, column), (False, end)) if edge in cuts):
        at_edge = [one.length for one in agreeing if (one.column if first else one.column_end) == edge]
        assert pair.shared_end(around([whole]), first) == sum(at_edge)


def listed(side):
    return [list(column[: side.count]) for column in (side.starts, side.ends, side.weights, side.keys)]


@given(pairs)
def test_words_are_listed_with_one_hash_each(texts):
    pair, text = with_some_taken(texts, 5), texts[0]
    tokens.list_words(pair.aligner.old, 0, len(text))
    starts, ends, weights, keys = listed(pair.aligner.old)
    every = itertools.pairwise(np.flatnonzero(pair.past.cuts).tolist())
    expected = [(start, end) for start, end in every if pair.past.weight(start, end) and not pair.past_taken[start]]
    assert list(zip(starts, ends, strict=True)) == expected
    assert weights == [pair.past.weight(*word) for word in expected]
    spelled = [text[start:end] for start, end in expected]
    assert len(set(spelled)) == len(set(keys)) == len(set(zip(spelled, keys, strict=True)))


@given(pairs, st.sampled_from([4, 1 << 20]))
def test_matches_hold_the_paired_words_and_no_others(texts, cells):
    pair, (past, final) = with_some_taken(texts, 9), texts
    with mock.patch.object(subsequence, "MAX_CELLS", cells):
        matches = tokens.shared_words(aligner := pair.aligner, pair.whole)
    assert all(
        one.source_end <= other.source_start and one.column_end <= other.column
        for one, other in itertools.pairwise(matches)
    )
    for match in matches:
        assert past[match.source_start : match.source_end] == final[match.column : match.column_end]
        assert pair.is_free(around([match]))
        assert pair.cuts_at(*match[:2]) is pair.cuts_at(match.source_end, match.column_end) is True
    source_starts, columns = listed(aligner.old)[0], listed(aligner.new)[0]
    held = [
        (place + column - at, column) for place, at, size in matches for column in columns if 0 <= column - at < size
    ]
    assert held == [(source_starts[i], column) for i, column in zip(aligner.partners, columns, strict=False) if i >= 0]


@pytest.mark.parametrize(
    ("past", "final", "kept"),
    [("ab cd (ef gh", "ij kl (mn op", ""), ("ab cd wick ef gh", "ij kl wick mn op", "wick"), ("ab(cd", "ef(gh", "(")],
)
def test_a_light_word_between_long_edits_is_chance(past, final, kept):
    pair = TextPair(Words(past), Words(final))
    matches = tokens.shared_words(pair.aligner, pair.whole, tokens.CHANCE_WEIGHT)
    assert "".join(final[match.column : match.column_end] for match in matches).strip() == kept


@given(pairs)
def test_found_copies_are_true_and_in_order(pair):
    past, final = pair
    copies = list(CopyFinder()(past, final))
    assert all(past[copy.source_start : copy.source_end] == final[copy.column : copy.column_end] for copy in copies)
    assert all(one.column_end <= other.column for one, other in itertools.pairwise(copies))
    if len(past) > 100:
        assert sum(copy.length for copy in CopyFinder()(past, past)) == len(past)


@given(st.permutations(range(8)))
def test_a_large_gap_is_cut_at_the_longest_rising_places(places):
    subsets = (subset for size in range(9) for subset in itertools.combinations(places, size))
    patience = new_patience(max([*places, len(places)]) + 1)
    pair_unique_in_order(patience, array("i", range(max(places, default=0) + 1)), array("i", places))
    rising = list(itertools.compress(places, patience.ranks))
    assert rising == sorted(rising)
    assert len(rising) == max(len(subset) for subset in subsets if list(subset) == sorted(subset))
