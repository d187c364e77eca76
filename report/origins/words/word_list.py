"""The words of parts of a text. The signs and blanks between two words are their *separator*.

Blame compares words alone, whatever their letter case, so `Lamp, oil` matches `[[lamp]] oil`. Each character of a
script without spaces is a word.
"""

from array import array
from functools import cache

from ....chunking.copies import first_at_least
from ....native import I32, U8, Struct, entry_point, kernel, workspace
from ....native.vector import memmove
from ...text.characters import BLANK, CLUSTERS, IDEOGRAPH, IDEOGRAPH_WEIGHT, LETTER, known_classes
from ...text.keys import HIGHEST_KEY, LINE_END, next_key
from ...text.sentences import is_stop, is_wide_stop

# What a separator amounts to, from the least.
INSIDE_PHRASE, AFTER_SIGN, SENTENCE, LINE, PARAGRAPH = range(5)
# What an edit did at a word, as flags.
WORD_CHANGED, SEPARATOR_CHANGED = 1, 2
FREE = -1  # the partner of a word that has none
# Text that is not listed stands as one *placeholder* word with a negative key. It weighs more than any threshold.
PLACEHOLDER_WEIGHT = 256

# A word weighs its letters, but at most so many tenths of a letter for each bit of surprise at seeing it. If higher,
# the words of a template, such as `cite web url http www`, count as a passage. If lower, so do no short sentences.
_TENTHS_PER_BIT = 6
# A history counts as having begun with so many other words, so that the words of a short one are all rare.
_UNSEEN_WORDS, _COUNT_SLOTS, _MOST_COUNTED = 1024, 1 << 15, 1 << 30

_CASED = 0x2000  # the alphabets with two cases lie below this
_UNDERSCORE = ord("_")


class WordCounts(Struct):
    """How often each word was written in a history. Words with one hash share a count."""

    counts: I32
    total: int = _UNSEEN_WORDS


def new_word_counts() -> WordCounts:
    return WordCounts(counts=workspace(_COUNT_SLOTS, I32))


class WordList(Struct):
    symbols: I32
    counts: WordCounts
    classes: U8
    lower_case: I32
    starts: I32
    ends: I32
    keys: I32  # hashes
    weights: I32  # how much each says, in letters
    edges: U8  # what the separator before each amounts to
    partners: I32  # in the list that this one is paired with
    changed: U8  # the word itself, or the separator before it and what precedes that
    count: int = 0


@cache
def _lower_case() -> "array[int]":
    return array("i", (ord(chr(symbol).lower()[0]) for symbol in range(_CASED)))


def new_word_list(capacity: int, symbols: I32, counts: WordCounts) -> WordList:
    starts, ends, keys, weights, partners = (workspace(capacity, I32) for _ in range(5))
    return WordList(
        symbols=symbols,
        counts=counts,
        classes=known_classes(),
        lower_case=_lower_case(),
        starts=starts,
        ends=ends,
        keys=keys,
        weights=weights,
        edges=workspace(capacity, U8),
        partners=partners,
        changed=workspace(capacity, U8),
    )


@kernel
def folded(words: WordList, at: int) -> int:
    symbol = words.symbols[at]
    return words.lower_case[symbol] if symbol < _CASED else symbol


@kernel
def is_blank(words: WordList, at: int) -> bool:
    return words.classes[words.symbols[at]] & ~CLUSTERS == BLANK


@kernel
def is_letter(words: WordList, at: int) -> bool:
    symbol = words.symbols[at]
    return words.classes[symbol] & ~CLUSTERS == LETTER and symbol != _UNDERSCORE


@kernel
def _stands_alone(words: WordList, at: int) -> bool:
    """Whether a character that is no letter is a word, such as an ideograph or an emoji, and not punctuation."""
    symbol = words.symbols[at]
    is_punctuation = 0x2000 <= symbol < 0x2070 or 0x3000 <= symbol < 0x3005 or 0x3008 <= symbol < 0x3020
    return symbol >= 0xE00 and not (is_punctuation or 0xFF00 <= symbol < 0xFF66 or is_blank(words, at))


@kernel
def _count_slot(key: int) -> int:
    return (key ^ key >> 15) & (_COUNT_SLOTS - 1)


@kernel
def _weight(counts: WordCounts, key: int, letters: int) -> int:
    times, tenths = counts.counts[_count_slot(key)] + 1, 5
    while times < counts.total and tenths < 10 * letters:
        times, tenths = 2 * times, tenths + _TENTHS_PER_BIT
    return max(tenths // 10, 1)


@entry_point
def count_changed_words(words: WordList) -> int:
    counts = words.counts
    for k in range(words.count):
        if words.changed[k] & WORD_CHANGED and counts.total < _MOST_COUNTED:
            counts.counts[_count_slot(words.keys[k])] += 1
            counts.total += 1
    return 0


@kernel
def _append(words: WordList, start: int, end: int, key: int, weight: int, edge: int) -> None:
    k = words.count
    words.starts[k], words.ends[k], words.keys[k], words.weights[k] = start, end, key, weight
    words.edges[k], words.partners[k], words.changed[k], words.count = edge, FREE, WORD_CHANGED, k + 1


@kernel
def append_placeholder(words: WordList, start: int, end: int, number: int) -> None:
    _append(words, start, end, -1 - number, PLACEHOLDER_WEIGHT, PARAGRAPH)


@kernel
def append_words(words: WordList, start: int, end: int) -> None:
    symbols, at, edge, after_stop = words.symbols, start, PARAGRAPH, False
    while at < end:
        first, key = at, 0
        while at < end and (
            is_letter(words, at) or (symbols[at] == _UNDERSCORE and first < at < end - 1 and is_letter(words, at + 1))
        ):
            key, at = next_key(key, folded(words, at)), at + 1
        symbol = symbols[first]
        if at > first:
            _append(words, first, at, key, _weight(words.counts, key, at - first), edge)
            edge, after_stop = INSIDE_PHRASE, False
            continue
        at += 1
        if _stands_alone(words, first):
            letters = IDEOGRAPH_WEIGHT if words.classes[symbol] == IDEOGRAPH else 1
            _append(words, first, at, symbol, _weight(words.counts, symbol, letters), edge)
            edge, after_stop = INSIDE_PHRASE, False
        elif symbol == LINE_END:
            edge = max(edge, PARAGRAPH if first and symbols[first - 1] == LINE_END else LINE)
        elif is_blank(words, first):
            edge = max(edge, SENTENCE * after_stop)
        else:
            edge, after_stop = (
                max(edge, SENTENCE if is_wide_stop(symbol) else AFTER_SIGN),
                after_stop or is_stop(symbol),
            )


@kernel
def append_copy(words: WordList, source: WordList, first: int, end: int, to: int) -> int:
    """Copy some words and the separators around them to a place in `words.symbols`. Returns their length."""
    start = source.ends[first - 1]
    length, shift = source.starts[end] - start, to - start
    memmove(words.symbols, to, source.symbols, start, length)
    for k in range(first, end):
        _append(
            words, source.starts[k] + shift, source.ends[k] + shift, source.keys[k], source.weights[k], source.edges[k]
        )
        words.changed[words.count - 1] = source.changed[k]
    append_placeholder(words, to + length, to + length, HIGHEST_KEY - 1)
    return length


@kernel
def weight_of(words: WordList, first: int, end: int) -> int:
    weight = 0
    for k in range(first, end):
        weight += words.weights[k]
    return weight


@entry_point
def first_word_from(words: WordList, place: int) -> int:
    return first_at_least(words.starts, 0, words.count - 1, place)
