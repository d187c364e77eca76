"""The kernels that describe and pair lines, against plain versions."""

import itertools
import re
from array import array
from collections import Counter
from functools import cache

from hypothesis import given
from hypothesis import strategies as st

from bdiff.report.compare.code.paired_lines import pair_alike_lines, paired_lines
from bdiff.report.compare.line_table import LineTable
from bdiff.report.compare.text_pair import TextPair
from bdiff.report.compare.words import Words
from bdiff.report.text.exact_copies import matches_in
from bdiff.report.text.matches import Extent

TOKENS = ["lamp", "Lamp", "wick", "of", "x", "sha256", "a_name_of_twenty_one_", "(", ")", ",", ";"]
line = st.lists(st.sampled_from(TOKENS), max_size=14).map(" ".join)
lines = st.lists(line, min_size=1, max_size=5)


def table_of(old, new):
    table = LineTable(TextPair(*(Words("".join(f"{text}\n" for text in side)) for side in (old, new))))
    table.line_diff(Extent(0, len(old), 0, len(new)))
    return table


def key(text):
    return re.sub("(?<=.)[,;]$", "", text.replace(" ", ""))


def letters(text):
    return len(text.replace(" ", "")) if re.search(r"\w", text) else 0


def worth(tokens):
    return sum(1 if len(one) == 1 else 2 * min(len(one), 4 if re.search(r"\d", one) else 16) for one in tokens)


def likeness(old, new):
    old, new = old.lower().split(), new.lower().split()
    both = list((Counter(old) & Counter(new)).elements())
    shared, alike = worth(both), 0
    shortest = min(len(old), len(new))
    in_place = sum(old[k] == new[k] or old[k - shortest] == new[k - shortest] for k in range(shortest))
    if shared > len(both) or (len(both) >= 12 and 3 * in_place >= 2 * len(both)):
        holding = 60 * shared // min(worth(old), worth(new)) if shared >= 12 else 0
        alike = max(200 * shared // (worth(old) + worth(new)), holding)
    return max(alike, 50) if len(old) == len(new) == len(both) + 1 >= 3 else alike


@given(lines)
def test_a_line_is_known_without_its_blanks_and_its_separator(texts):
    side = table_of(texts, [f"\t{text}" for text in texts]).new
    assert list(side.letters) == list(map(letters, texts))
    assert len({*side.keys}) == len({*map(key, texts)}) == len({*zip(side.keys, map(key, texts), strict=True)})


signs = st.lists(st.sampled_from("(x)"), min_size=12, max_size=20).map(" ".join)


@given(line | signs, line | signs)
def test_likeness_counts_the_tokens_that_both_lines_have(old, new):
    assert table_of([old], [new]).likeness(0, 0) == likeness(old, new)


@given(lines, lines)
def test_lines_are_paired_for_the_greatest_gain(old, new):
    table = table_of(old, new)

    def gain(i, j):
        if key(old[i]) == key(new[j]):
            return 130 if letters(new[j]) else 20 + 4 * (table.new.partners[j] == i) + 8 * (old[i] == new[j])
        alike = likeness(old[i], new[j]) if letters(old[i] + new[j]) else 0
        return alike if alike >= (40 if i == j and len(old) == len(new) else 50) else 0

    @cache
    def best(i, j):
        is_done = i == len(old) or j == len(new)
        return 0 if is_done else max(gain(i, j) + best(i + 1, j + 1), best(i + 1, j), best(i, j + 1))

    pair_alike_lines(table.aligner, array("i", range(len(old))), array("i", range(len(new))))
    gains = [gain(i + k, j + k) for i, j, length in matches_in(table.aligner.words.kept) for k in range(length)]
    assert (all(gains), sum(gains)) == (True, best(0, 0))


breaks = st.sets(st.integers(1, 11), max_size=4)


@given(breaks, breaks)
def test_lines_with_other_breaks_are_paired_between_the_breaks_that_stay(old_breaks, new_breaks):
    words = [f"word_{letter}" for letter in "abcdefghijkl"]
    old, new = ([0, *sorted(own), len(words)] for own in (old_breaks, new_breaks))
    texts = [[" ".join(words[start:end]) for start, end in itertools.pairwise(own)] for own in (old, new)]
    staying = itertools.pairwise(sorted({*old} & {*new}))
    expected = [(old.index(start), old.index(end), new.index(start), new.index(end)) for start, end in staying]
    assert list(paired_lines(table_of(*texts), Extent(0, len(old) - 1, 0, len(new) - 1))) == expected
